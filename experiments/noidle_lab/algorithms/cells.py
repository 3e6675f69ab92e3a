"""Packs a function that is given as an object, as from a notebook's cell, for the workers.

It travels with the helpers and globals that it uses. The modules that it uses are imported afresh.
"""

import ast
import functools
import hashlib
import importlib.machinery
import io
import pkgutil
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from noidle import InputError
from noidle_lab.algorithms.user_code import UserCode, with_empty_cache

_SHARED_GENERATORS = (("random", "_inst"), ("numpy.random.mtrand", "_rand"))
_LIBRARIES = {"noidle", "noidle_lab", *sys.stdlib_module_names}
_INSTALLED = {"site-packages", "dist-packages"}


def pickled(function: Callable[..., Any]) -> UserCode:
    """cloudpickle takes along the globals that a function of a cell uses, and its helpers'."""
    name = getattr(getattr(function, "func", function), "__name__", type(function).__name__)
    module = sys.modules.get(getattr(function, "__module__", None) or "")
    with ExitStack() as stack:
        if module and not importlib.machinery.PathFinder.find_spec(module.__name__.split(".")[0]):
            cloudpickle.register_pickle_by_value(module)  # a worker could not import it
            stack.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            whole, essence = io.BytesIO(), io.BytesIO()
            (first := _EssencePickler(essence)).dump(function)
            _Pickler(whole).dump((function, first.from_cells))
        except Exception as error:
            raise InputError(
                f"{name} cannot be sent to a worker process, because of a value that it uses "
                f"({error}). Make that value inside the function, or move the function to a file."
            ) from None
    for difference in (each for used in first.modules for each in _unlike_its_file(used)):
        warnings.warn(f"{name}: {difference}", stacklevel=1)
    digest = hashlib.sha256(essence.getbuffer()).hexdigest()[:16]
    return UserCode(name, digest, pickled=whole.getvalue())


def _unlike_its_file(module: ModuleType) -> Iterator[str]:
    """The constants of a user's module that have other values here than a new import gives them."""
    file = Path(getattr(module, "__file__", None) or "")
    package = module.__name__.partition(".")[0]
    if file.suffix != ".py" or package in _LIBRARIES or _INSTALLED & {*file.parts}:
        return
    with suppress(OSError, SyntaxError, ValueError):  # the runs will report that
        tree = ast.parse(file.read_bytes())
        names = (node for node in ast.walk(tree) if isinstance(node, ast.Name))
        assigned = [node.id for node in names if isinstance(node.ctx, ast.Store)]
        for line in tree.body:
            match line:
                case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(
                    ast.Name(name), _, ast.expr() as value
                ) if assigned.count(name) == 1:
                    with suppress(ValueError, TypeError):  # it is not a plain constant
                        written = ast.literal_eval(value)
                        # What starts empty is a cache or a table, which the module fills itself.
                        if written not in ([], {}) and vars(module).get(name, written) != written:
                            yield (
                                f"{module.__name__}.{name} has another value here than in "
                                f"{file.name}, and the runs use the file's: {written!r:.60}. "
                                "To vary it, pass it under `parameters`."
                            )


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Sends what a file's import would make anew, and not the state that it is in here."""

    def reducer_override(self, value: Any) -> Any:
        for module, name in _SHARED_GENERATORS:  # as behind `from random import shuffle`
            if value is getattr(sys.modules.get(module), name, self):
                return pkgutil.resolve_name, (f"{module}:{name}",)
        if type(value) is np.random.Generator:  # NumPy 1 would hide its bit generator from us
            return type(value), (value.bit_generator,)
        if isinstance(value, np.random.BitGenerator):
            entropy = getattr(value.seed_seq, "entropy", None)
            if isinstance(entropy, int) and entropy >> 64:  # it was given no seed
                return type(value), ()
        if isinstance(value, functools._lru_cache_wrapper) and value.__module__ == "__main__":
            return with_empty_cache, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


class _EssencePickler(_Pickler):
    """Leaves out what differs when the same cell is run again: line numbers, file names, ids.

    On its way, it collects the modules that are used, and the functions and classes from cells.
    """

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.modules: set[ModuleType] = set()
        self.from_cells: dict[str, object] = {}

    def persistent_id(self, value: Any) -> object:
        if isinstance(value, ModuleType):
            self.modules.add(value)
        elif isinstance(value, FunctionType | type):
            if value.__module__ == "__main__":
                self.from_cells[value.__qualname__] = value
            elif value.__module__ in sys.modules:
                self.modules.add(sys.modules[value.__module__])
        if type(value) is str:  # as new bytes, or it would matter which equal strings are shared
            class_ids = getattr(cloudpickle.cloudpickle, "_DYNAMIC_CLASS_TRACKER_BY_ID", ())
            return b"" if value in class_ids else value.encode(errors="backslashreplace")
        if isinstance(value, CodeType):
            names = (value.co_names, value.co_varnames, value.co_freevars, value.co_cellvars)
            counts = (value.co_argcount, value.co_kwonlyargcount, value.co_flags)
            return [value.co_code, value.co_exceptiontable, value.co_consts, names, counts]
        if type(value) in (set, frozenset):
            return [type(value).__name__, sorted(value, key=repr)]
        if type(value).__module__.startswith("numba.") and hasattr(value, "py_func"):
            return [value.py_func, repr(getattr(value, "targetoptions", None))]
        return None
