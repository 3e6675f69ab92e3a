"""A method of noidle or a user's function, as a call with everything else made ready."""

import copy
import importlib.util
import inspect
import sys
from collections.abc import Callable, Iterator
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

import noidle

Request = dict[str, Any]
_STANDARD_LIBRARY = Path(inspect.__file__).resolve().parent


class Methods:
    def lacks(self, method: str, parameters: Request) -> str | None:
        if parameters and "parameters" not in inspect.signature(noidle.solve).parameters:
            return "methods take no parameters"
        try:
            noidle.solve(noidle.Instance([[2, 2], [1, 3]]), method, 0, **_settings(parameters))
        except noidle.InputError as error:
            return None if "does not fit" in str(error) else str(error).partition(". ")[0]
        return None

    def call(self, instance: noidle.Instance, task: Request, report: object) -> Callable[[], Any]:
        options = {key: task[key] for key in ("time_limit", "memory_limit", "seed")}
        options |= _settings(task["parameters"])
        return lambda: noidle.solve(instance, task["entry"], **options)


def _settings(parameters: Request) -> Request:
    return {"parameters": parameters} if parameters else {}


class Functions:
    """Those of one file. `forgetter` makes each call cost what a first call costs."""

    def __init__(self, file: Path, root: Path, forgetter: Any) -> None:
        self._file, self._root, self._forgetter = file, root, forgetter
        self._module: ModuleType | None = None

    def lacks(self, function: str, parameters: Request) -> str | None:
        if not self._file.is_file():
            return f"there is no {self._file.name}"
        self._module = self._module or self._import()
        if not hasattr(self._module, function):
            return f"{self._file.name} defines no {function!r}"
        try:
            inspect.signature(getattr(self._module, function)).bind_partial(None, **parameters)
        except TypeError as error:
            return f"{function} {error}"
        return None

    def call(self, instance: noidle.Instance, task: Request, report: object) -> Callable[[], Any]:
        function = getattr(self._module, task["entry"])
        accepted = dict(inspect.signature(function).parameters)
        if "report" in accepted and isinstance(accepted["report"].default, int | float | str):
            del accepted["report"]  # a setting of their own
        offered = {"time_limit": task["time_limit"], "seed": task["seed"], "report": report}
        arguments = {k: v for k, v in offered.items() if k in accepted and v is not None}
        arguments |= copy.deepcopy(task["parameters"])
        object.__setattr__(instance, "times", instance.times.copy())  # writable, as in any run
        self._forgetter.forget()

        def call() -> Any:
            returned = function(instance, **arguments)
            return list(returned) if isinstance(returned, Iterator) else returned

        return call

    def _import(self) -> ModuleType:
        self._watch_imports()
        sys.path.append(str(self._file.parent))
        stem = self._file.stem
        is_taken = stem in sys.modules or stem in sys.stdlib_module_names or "." in stem
        name = "own_" + stem.replace(".", "_") if is_taken else stem
        spec: Any = importlib.util.spec_from_file_location(name, self._file)
        module = sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        return module

    def _watch_imports(self) -> None:
        """The user's modules run from source: bytecode can be stale, and litters their folders."""
        usual = SourceFileLoader.exec_module

        def execute(loader: SourceFileLoader, module: ModuleType) -> None:
            path = Path(loader.path).resolve()
            is_library = "site-packages" in path.parts or path.is_relative_to(_STANDARD_LIBRARY)
            is_noidle = module.__name__.partition(".")[0] == "noidle"
            if is_library or is_noidle or not path.is_relative_to(self._root):
                usual(loader, module)
            else:
                exec(loader.source_to_code(path.read_bytes(), loader.path), vars(module))
                self._forgetter.add(module)

        SourceFileLoader.exec_module = execute  # type: ignore[method-assign, assignment]
