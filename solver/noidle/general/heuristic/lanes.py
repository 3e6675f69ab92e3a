"""Vectors of 32-bit floats for kernels: `+`, `-`, `*` and the functions below act on every lane.

LLVM turns them into the widest instructions that the processor has. Unlike its own vectoriser, this
keeps a block of jobs in registers through all machines. Every operation is rounded as IEEE 754 says
and none is fused or reordered, so all processors get the same bits.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

Singles = NDArray[np.float32]


class Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, count: int) -> None:
        self.count = count
        super().__init__(f"Lanes{count}")


@register_model(Lanes)
class _InRegisters(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(ir.FloatType(), lanes.count))


def _shuffled(builder: Any, vector: Any, picks: list[int]) -> Any:
    indices = ir.Constant(ir.VectorType(ir.IntType(32), len(picks)), picks)
    return builder.shuffle_vector(vector, vector, indices)


def _operands(context: Any, builder: Any, signature: Any, values: Any) -> tuple[Any, Any]:
    """Two vectors, from a vector and either another or a number that stands for every lane."""
    (lanes, kind), (first, second) = signature.args, values
    if not isinstance(kind, Lanes):
        number = context.cast(builder, second, kind, types.float32)
        vector = builder.insert_element(first.type(ir.Undefined), number, ir.IntType(32)(0))
        second = _shuffled(builder, vector, [0] * lanes.count)
    return first, second


def _define(symbol: Any, instruction: str) -> None:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return getattr(builder, instruction)(*_operands(context, builder, signature, values))

    type_callable(symbol)(lambda _: lambda one, other: one if isinstance(one, Lanes) else None)
    lower_builtin(symbol, Lanes, types.Any)(emit)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")


def _address(context: Any, builder: Any, signature: Any, values: Any, lanes: Lanes) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    pointer = context.get_value_type(lanes).as_pointer()
    return builder.bitcast(builder.gep(data, [values[1]]), pointer)


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def load(_: Any, array: Any, first: Any, count: Any) -> Any:
    """`array.flat[first : first + count]`, unchecked. `count` is a constant power of two."""
    lanes = Lanes(count.literal_value)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values, lanes), align=4)

    return lanes(array, types.int64, count), emit


@intrinsic  # type: ignore[untyped-decorator]
def store(_: Any, array: Any, first: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _address(context, builder, signature, values, lanes), align=4)

    return types.void(array, types.int64, lanes), emit


@intrinsic  # type: ignore[untyped-decorator]
def larger(_: Any, lanes: Any, other: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first, second = _operands(context, builder, signature, values)
        return builder.select(builder.fcmp_ordered(">", first, second), first, second)

    return lanes(lanes, other), emit


@intrinsic  # type: ignore[untyped-decorator]
def below(_: Any, lanes: Any, limit: Any) -> Any:
    """A bit for each lane, set if it is less than the limit."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        flags = builder.fcmp_ordered("<", *_operands(context, builder, signature, values))
        return builder.zext(builder.bitcast(flags, ir.IntType(lanes.count)), ir.IntType(64))

    return types.int64(lanes, limit), emit


@intrinsic  # type: ignore[untyped-decorator]
def only(_: Any, lanes: Any, bits: Any) -> Any:
    """Zero in the lanes whose bit is not set."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        vector, mask = values[0], builder.trunc(values[1], ir.IntType(lanes.count))
        flags = builder.bitcast(mask, ir.VectorType(ir.IntType(1), lanes.count))
        return builder.select(flags, vector, vector.type(None))

    return lanes(lanes, types.int64), emit


@intrinsic  # type: ignore[untyped-decorator]
def total(_: Any, lanes: Any) -> Any:
    """The sum of the lanes, by halves."""

    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        vector, count = values[0], lanes.count
        while count := count // 2:
            low, high = list(range(count)), list(range(count, 2 * count))
            vector = builder.fadd(_shuffled(builder, vector, low), _shuffled(builder, vector, high))
        return builder.extract_element(vector, ir.IntType(32)(0))

    return types.float32(lanes), emit
