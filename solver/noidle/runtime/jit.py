"""The decorators that make a function a kernel: one that Numba compiles to machine code.

With `NUMBA_DISABLE_JIT=1` kernels stay Python functions, which are slow but can be debugged.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from noidle.runtime import numba_private
from noidle.runtime.clock import clock

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile a function on its first call. Division by zero is not checked, nor is indexing."""
    return cast(Function, _compiled(function, hot=False))


def hot_kernel(function: Function) -> Function:
    """A kernel for inner loops: inlined into its callers, and unable to allocate arrays.

    Without Numba's runtime, passing arrays costs no atomic reference counts.
    """
    return cast(Function, _compiled(function, hot=True))


def _compiled(function: Any, *, hot: bool) -> Any:
    if numba.config.DISABLE_JIT:  # overflow is silent in compiled code, and hashes rely on it
        return np.errstate(all="ignore")(function)
    if not numba_private.is_usable():
        return numba.njit(function, forceinline=hot, **_OPTIONS)
    from noidle.runtime.numba_private.dispatchers import HotKernel, Kernel

    return (HotKernel if hot else Kernel)(function, _OPTIONS)


numba_private.watch_compiling(clock.pause, clock.resume)
