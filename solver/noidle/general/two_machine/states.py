"""Extends the beginnings of paths by one job, for both `sweep` and `refine`.

A *state* is a row of an array, and a *layer* has the states of one position. A state stands for one
beginning in a sweep, and for several in a refinement, where it has their least cost and what else
is true of them all.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noidle.arrays import Ints
from noidle.general.pseudo_random import HASH_FACTOR
from noidle.general.two_machine.bound_table import rest_from
from noidle.general.two_machine.detours import Bytes, fill_mask, longest_detour
from noidle.general.two_machine.dominance import run_is_beaten
from noidle.general.two_machine.network import NEVER, NO_JOB, Network, most_lost, step
from noidle.general.two_machine.search_space import SearchSpace
from noidle.runtime.jit import hot_kernel

# From HISTORY on come the last steps, the latest first: the lag before it << JOB_BITS | its job.
# From PLACED on comes the set of jobs so far, a bit each.
COST, NODE, LAG, HISTORY = range(4)
REMEMBERED = 5
PLACED = HISTORY + REMEMBERED
JOB_BITS = 10
UNKNOWN = DROPPED = EMPTY = -1

# A move is a row too: a state's row << 32 | an arc, and a bound on all paths that go that way.
WAY, BOUND = range(2)
MOVES_AT_ONCE = 1 << 19  # between two looks at the limits

Slots = NDArray[np.int32]


class Layer(NamedTuple):
    network: Network
    space: SearchSpace
    before: Ints  # per job, one that must have been placed, or NO_JOB
    run: Ints  # room to work in
    mask: Bytes  # likewise
    position: int  # the one that the next job fills
    states: Ints

    def followed_by(self, states: Ints) -> "Layer":
        return Layer(*self[:-2], self.position + 1, states)


def columns_for(jobs: int) -> int:
    return PLACED + -(-jobs // 64)


def first_layer(network: Network, space: SearchSpace, before: Ints) -> Layer:
    states = np.zeros((1, columns_for(len(network.a))), dtype=np.int64)
    states[0, LAG], states[0, COST] = network.earliest, network.first_cost
    states[0, HISTORY:PLACED] = UNKNOWN
    run = np.empty(REMEMBERED + 1, dtype=np.int64)
    mask = np.empty(space.detours.extra.shape[1], dtype=np.uint8)
    return Layer(network, space, before, run, mask, 0, states)


def new_slots(rows: int) -> Slots:
    """A hash table for linear probing, at most half full."""
    return np.full(2 << rows.bit_length(), EMPTY, dtype=np.int32)


@hot_kernel
def first_slot(slots: Slots, key: Ints) -> int:
    hashed = 0
    for word in key:
        hashed = (hashed ^ word) * HASH_FACTOR
        hashed ^= hashed >> 32
    return (hashed * HASH_FACTOR >> 32) & (len(slots) - 1)


@hot_kernel
def same(one: Ints, other: Ints) -> bool:
    differences = 0
    for column in range(len(one)):
        differences |= one[column] ^ other[column]
    return differences == 0


@hot_kernel
def list_moves(layer: Layer, first: int, last: int, cutoff: int, moves: Ints, size: int) -> int:
    """Append the moves below `cutoff` that no rule forbids, by row and job. Returns the size."""
    network, space, before, _, mask, position, states = layer
    for row in range(first, last):
        node, lag, placed = states[row, NODE], states[row, LAG], states[row, PLACED:]
        if node == DROPPED:
            continue
        fill_mask(placed, mask)
        for arc in range(space.first_arc[node], space.first_arc[node + 1]):
            job, head = int(np.int64(space.job[arc])), space.head[arc]
            if _has(placed, job) or (before[job] != NO_JOB and not _has(placed, before[job])):
                continue
            if network.a[job] - lag > network.latest - network.earliest:
                continue  # machine 2 would start too late
            new_lag, cost = step(network, position, lag, job)
            cost += states[row, COST]
            bound = -NEVER
            if len(space.table.rest):
                bound = cost + rest_from(network, space.table, position + 1, new_lag)
            if len(space.rest) and bound < cutoff:
                cost += space.rest[head] - most_lost(
                    network, position + 1, space.lag[head], new_lag
                )
                if len(mask) and cost < cutoff:
                    cost += longest_detour(space.detours, head, mask, job)
                bound = max(bound, cost)
            if bound < cutoff and not _ends_a_beaten_run(layer, row, job):
                moves[size, WAY], moves[size, BOUND] = row << 32 | arc, bound
                size += 1
    return size


@hot_kernel
def _has(jobs: Ints, job: int) -> bool:
    return bool(jobs[job >> 6] >> (job & 63) & 1)


@hot_kernel
def _ends_a_beaten_run(layer: Layer, row: int, job: int) -> bool:
    network, run = layer.network, layer.run
    run[0] = job
    last_lag, total = step(network, layer.position, layer.states[row, LAG], job)
    for back in range(1, REMEMBERED + 1):
        entry, position = layer.states[row, HISTORY + back - 1], layer.position - back
        if entry == UNKNOWN:
            break
        lag, run[back] = entry >> JOB_BITS, entry & ((1 << JOB_BITS) - 1)
        total += step(network, position, lag, run[back])[1]
        if run_is_beaten(network, position, lag, run, back + 1, (last_lag, total)):
            return True
    return False


@hot_kernel
def write_child(layer: Layer, way: int, child: Ints) -> None:
    parent, arc = layer.states[way >> 32], way & 0xFFFFFFFF
    job = int(np.int64(layer.space.job[arc]))
    child[LAG], cost = step(layer.network, layer.position, parent[LAG], job)
    child[NODE], child[COST] = layer.space.head[arc], parent[COST] + cost
    child[HISTORY] = parent[LAG] << JOB_BITS | job
    for column in range(HISTORY + 1, PLACED):
        child[column] = parent[column - 1]
    for column in range(PLACED, len(child)):
        child[column] = parent[column]
    child[PLACED + (job >> 6)] |= 1 << (job & 63)
