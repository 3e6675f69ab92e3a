"""Searches the orders by dynamic programming over sets of jobs, a position at a time.

A *label* is a state that stands for one beginning of an order. A layer keeps at most `width`
labels, those of least bound. The first optimum (see `dominance`) is missed only if a beginning of
it was cut off, so the least bound that was cut off holds for it. A narrow sweep finds good orders;
a wide one proves them.

Each layer lists its labels in the order that breaks ties, since moves are made by row and job.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.context import Context
from noidle.general.two_machine.dominance import beats, predecessors
from noidle.general.two_machine.network import Network
from noidle.general.two_machine.search_space import SearchSpace
from noidle.general.two_machine.states import (
    BOUND,
    COST,
    DROPPED,
    EMPTY,
    LAG,
    MOVES_AT_ONCE,
    NODE,
    PLACED,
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
from noidle.result import Status
from noidle.runtime.jit import hot_kernel

_BYTES_PER_MOVE, _BYTES_PER_SLOT_AND_ORIGIN = 24, 24


class Swept(NamedTuple):
    order: Ints | None  # the best that was found below the cutoff
    bound: int  # the least cost that was cut off, or the cutoff; 0 if the sweep was stopped
    labels: int


def sweep(
    network: Network, space: SearchSpace, cutoff: int, width: int, context: Context, held: int = 0
) -> Swept:
    """Look for an order below `cutoff`, with `width` moves a position and `held` bytes in use."""
    n, layer = len(network.a), first_layer(network, space, predecessors(network))
    at_once = max(min(MOVES_AT_ONCE, 4 * width) // n, 1)
    moves = np.empty((0, 2), dtype=np.int64)
    origins: list[Ints] = []
    least_cut, labels = cutoff, 0

    def goes_on(more_bytes: int = 0) -> bool:
        in_use = held + 8 * labels + layer.states.nbytes + _BYTES_PER_MOVE * len(moves)
        if more_bytes and not context.affords(in_use + more_bytes):
            context.stop(Status.MEMORY_LIMIT)
        return not context.should_stop()

    for _ in range(n):
        size, limit, parents = 0, cutoff, len(layer.states)
        if len(moves) < (room := min(2 * width + at_once * n, parents * n)):
            if not goes_on(_BYTES_PER_MOVE * (room - len(moves))):
                return Swept(None, 0, labels)
            moves = np.empty((room, 2), dtype=np.int64)
        for first in range(0, parents, at_once):
            last = min(first + at_once, parents)
            size = list_moves(layer, first, last, limit, moves, size)
            if size > (width if last == parents else 2 * width):
                limit = int(np.partition(moves[:size, BOUND], width)[width])
                size = _keep_best(moves[:size], limit, width)
            if not goes_on():
                return Swept(None, 0, labels)
        least_cut = min(least_cut, limit)
        if size == 0:
            return Swept(None, least_cut, labels)
        if not goes_on(size * (layer.states[0].nbytes + _BYTES_PER_SLOT_AND_ORIGIN)):
            return Swept(None, 0, labels)
        children = np.empty((size, layer.states.shape[1]), dtype=np.int64)
        slots, count = new_slots(size), 0
        for first in range(0, size, MOVES_AT_ONCE):
            last = min(first + MOVES_AT_ONCE, size)
            count = _add(layer, moves, first, last, children, slots, count)
            if not goes_on():
                return Swept(None, 0, labels)
        origins.append(moves[:count, WAY].copy())
        layer, labels = layer.followed_by(children[:count]), labels + count
    return Swept(_best_order(layer, origins), least_cut, labels)


def _best_order(last_layer: Layer, origins: list[Ints]) -> Ints:
    order, row = np.empty(len(origins), dtype=np.int64), int(last_layer.states[:, COST].argmin())
    for position in reversed(range(len(origins))):
        row, arc = divmod(int(origins[position][row]), 1 << 32)
        order[position] = last_layer.space.job[arc]
    return order


@hot_kernel
def _keep_best(moves: Ints, limit: int, width: int) -> int:
    """Keep those below `limit` in their order, and as many at the limit as `width` allows."""
    ties = width
    for move in range(len(moves)):
        ties -= moves[move, BOUND] < limit
    size = 0
    for move in range(len(moves)):
        bound = moves[move, BOUND]
        ties -= bound == limit
        if bound < limit or (bound == limit and ties >= 0):
            moves[size, WAY], moves[size, BOUND] = moves[move, WAY], bound
            size += 1
    return size


@hot_kernel
def _add(
    layer: Layer, moves: Ints, first: int, last: int, children: Ints, slots: Slots, count: int
) -> int:
    """Append the labels of these moves that no other beats, and bring those moves to the front."""
    network, position = layer.network, layer.position + 1
    for move in range(first, last):
        child = children[count]
        write_child(layer, moves[move, WAY], child)
        own, placed = (child[LAG], child[COST]), child[PLACED:]
        slot = first_slot(slots, placed)
        while slots[slot] != EMPTY:
            rival = children[slots[slot]]
            if same(placed, rival[PLACED:]):
                if beats(network, position, (rival[LAG], rival[COST]), own, True):
                    break
                if beats(network, position, own, (rival[LAG], rival[COST]), False):
                    rival[NODE] = DROPPED
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot] == EMPTY:
            slots[slot], moves[count, WAY] = count, moves[move, WAY]
            count += 1
    return count
