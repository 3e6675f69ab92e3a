"""Listing the pieces of which a walk near the LP's bound can be made.

Cut at each visit of level 0, a walk is an *opening*, some cycles and an *ending*. Their reduced
costs add up to the walk's excess over the multipliers' bound, so few pieces fit in a small gap. No
piece of an optimal walk repeats a level, as the cycle between could be run lower.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noidle.arrays import Flags, Floats, Ints
from noidle.context import Context
from noidle.equal_first.levels.network import BAND, Items, Network
from noidle.equal_first.levels.pricing import Duals, PricedRamp, band_costs
from noidle.equal_first.levels.shortlist import ROUNDING, distances, without_negative_costs
from noidle.runtime.jit import hot_kernel

MOST_JOBS = 250
_MOST_PIECES, _JOBS_PER_PIECE, _BYTES_PER_PIECE = 4_000_000, 16, 300
_WORK_PER_SLICE = 2_000_000
_NO_JOB = -1


class _Graph(NamedTuple):
    """The levels, and a node per slot. The last two nodes are where a walk starts and ends."""

    first_arcs: Ints  # per node; a node's arcs come by their least cost to the goal
    heads: Ints
    kinds: Ints
    costs: Floats
    to_goal: Floats  # per arc, its own cost included


class Pieces(NamedTuple):
    """An opening and an ending each have one more job, of the two types after the network's."""

    starts: Ints  # of each piece in `kinds`
    kinds: NDArray[np.int16]
    costs: Floats
    sums: Ints  # of its steps


class _Wanted(NamedTuple):
    """Paths to a node, within a budget. If there are `sums`, a path must have one of them."""

    goal: int
    marker: int  # the type that is put before each
    budget: float
    sums: Ints  # ascending, and a last one that no path has
    budgets: Floats  # for each of these


class _Trail(NamedTuple):
    """The path so far."""

    places: Ints  # per depth, a node and its next arc
    spent: Floats  # per depth
    left: Ints  # per type
    visited: Flags  # per node


def _arcs(network: Network, duals: Duals, items: Items) -> tuple[Ints, Ints, Ints, Floats]:
    """Tails, heads, types and reduced costs. Node −2 is the start of a walk, and −1 its end."""
    band, levels = items.at(items.part == BAND), len(network.levels)
    landings = np.maximum(band.where + network.steps[band.what], -1)
    costs = band_costs(network, duals, band).clip(0)
    arcs, first_node = [], levels
    for ramp in network.ramps:
        priced, ends = PricedRamp(network, ramp, duals), items.at(items.part == ramp.end)
        length = int(ends.what.max(initial=0))
        nodes = np.append(-2 if ramp.sign < 0 else -1, first_node + np.arange(length))
        first_node += length
        own = items.at(items.part == ramp.part)
        slots = np.append(np.arange(1, length + 1), own.where)
        kinds = np.append(ramp.usual[1 : length + 1], own.what)
        end_costs = np.zeros(len(ends.what))
        for each in np.unique(ends.what):
            at_feet = priced.end_costs(np.full(levels, each)) - priced.least
            end_costs[ends.what == each] = at_feet[ends.where[ends.what == each]]
        outer, inner = (
            np.append(nodes[slots - 1], nodes[ends.what]),
            np.append(nodes[slots], ends.where),
        )
        kinds = np.append(kinds, np.full(len(end_costs), _NO_JOB))
        own_costs = np.append(priced.excess(slots, kinds[: len(slots)]), end_costs).clip(0)
        arcs.append(
            (outer, inner, kinds, own_costs) if ramp.sign < 0 else (inner, outer, kinds, own_costs)
        )
    costs[landings < 0] += priced.below_ground - priced.least
    tails, heads, kinds, costs = map(
        np.concatenate, zip(*arcs, (band.where, landings, band.what, costs), strict=True)
    )
    return tails % (first_node + 2), heads % (first_node + 2), kinds, costs


def all_pieces(
    network: Network, duals: Duals, items: Items, gap: float, context: Context
) -> Pieces | None:
    """Those that fit in the gap, or None if they are too many or the context says stop."""
    gap += ROUNDING
    tails, heads, kinds, costs = _arcs(network, without_negative_costs(network, duals), items)
    lengths = (items.what[items.part == ramp.end].max(initial=0) for ramp in network.ramps)
    nodes, types = len(network.levels) + int(sum(lengths)) + 2, len(network.steps)
    room = int(min(_MOST_PIECES, context.memory_limit / _BYTES_PER_PIECE))
    pieces = Pieces(
        np.zeros(room + 1, dtype=np.int64),
        np.empty(room * _JOBS_PER_PIECE, dtype=np.int16),
        np.empty(room),
        np.empty(room, dtype=np.int64),
    )

    def graph_to(goal: int) -> _Graph:
        at_goal = np.where(np.arange(nodes) == goal, 0, math.inf)
        to_goal = costs + distances(heads, tails, costs, at_goal)[heads]
        by_node = np.lexsort((to_goal, tails))
        first_arcs = np.searchsorted(tails[by_node], np.arange(nodes + 1))
        return _Graph(first_arcs, heads[by_node], kinds[by_node], costs[by_node], to_goal[by_node])

    to_ground, to_end = graph_to(0), graph_to(nodes - 1)
    least = [
        graph.to_goal[graph.first_arcs[node] : graph.first_arcs[node + 1]].min(initial=math.inf)
        for graph, node in ((to_ground, nodes - 2), (to_end, 0))
    ]
    total, steps = int(network.steps @ network.counts), np.append(network.steps, [0, 0])
    count, no_sums = np.zeros(1, dtype=np.int64), (np.zeros(0, dtype=np.int64), np.zeros(0))

    def add(graph: _Graph, origin: int, wanted: _Wanted) -> bool:
        places, depth = np.zeros((nodes + 1, 2), dtype=np.int64), 0
        places[0] = origin, graph.first_arcs[origin]
        trail = _Trail(places, np.zeros(nodes + 1), network.counts.copy(), np.arange(nodes) == 0)
        while depth >= 0 and not context.should_stop():
            depth = _list_pieces(graph, steps, wanted, trail, depth, pieces, count)
        return depth == -1

    openings = to_ground, nodes - 2, _Wanted(0, types, gap - least[1], *no_sums)
    endings = to_end, 0, _Wanted(nodes - 1, types + 1, gap - least[0], *no_sums)
    # The end with the shorter ramp comes first. The other must then make up Σd with one of those.
    first, (graph, origin, wanted) = (openings, endings) if total >= 0 else (endings, openings)
    if not add(*first):
        return None
    sums, which = np.unique(total - pieces.sums[: count[0]], return_inverse=True)
    budgets = np.full(len(sums) + 1, -math.inf)
    np.maximum.at(budgets, which, gap - pieces.costs[: count[0]])
    wanted = wanted._replace(sums=np.append(sums, 2**62), budgets=budgets)
    middle = int(count[0])
    if not add(graph, origin, wanted):
        return None
    own = slice(middle, count[0])
    room_left = budgets[np.searchsorted(sums, pieces.sums[own])] - pieces.costs[own]
    if not add(to_ground, 0, _Wanted(0, _NO_JOB, room_left.max(initial=-1.0), *no_sums)):
        return None
    starts = pieces.starts[: count[0] + 1]
    return Pieces(
        starts, pieces.kinds[: starts[-1]], pieces.costs[: count[0]], pieces.sums[: count[0]]
    )


@hot_kernel
def _list_pieces(
    graph: _Graph,
    steps: Ints,
    wanted: _Wanted,
    path: _Trail,
    depth: int,
    pieces: Pieces,
    count: Ints,
) -> int:
    """Go on listing paths. The new depth is −1 at the end, and −2 if there is no more room."""
    trail, spent, left, visited = path
    goal, marker, budget, sums, budgets = wanted
    for _ in range(_WORK_PER_SLICE):
        node, arc = trail[depth, 0], trail[depth, 1]
        if arc == graph.first_arcs[node + 1] or spent[depth] + graph.to_goal[arc] > budget:
            depth -= 1
            if depth < 0:
                break
            visited[node] = False
            kind = graph.kinds[trail[depth, 1] - 1]
            if kind != _NO_JOB:
                left[kind] += 1
            continue
        trail[depth, 1] += 1
        head, kind = graph.heads[arc], graph.kinds[arc]
        if kind != _NO_JOB and left[kind] == 0:
            continue
        if head == goal:
            at = pieces.starts[count[0]]
            if count[0] == len(pieces.costs) or at + depth + 2 > len(pieces.kinds):
                return -2
            total, cost, place = 0, spent[depth] + graph.costs[arc], 0
            for index in range(-1, depth + 1):
                pieces.kinds[at] = graph.kinds[trail[index, 1] - 1] if index >= 0 else marker
                total += steps[pieces.kinds[at]]
                at += pieces.kinds[at] != _NO_JOB
            while place < len(sums) and sums[place] < total:
                place += 1
            if len(sums) and (sums[place] != total or cost > budgets[place]):
                continue
            pieces.costs[count[0]], pieces.sums[count[0]] = cost, total
            count[0] += 1
            pieces.starts[count[0]] = at
        elif not visited[head]:
            visited[head] = True
            if kind != _NO_JOB:
                left[kind] -= 1
            depth += 1
            trail[depth, 0], trail[depth, 1] = head, graph.first_arcs[head]
            spent[depth] = spent[depth - 1] + graph.costs[arc]
    return depth
