"""Imports in a worker: users' modules run from source and are noted; libraries are not timed."""

import importlib.util
import linecache
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from importlib.machinery import ExtensionFileLoader, ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType, SimpleNamespace
from typing import TYPE_CHECKING, Any

from noidle_lab.execution.worker.watching import Watcher, library_of

if TYPE_CHECKING:
    from noidle_lab.algorithms.protocol import Source


class Importer:
    """`libraries` lists the installed modules that were imported, without those that they import.

    With `moved`, a module that would come from under its first folder comes from its second.
    """

    def __init__(self, watcher: Watcher, moved: tuple[str, str] | None) -> None:
        self.libraries: list[str] = []
        self.off_the_clock: Callable[[], AbstractContextManager[object]] = nullcontext
        self._watcher, self._moved = watcher, moved
        self._sources: dict[str, Source] = {}
        self._texts: dict[str, bytes] = {}
        self._usual_path = set(sys.path)
        self._depth = 0
        self._wrap_loaders()
        sys.meta_path[:] = [self, *sys.meta_path, SimpleNamespace(find_spec=self._not_found)]

    def use_copies(self, sources: "Mapping[str, Source]") -> None:
        """Run these in place of their files, which may have changed, or be on another machine."""
        self._sources |= sources
        for path, text in sources.values():
            if text is not None:
                self._texts[path] = text
                self._usual_path.add(str(Path(path).parent))
                lines = importlib.util.decode_source(text).splitlines(keepends=True)
                linecache.cache[path] = (len(text), None, lines, path)

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: object = None
    ) -> ModuleSpec | None:
        if source := self._sources.get(name):
            is_package = source.path.endswith("__init__.py")
            folder = str(Path(source.path).parents[is_package])
            added = [entry for entry in sys.path if entry not in self._usual_path]
            if folder in path if path else not PathFinder.find_spec(name, added):
                return _spec(name, source.path, is_folder=source.text is None)
        return self._moved_spec(name, path, *self._moved) if self._moved else None

    def _not_found(self, name: str, path: object = None, target: object = None) -> None:
        """Code that falls back on something else will behave differently once it is there."""
        if not (self._depth or path):
            self._watcher.note("absent", "", name)

    def _moved_spec(self, name: str, path: Any, root: str, copy: str) -> ModuleSpec | None:
        """An editable install may lead to the working tree by a finder of its own."""
        others = sys.meta_path[sys.meta_path.index(self) + 1 :]
        spec = next(filter(None, (finder.find_spec(name, path) for finder in others)), None)
        if spec is None or not spec.has_location or library_of(str(spec.origin)) is not None:
            return spec
        origin = Path(os.path.realpath(str(spec.origin)))
        if origin.is_relative_to(copy) or not origin.is_relative_to(root):
            return spec
        if not (file := copy / origin.relative_to(root)).exists():
            self._not_found(name)
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)
        return _spec(name, str(file))

    def _wrap_loaders(self) -> None:
        get_code = SourceFileLoader.get_code

        def code_of(loader: SourceFileLoader, name: str) -> CodeType | None:
            path = os.path.abspath(loader.path)  # noqa: PTH100 (links must stay links)
            if path in self._texts:
                self._watcher.note("copy", path, name)
                return loader.source_to_code(self._texts[path], path)
            self._watcher.note("noidle" if _is_noidle(name) else "module", path, name)
            if _is_installed(name, path):
                return get_code(loader, name)
            # Bytecode can be stale after a quick edit, and would litter the user's folders.
            return loader.source_to_code(loader.get_data(path), path)

        SourceFileLoader.get_code = code_of  # type: ignore[method-assign, assignment]
        for kind in (SourceFileLoader, ExtensionFileLoader):
            kind.exec_module = self._executing(kind.exec_module)  # type: ignore[method-assign, assignment]

    def _executing(self, execute: Callable[..., None]) -> Callable[[Any, ModuleType], None]:
        def run(loader: Any, module: ModuleType) -> None:
            if loader.path in self._texts or not _is_installed(loader.name, loader.path):
                if isinstance(loader, ExtensionFileLoader):
                    self._watcher.note("module", loader.path, loader.name)
                return execute(loader, module)
            self._depth += 1
            try:
                with self.off_the_clock():
                    execute(loader, module)
            finally:
                self._depth -= 1
            if loader.name.endswith(".spawn") and hasattr(module, "get_preparation_data"):
                self._watch_helpers_of(module)
            self.libraries += [] if self._depth else [loader.name]
            return None

        return run

    def _watch_helpers_of(self, spawn: Any) -> None:
        """`multiprocessing` and joblib send a pickle to each new Python process that they start."""
        data_for, watcher = spawn.get_preparation_data, self._watcher

        def data_with_watcher(*arguments: Any, **options: Any) -> Any:
            start = _WatchWhenUnpickled(watcher.scratch, watcher.is_lasting, self._moved)
            return data_for(*arguments, **options) | ({"watch": start} if watcher.is_on else {})

        spawn.get_preparation_data = data_with_watcher


class _WatchWhenUnpickled:
    """That happens before the process has its import path, so it is told where the runner is."""

    def __init__(self, *settings: object) -> None:
        self._settings = settings

    def __reduce__(self) -> tuple[Any, ...]:
        code = (
            f"import sys; sys.path.insert(0, {str(Path(__file__).parents[3])!r})\n"
            f"from {__name__} import watch_helper; del sys.path[0]; watch_helper{self._settings!r}"
        )
        return exec, (code, {})


def watch_helper(scratch: str, is_lasting: bool, moved: tuple[str, str] | None) -> None:
    """In a Python process that an algorithm has started: add what it loads to the worker's."""
    watcher = Watcher(scratch, is_on=True)
    watcher.is_lasting = is_lasting
    Importer(watcher, moved)


def _is_noidle(name: str) -> bool:
    return name.partition(".")[0] == "noidle"


def _is_installed(name: str, path: str) -> bool:
    return _is_noidle(name) or library_of(path) is not None


def _spec(name: str, path: str, *, is_folder: bool = False) -> ModuleSpec | None:
    if not is_folder:
        return importlib.util.spec_from_file_location(name, path)
    spec = ModuleSpec(name, None, is_package=True)
    spec.submodule_search_locations = [path]
    return spec
