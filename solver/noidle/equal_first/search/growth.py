"""Giving a search more room, within its memory limit."""

from noidle.context import Context
from noidle.equal_first.search import active_list, table
from noidle.equal_first.search.state import State
from noidle.runtime.memory import free_memory

_WORD = 8


def bytes_in_use(state: State) -> int:
    return _WORD * int(state.active.counts[active_list.POOL_USED]) + _bytes_of_tables(state)


def with_more_room(state: State, context: Context) -> State | None:
    """A state that can branch another node, or None if that takes more memory than allowed."""
    active, memo, n = state.active, state.memo, len(state.work.steps)
    if not table.has_room(memo.gains, n):
        if not context.affords(bytes_in_use(state) + 2 * memo.gains.rows.nbytes):
            return None
        state = state._replace(memo=memo._replace(gains=table.regrown(memo.gains)))
    elif not table.has_room(active.stacks, n):
        if not context.affords(bytes_in_use(state) + 3 * active.stacks.rows.nbytes):
            return None
        state = state._replace(active=active_list.with_more_stacks(active))
    else:
        return _with_larger_pool(state, context)
    return _with_pool_trimmed(state, context)


def _with_pool_trimmed(state: State, context: Context) -> State:
    """What the tables have gained comes off the part of the pool that is not yet in use."""
    active, tables = state.active, _bytes_of_tables(state)
    if context.affords(active.pool.nbytes + tables):
        return state
    words = int(context.memory_limit - tables) // _WORD
    return state._replace(active=active._replace(pool=active.pool[:words]))


def _with_larger_pool(state: State, context: Context) -> State | None:
    """Small searches double their pool. Others take all they may at once, to never copy again."""
    size = state.active.pool.nbytes
    if size < 1 << 20 and context.affords(bytes_in_use(state) + 2 * size):
        wanted = 2 * size
    else:
        wanted = int(min(context.memory_limit, free_memory())) - _bytes_of_tables(state)
    while wanted >= 2 * size:
        try:
            return state._replace(active=active_list.with_pool(state.active, wanted // _WORD))
        except MemoryError:  # the address space is limited
            wanted //= 2
    return None


def _bytes_of_tables(state: State) -> int:
    return state.active.stacks.rows.nbytes + state.active.heap.nbytes + state.memo.gains.rows.nbytes
