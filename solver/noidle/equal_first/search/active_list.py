"""The active list: the nodes that wait to be branched, least bound first, then newest first.

Each bound has a linked stack of nodes. A hash table finds a bound's stack and a heap orders the
bounds in use, so the work follows the number of distinct bounds, however large they are.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.equal_first.search.record import new_record
from noidle.equal_first.search.table import NOTHING, HashTable, find, has_room, new_table, regrown
from noidle.runtime.intrinsics import prefetch
from noidle.runtime.jit import hot_kernel


class Counts:
    nodes: int
    bounds: int
    first_free: int  # an offset into the pool
    pool_used: int


class ActiveList(NamedTuple):
    pool: Ints  # records: a packed node, then the offset of the record below it
    node_words: int
    stacks: HashTable  # bound -> offset of the newest record
    heap: Ints
    counts: Counts


def new_active_list(node_words: int) -> ActiveList:
    stacks = new_table(key_words=1)
    pool = np.empty(4096 * (node_words + 1), dtype=np.int64)
    heap = np.empty(len(stacks.rows) // 2, dtype=np.int64)
    counts = new_record(Counts)
    counts.first_free = NOTHING
    return ActiveList(pool, node_words, stacks, heap, counts)


def with_pool(active: ActiveList, words: int) -> ActiveList:
    """The system lends memory only as it is written to, so a large pool costs nothing yet."""
    pool = np.empty(words, dtype=np.int64)
    used = active.counts.pool_used
    pool[:used] = active.pool[:used]
    return active._replace(pool=pool)


def with_more_stacks(active: ActiveList) -> ActiveList:
    stacks = regrown(active.stacks)
    return active._replace(stacks=stacks, heap=np.resize(active.heap, len(stacks.rows) // 2))


@hot_kernel
def can_take(active: ActiveList, nodes: int) -> bool:
    fits = (active.counts.nodes + nodes) * (active.node_words + 1) <= len(active.pool)
    return bool(fits) & has_room(active.stacks, nodes)


@hot_kernel
def has_bound_below(active: ActiveList, limit: int) -> bool:
    return bool(active.counts.nodes > 0 and active.heap[0] < limit)


@hot_kernel
def push(active: ActiveList, bound: int, packed: Ints) -> int:
    """Add a copy of a packed node, and return its offset in the pool."""
    link = active.node_words
    record: int = active.counts.first_free
    if record == NOTHING:
        record = active.counts.pool_used
        active.counts.pool_used += link + 1
    else:
        active.counts.first_free = active.pool[record + link]
    _copy_words(packed, 0, active.pool, record, link)
    stack = find(active.stacks, (bound,))
    below = active.pool[record + link] = active.stacks.rows[stack, 1]
    active.stacks.rows[stack, 1] = record
    active.counts.nodes += 1
    if below == NOTHING:
        _add_bound(active.heap, active.counts, bound)
    return record


@hot_kernel
def pop(active: ActiveList, packed: Ints) -> int:
    """Move the next node into `packed`, and return its bound."""
    link = active.node_words
    bound: int = active.heap[0]
    stack = find(active.stacks, (bound,))
    record = active.stacks.rows[stack, 1]
    below = active.stacks.rows[stack, 1] = active.pool[record + link]
    prefetch(active.pool, below)  # it is needed next, and could be anywhere in memory
    _copy_words(active.pool, record, packed, 0, link)
    active.pool[record + link] = active.counts.first_free
    active.counts.first_free = record
    active.counts.nodes -= 1
    if below == NOTHING:
        _drop_least_bound(active.heap, active.counts)
    return bound


@hot_kernel
def _copy_words(source: Ints, start: int, target: Ints, to: int, words: int) -> None:
    target[to] = source[start]  # usually the only one; a loop's set-up would cost more
    for word in range(1, words):
        target[to + word] = source[start + word]


@hot_kernel
def _add_bound(heap: Ints, counts: Counts, bound: int) -> None:
    hole = counts.bounds
    counts.bounds += 1
    while hole > 0 and heap[(hole - 1) // 2] > bound:
        heap[hole] = heap[(hole - 1) // 2]
        hole = (hole - 1) // 2
    heap[hole] = bound


@hot_kernel
def _drop_least_bound(heap: Ints, counts: Counts) -> None:
    size = counts.bounds = counts.bounds - 1
    hole, lesser = 0, 1
    while lesser < size:
        lesser += heap[lesser + 1] < heap[lesser]
        if heap[lesser] >= heap[size]:
            break
        heap[hole] = heap[lesser]
        hole, lesser = lesser, 2 * lesser + 1
    heap[hole] = heap[size]
