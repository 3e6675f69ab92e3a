"""The objects that stand for our kernels, which Numba calls dispatchers.

They differ from `numba.njit` in using our cache, in telling the user while they compile, and in
compiling faster.
"""

import gc
import pickle
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from types import FunctionType
from typing import Any

from numba import types
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from noidle.runtime import disk_cache
from noidle.runtime.announcing import announcer
from noidle.runtime.fingerprint import edited_since_start, reach
from noidle.runtime.numba_private import listen
from noidle.runtime.numba_private.inlining import InlinedOnly
from noidle.runtime.numba_private.kernel_cache import KernelCache, Key
from noidle.runtime.syntax_hash import digest_of


class Kernel(CPUDispatcher):  # type: ignore[misc]
    """A kernel that is cached under the fingerprint of all the code that its module reaches."""

    def __init__(self, function: Any, options: dict[str, Any], *, inlined: bool = False) -> None:
        _name_after_closure(function)
        super().__init__(
            function,
            targetoptions={"nopython": True, "no_cfunc_wrapper": True} | options,
            pipeline_class=InlinedOnly if inlined else Compiler,
        )
        fingerprint = _module_fingerprint(function.__module__)
        name = f"{function.__module__} {function.__qualname__}"
        self.identity = fingerprint and f"{fingerprint} {name}"
        if self.identity and not inlined:
            self._cache = KernelCache(self._key)

    def compile(self, signature: Any) -> Any:
        turn = self._cache.turn if isinstance(self._cache, KernelCache) else nullcontext()
        with global_compiler_lock, turn, _without_garbage_collection():
            return super().compile(signature)

    def _key(self, signature: Any) -> Key:
        return Key(f"{self.identity} {self.targetoptions} {_spelled_type(signature)}")


class HotKernel(Kernel):
    """Other kernels call a form of it without the wrapper for Python, and without machine code."""

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        options = options | {"_nrt": False, "forceinline": True}
        self._for_kernels = Kernel(function, options | {"no_cpython_wrapper": True}, inlined=True)
        super().__init__(function, options)

    @property
    def _numba_type_(self) -> Any:
        return self._for_kernels._numba_type_


@cache
def _module_fingerprint(module: str) -> str | None:
    """Call this while the module is imported. None if its kernels cannot safely be kept."""
    reached = reach([f"{module}:*"])
    if not reached.files or edited_since_start(reached.files):
        return None
    return reached.fingerprint()


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """The compiler makes millions of objects that live, and each collection visits them all."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _name_after_closure(function: FunctionType) -> None:
    """Kernels from one factory would share a name, in the cache and in the linker."""
    if function.__closure__ and not function.__qualname__.endswith("_closed"):
        values = digest_of(*(_spelled_value(cell.cell_contents) for cell in function.__closure__))
        function.__qualname__ += f"_{values}_closed"


def _spelled_value(value: object) -> str:
    if isinstance(value, Kernel):
        return value.identity or str(id(value))
    return pickle.dumps(value).hex()


def _spelled_type(kind: Any) -> str:
    """Numba's name for a named tuple leaves out its fields."""
    if isinstance(kind, tuple | list):
        return f"({', '.join(map(_spelled_type, kind))})"
    if isinstance(kind, types.BaseTuple):
        return f"{kind} {getattr(kind, 'fields', '')} {_spelled_type(kind.types)}"
    return str(kind)


def _announce_start(compiling: Any) -> None:
    if isinstance(kernel := compiling.data["dispatcher"], Kernel):
        announcer.begins(_short_name(kernel), bool(kernel.identity and disk_cache.folder()))


def _announce_end(compiling: Any) -> None:
    if isinstance(kernel := compiling.data["dispatcher"], Kernel):
        announcer.ends(_short_name(kernel))


def _short_name(kernel: Kernel) -> str:
    return ".".join([*kernel.py_func.__module__.split(".")[-2:], kernel.py_func.__name__])


listen("numba:compile", _announce_start, _announce_end)
