"""Listing the pieces of which a walk near the LP's bound can be made.

Cut at each visit of level 0, a walk is an *opening*, some cycles and an *ending*. Their reduced
costs add up to the walk's excess over the bound of its `ring`, so few pieces fit in a small gap. No
piece of an optimal walk repeats a level, as the cycle between could be run lower.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noidle.arrays import Flags, Floats, Ints
from noidle.context import Context
from noidle.equal_first.levels.ring import JUMP, NO_JOB, Ring
from noidle.equal_first.levels.shortlist import ROUNDING
from noidle.runtime.jit import hot_kernel

_JOBS_PER_PIECE, _BYTES_PER_PIECE = 16, 300
_WORK_PER_SLICE = 2_000_000


class Pieces(NamedTuple):
    """An opening and an ending each begin with one more job, of the two types after the network's.

    An ending is listed from its last job backward.
    """

    starts: Ints  # of each piece in `kinds`
    kinds: NDArray[np.int16]
    costs: Floats
    jumps: Ints  # an opening and an ending fit together if they have the same


class _Graph(NamedTuple):
    first_arcs: Ints  # per node; a node's arcs come by their least cost to level 0
    heads: Ints
    kinds: Ints
    costs: Floats
    to_ground: Floats  # per arc, its own cost included


class _Trail(NamedTuple):
    """The path so far."""

    places: Ints  # per depth, a node and its next arc
    spent: Floats  # per depth
    left: Ints  # per type
    visited: Flags  # per node


def all_pieces(ring: Ring, counts: Ints, gap: float, most: int, context: Context) -> Pieces | None:
    """Those that fit in the gap, or None if they are more than `most` or the context says stop."""
    gap, types, count = gap + ROUNDING, len(counts), np.zeros(1, dtype=np.int64)
    room = int(min(most, context.memory_limit / _BYTES_PER_PIECE))
    starts, jumps = np.zeros((2, room + 1), dtype=np.int64)
    pieces = Pieces(starts, np.empty(room * _JOBS_PER_PIECE, dtype=np.int16), np.empty(room), jumps)
    cut = ring._replace(costs=np.where(ring.kinds == JUMP, math.inf, ring.costs))
    forward, backward = _graph_of(cut), _graph_of(cut.reversed())

    def add(graph: _Graph, origin: int, marker: int, budget: float) -> slice | None:
        first, nodes, depth = int(count[0]), len(graph.first_arcs), 0
        places = np.zeros((nodes, 2), dtype=np.int64)
        places[0] = origin, graph.first_arcs[origin]
        trail = _Trail(places, np.zeros(nodes), counts.copy(), np.zeros(nodes, dtype=np.bool_))
        while depth >= 0 and not context.should_stop():
            depth = _list_pieces(graph, marker, budget, trail, depth, pieces, count)
        return slice(first, count[0]) if depth == -1 else None

    least_path = math.inf
    for jump in np.flatnonzero(ring.kinds == JUMP):
        first, budget = count[0], gap - ring.costs[jump]
        arcs = slice(*backward.first_arcs[ring.tails[jump] :][:2])
        least_ending = backward.to_ground[arcs].min(initial=math.inf)
        if not (openings := add(forward, ring.heads[jump], types, budget - least_ending)):
            return None
        least_opening = pieces.costs[openings].min(initial=math.inf)
        if not (endings := add(backward, ring.tails[jump], types + 1, budget - least_opening)):
            return None
        if endings.start == endings.stop:
            count[0] = first
            continue
        # With all of the least cost in the openings, the cover sees it from the start.
        least_ending = pieces.costs[endings].min()
        pieces.costs[openings] += ring.costs[jump] + least_ending
        pieces.costs[endings] -= least_ending
        jumps[first : count[0]] = jump
        least_path = min(least_path, ring.costs[jump] + least_opening + least_ending)
    if not add(forward, 0, NO_JOB, gap - least_path):
        return None
    size = count[0]
    return Pieces(
        starts[: size + 1], pieces.kinds[: starts[size]], pieces.costs[:size], jumps[:size]
    )


def _graph_of(ring: Ring) -> _Graph:
    to_ground = ring.costs + ring.to_ground()[ring.heads]
    by_node = np.lexsort((to_ground, ring.tails))
    tails, heads, kinds, costs = ring.at(by_node)
    first_arcs = np.searchsorted(tails, np.arange(ring.nodes + 1))
    return _Graph(first_arcs, heads, kinds, costs, to_ground[by_node])


@hot_kernel
def _list_pieces(
    graph: _Graph, marker: int, budget: float, path: _Trail, depth: int, pieces: Pieces, count: Ints
) -> int:
    """Go on listing paths to level 0. The new depth is −1 at the end, and −2 if room runs out."""
    trail, spent, left, visited = path
    for _ in range(_WORK_PER_SLICE):
        node, arc = trail[depth, 0], trail[depth, 1]
        if arc == graph.first_arcs[node + 1] or spent[depth] + graph.to_ground[arc] > budget:
            depth -= 1
            if depth < 0:
                break
            visited[node] = False
            kind = graph.kinds[trail[depth, 1] - 1]
            if kind != NO_JOB:
                left[kind] += 1
            continue
        trail[depth, 1] += 1
        head, kind = graph.heads[arc], graph.kinds[arc]
        if kind != NO_JOB and left[kind] == 0:
            continue
        if head == 0:
            at = pieces.starts[count[0]]
            if count[0] == len(pieces.costs) or at + depth + 2 > len(pieces.kinds):
                return -2
            for index in range(-1, depth + 1):
                pieces.kinds[at] = graph.kinds[trail[index, 1] - 1] if index >= 0 else marker
                at += pieces.kinds[at] != NO_JOB
            pieces.costs[count[0]] = spent[depth] + graph.costs[arc]
            count[0] += 1
            pieces.starts[count[0]] = at
        elif not visited[head]:
            visited[head] = True
            if kind != NO_JOB:
                left[kind] -= 1
            depth += 1
            trail[depth, 0], trail[depth, 1] = head, graph.first_arcs[head]
            spent[depth] = spent[depth - 1] + graph.costs[arc]
    return depth
