"""The active list: least bound first, and among equal bounds the newest first.

Each bound has a linked stack of nodes. A hash table finds a bound's stack and a heap orders the
bounds in use, so the work follows the number of distinct bounds, however large they are.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.equal_first.search.table import NOTHING, Table, find, has_room, new_table, regrown
from noidle.runtime.intrinsics import prefetch
from noidle.runtime.jit import hot_kernel

# The entries of ActiveList.counts. All but the first two are offsets into the pool.
SIZE, BOUNDS, FIRST_FREE, POOL_USED = range(4)


class ActiveList(NamedTuple):
    pool: Ints  # records: a packed node, then the offset of the record below it
    record_words: int
    stacks: Table  # bound -> offset of the newest record
    heap: Ints
    counts: Ints


def new_active_list(node_words: int) -> ActiveList:
    stacks = new_table(key_words=1)
    pool = np.empty(4096 * (node_words + 1), dtype=np.int64)
    heap = np.empty(len(stacks.rows) // 2, dtype=np.int64)
    return ActiveList(pool, node_words + 1, stacks, heap, np.array([0, 0, NOTHING, 0]))


def with_pool(active: ActiveList, words: int) -> ActiveList:
    """The system lends memory only as it is written to, so a large pool costs nothing yet."""
    pool = np.empty(words, dtype=np.int64)
    used = active.counts[POOL_USED]
    pool[:used] = active.pool[:used]
    return active._replace(pool=pool)


def with_more_stacks(active: ActiveList) -> ActiveList:
    stacks = regrown(active.stacks)
    return active._replace(stacks=stacks, heap=np.resize(active.heap, len(stacks.rows) // 2))


@hot_kernel
def can_take(active: ActiveList, nodes: int) -> bool:
    fits = (active.counts[SIZE] + nodes) * active.record_words <= len(active.pool)
    return bool(fits) & has_room(active.stacks, nodes)


@hot_kernel
def has_bound_below(active: ActiveList, limit: int) -> bool:
    return bool(active.counts[SIZE] > 0 and active.heap[0] < limit)


@hot_kernel
def push(active: ActiveList, bound: int, packed: Ints) -> int:
    """Add a copy of a packed node, and return its offset in the pool."""
    link = len(packed)
    record: int = active.counts[FIRST_FREE]
    if record == NOTHING:
        record = active.counts[POOL_USED]
        active.counts[POOL_USED] += active.record_words
    else:
        active.counts[FIRST_FREE] = active.pool[record + link]
    _copy_words(packed, 0, active.pool, record, link)
    stack = find(active.stacks, (bound,))
    below = active.pool[record + link] = active.stacks.rows[stack, 1]
    active.stacks.rows[stack, 1] = record
    active.counts[SIZE] += 1
    if below == NOTHING:
        _add_bound(active, bound)
    return record


@hot_kernel
def pop(active: ActiveList, packed: Ints) -> int:
    """Move the next node into `packed`, and return its bound."""
    link = len(packed)
    bound: int = active.heap[0]
    stack = find(active.stacks, (bound,))
    record = active.stacks.rows[stack, 1]
    below = active.stacks.rows[stack, 1] = active.pool[record + link]
    prefetch(active.pool, below)  # it is needed next, and could be anywhere in memory
    _copy_words(active.pool, record, packed, 0, link)
    active.pool[record + link] = active.counts[FIRST_FREE]
    active.counts[FIRST_FREE] = record
    active.counts[SIZE] -= 1
    if below == NOTHING:
        _drop_least_bound(active)
    return bound


@hot_kernel
def _copy_words(source: Ints, start: int, target: Ints, to: int, words: int) -> None:
    target[to] = source[start]  # usually the only one; a loop's set-up would cost more
    for word in range(1, words):
        target[to + word] = source[start + word]


@hot_kernel
def _add_bound(active: ActiveList, bound: int) -> None:
    heap, hole = active.heap, active.counts[BOUNDS]
    active.counts[BOUNDS] += 1
    while hole > 0 and heap[(hole - 1) // 2] > bound:
        heap[hole] = heap[(hole - 1) // 2]
        hole = (hole - 1) // 2
    heap[hole] = bound


@hot_kernel
def _drop_least_bound(active: ActiveList) -> None:
    active.counts[BOUNDS] -= 1
    heap, size = active.heap, active.counts[BOUNDS]
    hole, lesser = 0, 1
    while lesser < size:
        lesser += heap[lesser + 1] < heap[lesser]
        if heap[lesser] >= heap[size]:
            break
        heap[hole] = heap[lesser]
        hole, lesser = lesser, 2 * lesser + 1
    heap[hole] = heap[size]
