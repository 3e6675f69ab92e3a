"""Enlarges the active list when it is full, within the memory limit.

`beside` is the memory that the search holds apart from the list, in bytes.
"""

from noidle.context import Context
from noidle.equal_first.search import active_list
from noidle.equal_first.search.active_list import ActiveList
from noidle.runtime.memory import free_memory

_WORD = 8


def bytes_in_use(active: ActiveList) -> int:
    return _WORD * int(active.counts.pool_used) + _bytes_of_tables(active)


def with_more_room(
    active: ActiveList, nodes: int, beside: int, context: Context
) -> ActiveList | None:
    """A list with more room for this many nodes, or None if that takes too much memory."""
    if (active.counts.nodes + nodes) * (active.node_words + 1) > len(active.pool):
        return _with_larger_pool(active, beside, context)
    if not context.affords(bytes_in_use(active) + beside + 3 * active.stacks.rows.nbytes):
        return None
    return with_pool_trimmed(active_list.with_more_stacks(active), beside, context)


def with_pool_trimmed(active: ActiveList, beside: int, context: Context) -> ActiveList:
    """What the tables have gained comes off the part of the pool that is not yet in use."""
    tables = _bytes_of_tables(active) + beside
    if context.affords(active.pool.nbytes + tables):
        return active
    return active._replace(pool=active.pool[: int(context.memory_limit - tables) // _WORD])


def _with_larger_pool(active: ActiveList, beside: int, context: Context) -> ActiveList | None:
    """Small searches double their pool. Others take all they may at once, to never copy again."""
    size = active.pool.nbytes
    if size < 1 << 20 and context.affords(bytes_in_use(active) + beside + 2 * size):
        wanted = 2 * size
    else:
        wanted = int(min(context.memory_limit, free_memory())) - _bytes_of_tables(active) - beside
    while wanted >= 2 * size:
        try:
            return active_list.with_pool(active, wanted // _WORD)
        except MemoryError:  # the address space is limited
            wanted //= 2
    return None


def _bytes_of_tables(active: ActiveList) -> int:
    return active.stacks.rows.nbytes + active.heap.nbytes
