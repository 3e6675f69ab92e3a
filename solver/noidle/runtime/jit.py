"""The decorators that compile kernels."""

import gc
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.compiler import Compiler
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from noidle.runtime import disk_cache
from noidle.runtime.announcing import announcer
from noidle.runtime.clock import clock
from noidle.runtime.inlining import InlinedOnly
from noidle.runtime.kernel_cache import KernelCache, module_fingerprint
from noidle.runtime.meaning import digest_of

Function = TypeVar("Function", bound=Callable[..., Any])

_ALWAYS = {"nopython": True, "nogil": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
_HOT = {"_nrt": False, "forceinline": True}


def kernel(function: Function) -> Function:
    """Compile a function on its first call. Division by zero is not checked, nor is indexing."""
    return function if numba.config.DISABLE_JIT else cast(Function, _Kernel(function, {}))


def hot_kernel(function: Function) -> Function:
    """A kernel for inner loops: inlined into its callers, and unable to allocate arrays.

    Without Numba's runtime, passing arrays costs no atomic reference counts.
    """
    return function if numba.config.DISABLE_JIT else cast(Function, _HotKernel(function))


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    def __init__(self, function: Any, options: dict[str, bool], *, inlined: bool = False) -> None:
        _name_after_closure(function)
        super().__init__(
            function,
            targetoptions=_ALWAYS | options,
            pipeline_class=InlinedOnly if inlined else Compiler,
        )
        if not inlined and (fingerprint := module_fingerprint(function.__module__)):
            self._cache = KernelCache(function, f"{fingerprint} {options}")

    def compile(self, signature: Any) -> Any:
        turn = self._cache.turn() if isinstance(self._cache, KernelCache) else nullcontext()
        with global_compiler_lock, turn, _without_garbage_collection():
            return super().compile(signature)


class _HotKernel(_Kernel):
    """Other kernels call a form of it without the wrapper for Python, and without machine code."""

    def __init__(self, function: Any) -> None:
        self._for_kernels = _Kernel(function, _HOT | {"no_cpython_wrapper": True}, inlined=True)
        super().__init__(function, _HOT)

    @property
    def _numba_type_(self) -> Any:
        return self._for_kernels._numba_type_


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
        values = digest_of(*(_spelled(cell.cell_contents) for cell in function.__closure__))
        function.__qualname__ += f"_{values}_closed"


def _spelled(value: object) -> str:
    if isinstance(value, _Kernel):
        module = value.py_func.__module__
        return f"{module} {module_fingerprint(module) or id(value)} {value.py_func.__qualname__}"
    return pickle.dumps(value).hex()


class _PauseClock(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        clock.pause()

    def on_end(self, _: Any) -> None:
        clock.resume()


class _Announce(event.Listener):  # type: ignore[misc]
    def on_start(self, compiling: Any) -> None:
        if isinstance(dispatcher := compiling.data["dispatcher"], _Kernel):
            is_kept = isinstance(dispatcher._cache, KernelCache) and bool(disk_cache.folder())
            announcer.begins(self._name(dispatcher), is_kept)

    def on_end(self, compiling: Any) -> None:
        if isinstance(dispatcher := compiling.data["dispatcher"], _Kernel):
            announcer.ends(self._name(dispatcher))

    @staticmethod
    def _name(dispatcher: Any) -> str:
        function = dispatcher.py_func
        return ".".join([*function.__module__.split(".")[-2:], function.__name__])


# Numba holds this lock both to compile a kernel and to load one from the cache.
event.register("numba:compiler_lock", _PauseClock())
event.register("numba:compile", _Announce())
