"""Holds new labels with the same sets of jobs, a column each, so that loops are vectorised."""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.general.many_machines.sweep.layers import FIELDS
from noidle.runtime.jit import hot_kernel

COLUMN_BITS = 12
COLUMN_MASK = (1 << COLUMN_BITS) - 1
SIMD_WIDTH = 8
_MOST_CELLS = 1 << 18  # so that a batch is soon done, however many machines there are
_ROWS = 4


class Batch(NamedTuple):
    fields: Ints  # as in a layer
    values: Ints  # [number, column]
    kept: Ints  # the columns that survive
    by_machine: Ints  # the rest is room to work: [2, machine, column]
    rows: Ints  # [row, column]
    by_job: Ints  # [machine + 4, 2 · job]


def new_batch(n: int, m: int, width: int) -> Batch:
    # An odd multiple of SIMD_WIDTH keeps the rows of a column apart in the cache.
    columns = min(_MOST_CELLS // m, 4 * width, COLUMN_MASK) & -SIMD_WIDTH | SIMD_WIDTH
    shapes = (FIELDS, columns), (m + 1, columns), columns, (2, m, columns), (_ROWS, columns)
    return Batch(*(np.empty(shape, dtype=np.int64) for shape in (*shapes, (m + 4, 2 * n + 2))))


@hot_kernel
def sort(keys: Ints, count: int) -> None:
    """Shell's sort. Numba's own allocates, and is slow to compile."""
    for stride in (701, 301, 132, 57, 23, 10, 4, 1):
        for at in range(stride, count):
            key = keys[at]
            while at >= stride and keys[at - stride] > key:
                keys[at] = keys[at - stride]
                at -= stride
            keys[at] = key


@hot_kernel
def sort_key(excess: int, column: int) -> int:
    """Labels are tried as winners in this order. A poor order keeps more, and loses none."""
    return min(excess, 1 << 50) << COLUMN_BITS | column
