"""Raises a graph's bound by splitting its nodes, so that paths which are no orders can go.

Nodes are split by their last steps. A split keeps every path; only what `list_moves` forbids is
then removed. That is a job which all paths to the node have taken, and a run that another order of
its jobs beats. Refining a table's search space, by no steps, gives the first graph.

Long times give too many lags, so that graph may keep only their leading bits. A path then strays
from its order by less than a cell of the table a step, which the table allows for. Its lags are no
longer true, so runs are not compared, and such a graph must not be refined again.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.context import Context
from noidle.general.two_machine.graph import Graph, Indices
from noidle.general.two_machine.network import NO_JOB, Network, most_lost
from noidle.general.two_machine.search_space import SearchSpace
from noidle.general.two_machine.states import (
    COST,
    EMPTY,
    HISTORY,
    LAG,
    MOVES_AT_ONCE,
    NODE,
    PLACED,
    UNKNOWN,
    WAY,
    Layer,
    Slots,
    first_layer,
    first_slot,
    list_moves,
    new_slots,
    same,
    write_child,
)
from noidle.runtime.jit import hot_kernel

BYTES_PER_ARC = 56  # with its share of the nodes, and of the copies made while it is priced
_WIDEST_LAYER = 8  # times the mean, as a limit on the room to work in


class Detail(NamedTuple):
    steps: int  # that a node remembers
    bits: int = 0  # that it keeps of its lag; 0 for all


def refined(
    network: Network,
    space: SearchSpace,
    detail: Detail,
    cutoff: int,
    most_arcs: int,
    context: Context,
) -> Graph | None:
    """None if it would have too many arcs, or the context stops it."""
    n = len(network.a)
    layer = first_layer(network, space, np.full(n, NO_JOB))  # PLACED is only part of the truth
    tail, head, job = np.empty((3, most_arcs), dtype=np.uint32)
    layers, lags = np.zeros(n + 1, dtype=np.int64), [layer.states[:, LAG]]
    most_moves = _WIDEST_LAYER * most_arcs // n
    at_once = max(min(MOVES_AT_ONCE, most_moves) // n, 1)
    moves = np.empty((most_moves + at_once * n, 2), dtype=np.int64)
    arcs = nodes = 0
    for position in range(n):
        size, parents = 0, len(layer.states)
        for first in range(0, parents, at_once):
            size = list_moves(layer, first, min(first + at_once, parents), cutoff, moves, size)
            if size > min(most_moves, most_arcs - arcs) or context.should_stop():
                return None
        new, ways = slice(arcs, arcs + size), moves[:size, WAY].copy()
        children = np.empty((size, layer.states.shape[1]), dtype=np.int64)
        slots, count = new_slots(size), 0
        for first in range(0, size, MOVES_AT_ONCE):
            part = slice(first, first + MOVES_AT_ONCE)
            count = _merge(layer, detail, ways[part], children, slots, count, head[new][part])
            if context.should_stop():
                return None
        tail[new], job[new] = (ways >> 32) + nodes, space.job[ways & 0xFFFFFFFF]
        nodes, arcs = nodes + parents, arcs + size
        head[new] += nodes
        layers[position + 1] = arcs
        lags.append(children[:count, LAG].copy())
        layer = layer.followed_by(children[:count])
    lag = np.concatenate(lags)
    return Graph(layers, tail[:arcs], head[:arcs], job[:arcs], lag, np.empty_like(lag))


@hot_kernel
def _merge(
    layer: Layer,
    detail: Detail,
    ways: Ints,
    children: Ints,
    slots: Slots,
    count: int,
    heads: Indices,
) -> int:
    """Give each move its row among the children, of which there are `count`. Returns the count."""
    for move in range(len(ways)):
        child = children[count]
        write_child(layer, ways[move], child)
        if detail.bits:
            _round_lag(layer, detail.bits, child)
        key = child[NODE : HISTORY + detail.steps]
        slot = first_slot(slots, key)
        while slots[slot] != EMPTY and not same(key, children[slots[slot], NODE:]):
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot] == EMPTY:
            slots[slot] = count
            count += 1
        heads[move] = slots[slot]
        merged, agree = children[slots[slot]], True
        merged[COST] = min(merged[COST], child[COST])
        for column in range(HISTORY, PLACED):
            agree &= merged[column] == child[column]
            merged[column] = merged[column] if agree else UNKNOWN
        for column in range(PLACED, len(child)):
            merged[column] &= child[column]
    return count


@hot_kernel
def _round_lag(layer: Layer, bits: int, state: Ints) -> None:
    """Down, which loses less; but up if idle time is barred, so that no order seems to need it."""
    lag, shift = state[LAG], layer.space.table.shift
    while shift and lag >> shift < 1 << bits:
        shift -= 1
    state[LAG] = -(-lag >> shift) << shift if layer.network.no_idle else lag >> shift << shift
    state[COST] -= most_lost(layer.network, layer.position + 1, state[LAG], lag)
    state[HISTORY] = UNKNOWN
