"""A hash table for kernels, over plain arrays.

Numba's own dictionary needs its runtime, which hot kernels go without.
A row is a key of one or more words, then a value. Rows are never removed: a caller sets the
value to NOTHING, and `regrown` leaves such rows behind.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.runtime.jit import hot_kernel, kernel

NOTHING = -1
_UNUSED = -(2**63)
_GOLDEN_RATIO = 0x9E3779B97F4A7C15 - 2**64


class HashTable(NamedTuple):
    rows: Ints
    used: Ints  # one number
    shift: int


def new_table(key_words: int, rows: int = 1024) -> HashTable:
    cells = np.full((rows, key_words + 1), _UNUSED)
    return HashTable(cells, np.zeros(1, dtype=np.int64), 65 - rows.bit_length())


@hot_kernel
def find(table: HashTable, key: tuple[int, ...] | Ints) -> int:
    """The row of this key. A new key gets a row with the value NOTHING."""
    mixed = 0
    for word in key:
        mixed = (mixed + word) * _GOLDEN_RATIO
    last = len(table.rows) - 1
    row = mixed >> table.shift & last
    while True:
        same = True
        for word in range(len(key)):
            same &= table.rows[row, word] == key[word]
        if same:
            return row
        if table.rows[row, 0] == _UNUSED:
            for word in range(len(key)):
                table.rows[row, word] = key[word]
            table.rows[row, len(key)] = NOTHING
            table.used[0] += 1
            return row
        row = (row + 1) & last


@hot_kernel
def has_room(table: HashTable, keys: int) -> bool:
    return bool(2 * (table.used[0] + keys) <= len(table.rows))


def regrown(table: HashTable) -> HashTable:
    """A table with the same content, at most twice as long, and about a quarter full at most."""
    rows, width = table.rows.shape
    crowded = 4 * np.count_nonzero(table.rows[:, -1] >= 0) > rows
    larger = new_table(width - 1, 2 * rows if crowded else rows)
    _copy(table, larger)
    return larger


@kernel
def _copy(source: HashTable, target: HashTable) -> None:
    for row in source.rows:
        if row[-1] >= 0:
            target.rows[find(target, row[:-1]), -1] = row[-1]
