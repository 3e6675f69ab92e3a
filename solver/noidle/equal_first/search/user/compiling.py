"""Making a user's function ready for Numba, together with the helper functions that it calls.

Numba takes the globals that a function reads as constants, and calls only functions that are
compiled too. So `jitted` compiles copies of the function and its helpers, and `snapshot` tells
whether anything that they read has changed since. The user's own objects are never altered.
"""

import hashlib
import sys
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from functools import cache
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.extending import is_jitted

# Numba has its own versions of their functions.
_KNOWN_TO_NUMBA = frozenset({"numpy", "numba", "scipy", *sys.stdlib_module_names})
_UNSET = object()  # stands for a variable of an enclosing function that has no value yet


def in_python(function: Any) -> Any:
    """The function as it was written, without a decorator of Numba's."""
    return function.py_func if is_jitted(function) else function


def snapshot(function: FunctionType) -> object:
    """A value that stays equal for as long as compiling the function would give the same code."""
    seen: dict[Hashable, int] = {}

    def of(value: Any, names: tuple[str, ...]) -> Any:
        value = in_python(value)
        if isinstance(value, tuple):
            return type(value), *(of(each, names) for each in value)
        if isinstance(value, np.ndarray | np.generic):
            return value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest()
        if isinstance(value, int | float | complex | str | bytes | None):
            return type(value), repr(value)  # 1, 1.0 and True are equal, and compile differently
        if not _is_users(value):
            # Numba reads nothing out of a list or a dict, so what they hold does not matter.
            return value if _is_hashable(value) else type(value)
        identity = (value, names) if isinstance(value, ModuleType) else value
        if identity in seen:
            return seen[identity]
        seen[identity] = len(seen)
        if isinstance(value, ModuleType):
            return tuple((name, of(each, names)) for name, each in _named(vars(value), names))
        names = _names_in(value.__code__)
        read = (
            *_named(value.__globals__, names),
            *enumerate(_closed_over(value)),
            *(value.__kwdefaults__ or {}).items(),
            value.__defaults__,
        )
        return value.__code__, of(read, names)

    return of(function, ())


def jitted(function: Callable[..., Any]) -> Any:
    """A copy for Numba to compile. It checks indices and divisions, as Python would."""
    copies: dict[Hashable, Any] = {}

    def copy(given: Any, names: tuple[str, ...]) -> Any:
        value = in_python(given)
        if not _is_users(value):
            return given
        identity = (value, names) if isinstance(value, ModuleType) else value
        if identity in copies:
            return copies[identity]
        if isinstance(value, ModuleType):
            module = copies[identity] = ModuleType(value.__name__)
            vars(module).update(copied(vars(value), names))
            return module
        names, contents = _names_in(value.__code__), _closed_over(value)
        cells = tuple(CellType() for _ in contents)
        scope = {"__name__": value.__module__, "__builtins__": value.__builtins__}
        twin = FunctionType(value.__code__, scope, value.__name__, value.__defaults__, cells)
        twin.__kwdefaults__ = value.__kwdefaults__
        declared = given.locals if is_jitted(given) else {}
        copies[identity] = numba.njit(twin, boundscheck=True, locals=declared)
        scope.update(copied(value.__globals__, names))
        for cell, content in zip(cells, contents, strict=True):
            cell.cell_contents = copy(content, names)
        return copies[identity]

    def copied(scope: dict[str, Any], names: tuple[str, ...]) -> dict[str, Any]:
        return {name: copy(each, names) for name, each in _named(scope, names)}

    return copy(function, ())


def _is_users(value: object) -> bool:
    """Whether this is a Python function or a module that Numba has no version of."""
    if not isinstance(value, FunctionType | ModuleType):
        return False
    module = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return str(module).partition(".")[0] not in _KNOWN_TO_NUMBA


def _is_hashable(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True


@cache
def _names_in(code: CodeType) -> tuple[str, ...]:
    """The globals and attributes that the code names, also in its inner functions."""
    inner = (_names_in(each) for each in code.co_consts if isinstance(each, CodeType))
    return tuple(sorted(set(code.co_names).union(*inner)))


def _named(scope: dict[str, Any], names: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
    return ((name, scope[name]) for name in names if name in scope)


def _closed_over(function: FunctionType) -> list[Any]:
    contents: list[Any] = []
    for cell in function.__closure__ or ():
        contents.append(_UNSET)
        with suppress(ValueError):
            contents[-1] = cell.cell_contents
    return contents
