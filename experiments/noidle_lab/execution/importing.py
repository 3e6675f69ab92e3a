"""Turn the copy of a user's source into a function."""

import linecache
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from noidle_lab.execution.forgetting import Forgetter
from noidle_lab.planning.own_code import Module, OwnCode


class OwnImporter(MetaPathFinder, Loader):
    """Keeps one algorithm's modules apart, since another may have a `utils.py` of its own."""

    def __init__(self, code: OwnCode) -> None:
        self._code = code
        self._folder = str(Path(code.modules[code.main].path).parent)
        self._sources = dict(code.modules)
        self._main = code.main
        if code.main in sys.modules or code.main in sys.stdlib_module_names or "." in code.main:
            self._main = "own_" + code.main.replace(".", "_")
            self._sources[self._main] = self._sources.pop(code.main)
        for name in code.modules:  # a folder without __init__.py is a package too
            while name != code.main and (name := name.rpartition(".")[0]):
                path = Path(self._folder, *name.split("."), "__init__.py")
                self._sources.setdefault(name, Module(str(path), "", is_package=True))
        self._loaded: dict[str, ModuleType] = {}
        self._importing = 0
        self._new: list[ModuleType] = []
        self.forgetter = Forgetter()

    def function(self) -> Callable[..., Any]:
        with self.active():
            function: Callable[..., Any] = getattr(import_module(self._main), self._code.function)
        return function

    @contextmanager
    def active(self) -> Iterator[None]:
        sys.meta_path.insert(0, self)
        sys.path.append(self._folder)  # for what cannot be copied, such as compiled extensions
        sys.modules.update(self._loaded)
        try:
            yield
        finally:
            sys.meta_path.remove(self)
            if self._folder in sys.path:
                sys.path.remove(self._folder)
            for name in self._loaded:
                sys.modules.pop(name, None)

    def find_spec(self, fullname: str, *_: object, **__: object) -> ModuleSpec | None:
        if (module := self._sources.get(fullname)) is None:
            return None
        folders = [str(Path(module.path).parent)] if module.is_package else None
        return spec_from_file_location(
            fullname, module.path, loader=self, submodule_search_locations=folders
        )

    def exec_module(self, module: ModuleType) -> None:
        copy = self._sources[module.__name__]
        lines = copy.source.splitlines(keepends=True)
        linecache.cache[copy.path] = (len(copy.source), None, lines, copy.path)
        self._importing += 1
        try:
            exec(compile(copy.source, copy.path, "exec", dont_inherit=True), module.__dict__)
        finally:
            self._importing -= 1
        self._loaded[module.__name__] = module
        self._new.append(module)
        if not self._importing:  # until then, one module may still be filling another's tables
            self.forgetter.add(*self._new)
            self._new.clear()
