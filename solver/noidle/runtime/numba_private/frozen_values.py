"""Finds all that Numba would build into a user's kernel, and hashes it.

Numba treats the globals, module attributes and closure variables that a kernel names as constants.
So the machine code depends on their values at the moment of compiling, on the kernel's bytecode
and options, and on the same for every kernel that it calls.
"""

import ctypes
import dis
import enum
import hashlib
import sys
import sysconfig
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import builtin_registry
from numba.extending import _Intrinsic
from numba.np.ufunc.ufuncbuilder import UFuncDispatcher

from noidle.runtime.fingerprint import solver_fingerprint

_LARGEST_COPIED = 10**6  # bytes; of a larger array, Numba builds in the address
_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes, slice, range)


class UnknownValueError(Exception):
    """The kernel names a value that cannot be compared between runs, so it must not be cached."""


class FrozenValues:
    """The hash of these values and of all that they lead to, and what was met on the way."""

    def __init__(self, *values: object) -> None:
        self.dispatchers: list[Any] = []
        self.has_addresses = False  # the hash then holds only in this process and its forks
        self.starts_threads = False
        self.has_extensions = bool(_user_extensions())  # compiling then runs the user's code
        self._hash = hashlib.sha256()
        self._seen: dict[object, int] = {}
        for value in (*values, *_user_extensions()):
            self._add(value)
        self.digest = self._hash.hexdigest()

    def _say(self, *words: object) -> None:
        self._hash.update(ascii(words).encode())

    def _say_address(self, *words: object) -> None:
        self.has_addresses = True
        self._say(*words)

    def _is_new(self, *identity: object) -> bool:
        is_new = identity not in self._seen
        self._say(self._seen.setdefault(identity, len(self._seen)))
        return is_new

    def _add(self, value: Any, attributes: tuple[str, ...] = ()) -> None:
        """`attributes` are those that the code at hand may look up on a module."""
        if type(value) in _PLAIN:
            self._say(value)
        elif isinstance(value, tuple | frozenset):
            self._add(type(value))
            self._say(len(value))
            for item in value if isinstance(value, tuple) else sorted(value, key=repr):
                self._add(item, attributes)
        elif isinstance(value, enum.Enum):
            self._add((type(value), value.name))
        elif isinstance(value, np.ndarray | np.generic):
            self._add_array(np.asarray(value), type(value))
        elif isinstance(value, np.dtype):
            self._say(value)
        elif isinstance(value, types.Type):
            self._add_type(value)
        elif isinstance(value, ModuleType):
            self._add_module(value, attributes)
        elif isinstance(value, CPUDispatcher | UFuncDispatcher):
            self._add_dispatcher(value)
        elif isinstance(value, CodeType):
            self._say(value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames)
            self._say(value.co_argcount, value.co_kwonlyargcount, value.co_flags)
            self._add(value.co_consts)
        else:
            self._add_callable(value)

    def _add_array(self, array: Any, kind: type) -> None:
        self._say(kind, array.dtype, array.shape, array.strides)
        if array.dtype.hasobject:
            raise UnknownValueError
        if array.nbytes > _LARGEST_COPIED or not array.flags.forc:
            self._say_address(id(array), array.ctypes.data)
        else:
            self._hash.update(array.tobytes())

    def _add_type(self, kind: Any) -> None:
        self._say(str(kind))
        if isinstance(kind, types.Dispatcher):
            self._say_address()
            self._add(kind.dispatcher)
        elif isinstance(kind, types.ClassInstanceType | types.ClassType):  # of a jitclass
            self._say_address()
            accessors = [each for pair in kind.jit_props.values() for each in pair.values()]
            self._add((*kind.jit_methods.values(), *kind.jit_static_methods.values(), *accessors))
        elif isinstance(kind, types.Module):  # an argument: who knows what is looked up on it
            raise UnknownValueError
        elif isinstance(kind, types.Omitted):
            self._add(kind.value)
        elif self._is_new(kind):
            for part in ("instance_class", "types", "dtype", "type", "key_type", "value_type"):
                inner = getattr(kind, part, None)
                self._add(tuple(inner) if isinstance(inner, list) else inner)

    def _add_module(self, module: ModuleType, attributes: tuple[str, ...]) -> None:
        library = _library_version(module.__name__)
        self._say(module.__name__, library)
        if not self._is_new(id(module), attributes):
            return
        for name in attributes:
            try:
                if name in vars(module):
                    self._say(name)
                    self._add(vars(module)[name], attributes)
                elif not library and "__getattr__" in vars(module):
                    raise UnknownValueError
            except UnknownValueError:
                if not library:  # a library's version stands for its objects
                    raise

    def _add_dispatcher(self, dispatcher: Any) -> None:
        if identity := getattr(dispatcher, "identity", None):  # one of ours: a fingerprint
            self._say(identity)
        elif self._is_new(id(dispatcher)):
            self.dispatchers.append(dispatcher)
            options = dispatcher.targetoptions
            self.starts_threads |= bool(options.get("parallel"))
            self._say(type(dispatcher), sorted(dispatcher.locals.items()))
            self._say([(k, sorted(v) if isinstance(v, set) else v) for k, v in options.items()])
            self._add(getattr(getattr(dispatcher, "_compiler", None), "pipeline_class", None))
            self._add_function(dispatcher.py_func)

    def _add_function(self, function: FunctionType) -> None:
        self._say(function.__module__, function.__qualname__)
        if not self._is_new(id(function)):
            return
        if function.__globals__.get("__name__") not in sys.modules:  # loading would import it
            self._say_address()
        global_names, attributes = _names_in(function.__code__)
        keywords = tuple((function.__kwdefaults__ or {}).items())
        self._add((function.__code__, function.__defaults__, keywords), attributes)
        for cell in function.__closure__ or ():
            self._add(cell.cell_contents, attributes)
        for name in global_names:
            if name in function.__globals__:  # else a builtin
                self._say(name)
                self._add(function.__globals__[name], attributes)

    def _add_callable(self, value: Any) -> None:
        module = getattr(value, "__module__", None) or type(value).__module__
        name = getattr(value, "__qualname__", None) or getattr(value, "__name__", None)
        if value is numba.objmode:  # its block shares live objects with the interpreter
            self._say_address("objmode")
        elif isinstance(value, _Intrinsic):
            self._add(value._defn)
        elif isinstance(getattr(value, "_dispatcher", None), UFuncDispatcher):  # from `vectorize`
            self._say(value._frozen and value.types)
            self._add(value._dispatcher)
        elif isinstance(value, type) and hasattr(value, "class_type"):  # a jitclass
            self._add(value.class_type)
        elif isinstance(value, ctypes._CFuncPtr):  # type: ignore[attr-defined]
            address = ctypes.cast(value, ctypes.c_void_p).value
            self._say_address(address, value.argtypes, value.restype)
        elif isinstance(value, FunctionType) and not _is_library_function(value):
            self._add_function(value)
        elif isinstance(value, type) and not _is_library_class(value):
            self._say(module, name, value.__mro__, getattr(value, "_fields", None))
            self._add(getattr(value.__new__, "__defaults__", None))
            if issubclass(value, enum.Enum):
                self._add(tuple((key, each.value) for key, each in value.__members__.items()))
            if module == "__main__" or not _is_importable(value):  # a stored copy would not be it
                self._say_address(id(value))
        elif name and callable(value) and (version := _library_version(module)):
            self._say(module, name, version)
        else:
            raise UnknownValueError


@cache
def _names_in(code: CodeType) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The globals that this code and its inner functions read, and all possible attribute names."""
    global_names = {op.argval for op in dis.get_instructions(code) if op.opname == "LOAD_GLOBAL"}
    attributes = {*code.co_names, *(each for each in code.co_consts if isinstance(each, str))}
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            global_names.update(_names_in(inner)[0])
            attributes.update(_names_in(inner)[1])
    return tuple(sorted(global_names)), tuple(sorted(attributes))


@cache
def _library_version(module: str) -> str | None:
    """None for the user's own modules."""
    package = module.partition(".")[0]
    if package == "noidle":
        return solver_fingerprint()
    namespace = getattr(sys.modules.get(package), "__dict__", {})
    file = Path(namespace.get("__file__") or "")
    if {"site-packages", "dist-packages"} & set(file.parts):
        installed_at = file.stat().st_mtime_ns if file.exists() else None  # a version may be reused
        return f"{namespace.get('__version__')} {installed_at}"
    is_standard = not file.name or file.is_relative_to(sysconfig.get_path("stdlib"))
    return sys.version if is_standard and package in sys.stdlib_module_names else None


def _is_library_function(function: FunctionType) -> bool:
    return bool(_library_version(function.__globals__.get("__name__") or ""))


def _is_library_class(kind: type) -> bool:
    is_data = issubclass(kind, enum.Enum) or hasattr(kind, "_fields")
    return not is_data and bool(_library_version(kind.__module__))


def _is_importable(kind: type) -> bool:
    return getattr(sys.modules.get(kind.__module__), kind.__qualname__, None) is kind


def _user_extensions() -> tuple[FunctionType, ...]:
    """The user's `@overload` functions. They can change any kernel, without being named in it."""
    return _extensions_among(len(builtin_registry.functions), len(builtin_registry.attributes))


@cache
def _extensions_among(functions: int, attributes: int) -> tuple[FunctionType, ...]:
    templates = builtin_registry.functions[:functions] + builtin_registry.attributes[:attributes]
    definitions = (getattr(each, "_overload_func", None) for each in templates)
    found = dict.fromkeys(each for each in definitions if isinstance(each, FunctionType))
    return tuple(each for each in found if not _is_library_function(each))
