"""Vector (SIMD) arithmetic for kernels, on 32-bit floats. Each number in a vector is a *lane*.

`+`, `-`, `*` and the functions below act on all lanes at once, in the widest instructions that the
processor has. Unlike LLVM's own vectoriser, this keeps a block of jobs in registers through all
machines. Every operation is rounded as IEEE 754 says and none is fused or reordered, so all
processors get the same bits. Each function's Python body says what its instructions do.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

from noidle.runtime.intrinsics import compiled_as

Singles = NDArray[np.float32]


class _PythonVector:
    """What a vector is under `NUMBA_DISABLE_JIT=1`."""

    def __init__(self, lanes: Any) -> None:
        self.lanes: Singles = np.array(lanes, np.float32)

    def __add__(self, other: Any) -> "_PythonVector":
        return _PythonVector(self.lanes + _lanes(other))

    def __sub__(self, other: Any) -> "_PythonVector":
        return _PythonVector(self.lanes - _lanes(other))

    def __mul__(self, other: Any) -> "_PythonVector":
        return _PythonVector(self.lanes * _lanes(other))


def _lanes(operand: Any) -> Any:
    return operand.lanes if isinstance(operand, _PythonVector) else np.float32(operand)


class Vector(types.Type):  # type: ignore[misc]
    """Numba's type for a vector of `count` lanes."""

    def __init__(self, count: int) -> None:
        self.count = count
        super().__init__(f"Vector{count}")


@register_model(Vector)
class _InRegisters(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector_type: Vector) -> None:
        super().__init__(manager, vector_type, ir.VectorType(ir.FloatType(), vector_type.count))


def _shuffled(builder: Any, vector: Any, picks: list[int]) -> Any:
    indices = ir.Constant(ir.VectorType(ir.IntType(32), len(picks)), picks)
    return builder.shuffle_vector(vector, vector, indices)


def _operands(context: Any, builder: Any, signature: Any, values: Any) -> tuple[Any, Any]:
    """Two vectors, from a vector and either another or a number that stands for every lane."""
    (vector_type, kind), (first, second) = signature.args, values
    if not isinstance(kind, Vector):
        number = context.cast(builder, second, kind, types.float32)
        vector = builder.insert_element(first.type(ir.Undefined), number, ir.IntType(32)(0))
        second = _shuffled(builder, vector, [0] * vector_type.count)
    return first, second


def _define(symbol: Any, instruction: str) -> None:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return getattr(builder, instruction)(*_operands(context, builder, signature, values))

    type_callable(symbol)(lambda _: lambda one, other: one if isinstance(one, Vector) else None)
    lower_builtin(symbol, Vector, types.Any)(emit)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")


def _address(context: Any, builder: Any, signature: Any, values: Any, vector_type: Vector) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    pointer = context.get_value_type(vector_type).as_pointer()
    return builder.bitcast(builder.gep(data, [values[1]]), pointer)


def _load(_: Any, array: Any, first: Any, count: Any) -> Any:
    vector_type = Vector(count.literal_value)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values, vector_type), align=4)

    return vector_type(array, types.int64, count), emit


@compiled_as(_load)
def load(array: Singles, first: int, count: int) -> _PythonVector:
    """`array.flat[first : first + count]`, unchecked. `count` is a constant power of two."""
    return _PythonVector(array.reshape(-1)[first : first + count])


def _store(_: Any, array: Any, first: Any, vector_type: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(
            values[2], _address(context, builder, signature, values, vector_type), align=4
        )

    return types.void(array, types.int64, vector_type), emit


@compiled_as(_store)
def store(array: Singles, first: int, vector: _PythonVector) -> None:
    """Write the vector into `array.flat`, from `first` on, unchecked."""
    array.reshape(-1)[first : first + len(vector.lanes)] = vector.lanes


def _larger(_: Any, vector_type: Any, other: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first, second = _operands(context, builder, signature, values)
        return builder.select(builder.fcmp_ordered(">", first, second), first, second)

    return vector_type(vector_type, other), emit


@compiled_as(_larger)
def larger(vector: _PythonVector, other: Any) -> _PythonVector:
    """The maximum in each lane. `other` is a vector or a number."""
    return _PythonVector(np.where(vector.lanes > _lanes(other), vector.lanes, _lanes(other)))


def _below(_: Any, vector_type: Any, limit: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        flags = builder.fcmp_ordered("<", *_operands(context, builder, signature, values))
        return builder.zext(builder.bitcast(flags, ir.IntType(vector_type.count)), ir.IntType(64))

    return types.int64(vector_type, limit), emit


@compiled_as(_below)
def below(vector: _PythonVector, limit: Any) -> np.int64:
    """A bit for each lane, set if it is less than the limit."""
    return np.int64((1 << np.flatnonzero(vector.lanes < _lanes(limit))).sum())


def _only(_: Any, vector_type: Any, bits: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        value, mask = values[0], builder.trunc(values[1], ir.IntType(vector_type.count))
        flags = builder.bitcast(mask, ir.VectorType(ir.IntType(1), vector_type.count))
        return builder.select(flags, value, value.type(None))

    return vector_type(vector_type, types.int64), emit


@compiled_as(_only)
def only(vector: _PythonVector, bits: int) -> _PythonVector:
    """Zero in the lanes whose bit is not set."""
    return _PythonVector(
        np.where(np.int64(bits) >> np.arange(len(vector.lanes)) & 1, vector.lanes, 0)
    )


def _total(_: Any, vector_type: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        vector, count = values[0], vector_type.count
        while count := count // 2:
            low, high = list(range(count)), list(range(count, 2 * count))
            vector = builder.fadd(_shuffled(builder, vector, low), _shuffled(builder, vector, high))
        return builder.extract_element(vector, ir.IntType(32)(0))

    return types.float32(vector_type), emit


@compiled_as(_total)
def total(vector: _PythonVector) -> np.float32:
    """The sum of the lanes, by halves."""
    sums = vector.lanes
    while half := len(sums) // 2:
        sums = sums[:half] + sums[half:]
    return np.float32(sums[0])
