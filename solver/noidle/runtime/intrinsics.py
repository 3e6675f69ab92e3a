"""Processor instructions that Numba does not offer, for use inside kernels.

Each is a plain Python function, which runs under `NUMBA_DISABLE_JIT=1`, and the instructions that
take its place in compiled code.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic


def compiled_as(definition: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """Replace a function by a Numba intrinsic with this definition, unless compiling is off."""

    def choose(in_python: Callable[..., Any]) -> Any:
        return in_python if numba.config.DISABLE_JIT else intrinsic(prefer_literal=True)(definition)

    return choose


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> None:
        pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), pointer)
        signature = ir.FunctionType(ir.VoidType(), [pointer, flag, flag, flag])
        instruction = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=signature)
        read, keep_close, is_data = flag(0), flag(3), flag(1)
        builder.call(instruction, [address, read, keep_close, is_data])

    return types.void(array, types.int64), emit


@compiled_as(_prefetch)
def prefetch(array: Any, index: int) -> None:
    """Start loading `array[index]` into the processor's cache. Any index is harmless."""


def _lowest_bit(_: Any, mask: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.int64(types.int64), emit


@compiled_as(_lowest_bit)
def lowest_bit(mask: int) -> np.int64:
    """The index of the lowest set bit of a mask that is not 0."""
    return np.int64((int(mask) & -int(mask)).bit_length() - 1)
