"""A shortlist as a graph in which a walk's end lies exactly Σd above its start.

The network's ramps do not know their heights, so its LP can mix ends of which no two belong to one
walk. Here a ramp has a node for each slot and height. A *jump* from the end back to the start
closes the walk to a ring, and exists only between heights that are Σd apart. With few jobs the
graph is small, and its own LP has a far better bound.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from noidle.arrays import Flags, Floats, Ints
from noidle.context import Context
from noidle.equal_first.levels import interior
from noidle.equal_first.levels.network import BAND, Items, Network, Ramp
from noidle.equal_first.levels.pricing import Duals, PricedRamp, band_costs
from noidle.equal_first.levels.shortlist import (
    ROUNDING,
    distances,
    items_within,
    without_negative_costs,
)

NO_JOB, JUMP = -2, -1
_PENALTY = 1000.0
_MOST_ERROR = 1e-4  # of a walk's reduced cost, in one LP


class Ring(NamedTuple):
    """Its arcs. Node 0 is level 0. A walk's reduced costs add up to its excess over some bound."""

    tails: Ints
    heads: Ints
    kinds: Ints  # a type, `NO_JOB` or `JUMP`
    costs: Floats

    @property
    def nodes(self) -> int:
        return 1 + int(max(self.tails.max(initial=0), self.heads.max(initial=0)))

    def at(self, chosen: Flags | Ints) -> "Ring":
        return Ring(self.tails[chosen], self.heads[chosen], self.kinds[chosen], self.costs[chosen])

    def reversed(self) -> "Ring":
        return self._replace(tails=self.heads, heads=self.tails)

    def to_ground(self) -> Floats:
        """Per node, the least cost of a path to level 0."""
        at_first = np.append(0, np.full(self.nodes - 1, math.inf))
        return distances(self.heads, self.tails, self.costs, at_first)

    def within(self, gap: float) -> "Ring":
        """The arcs on a cycle through level 0 that costs at most `gap`, with nodes renumbered."""
        around = self.reversed().to_ground()[self.tails] + self.costs + self.to_ground()[self.heads]
        return _numbered(self.at(around <= gap + ROUNDING))


def new_ring(network: Network, duals: Duals, gap: float) -> Ring:
    """It holds every optimal walk that exceeds the multipliers' bound by at most `gap`."""
    items, duals = items_within(gap, network, duals), without_negative_costs(network, duals)
    own = items.at(items.part == BAND)
    landings, climb = own.where + network.steps[own.what], network.ramps[1]
    band = Ring(own.where, landings, own.what, band_costs(network, duals, own).clip(0))
    priced = [PricedRamp(network, ramp, duals) for ramp in network.ramps]
    band.costs[landings < 0] += priced[1].below_ground - priced[1].least
    band.heads[landings < 0] = _node(climb, 0, landings[landings < 0])
    parts = [band]
    for ramp, prices in zip(network.ramps, priced, strict=True):
        outward = _outward(network, ramp, prices, items, gap + ROUNDING)
        parts += [arcs if ramp is climb else arcs.reversed() for arcs in outward]
    heads = np.concatenate([arcs.heads for arcs in parts])
    ends = np.unique(heads[np.abs(heads - _node(climb, 0, 0)) < 2**31])
    heights = ends - _node(climb, 0, network.steps @ network.counts)
    starts = _node(network.ramps[0], 0, heights)
    parts.append(Ring(ends, starts, np.full(len(ends), JUMP), np.zeros(len(ends))))
    return _numbered(Ring(*map(np.concatenate, zip(*parts, strict=True)))).within(gap)


def repriced(ring: Ring, counts: Ints, context: Context) -> tuple[Ring, float, Floats] | None:
    """Solve its LP: the ring with the new reduced costs, the rise of the bound, and the flow.

    It gives None if the LP was not solved accurately, as when time ran out.
    """
    nodes, types, arcs = ring.nodes, len(counts) + 1, np.arange(len(ring.costs))
    counted = arcs[ring.kinds != NO_JOB]  # the jump is the last type
    rows = np.concatenate([ring.kinds[counted] % types, types + ring.heads, types + ring.tails])
    entries = np.repeat([1.0, 1.0, -1.0], [len(counted), len(arcs), len(arcs)])
    columns = np.concatenate([counted, arcs, arcs])
    matrix = csc_array((entries, (rows, columns)), (types + nodes, len(arcs)))
    wanted = np.concatenate([counts, [1], np.zeros(nodes)])
    if not (found := interior.minimise(ring.costs, matrix, wanted, types, _PENALTY, 0.02, context)):
        return None
    flow, duals = found
    costs = ring.costs - matrix.T @ duals
    if -costs.min() * (counts.sum() + 3) > _MOST_ERROR:
        return None
    return ring._replace(costs=costs.clip(0)), float(wanted @ duals), flow


def _node(ramp: Ramp, slots: Ints | int, heights: Ints | int) -> Ints:
    """A number for the place in a ramp that has so many slots outside it. Levels have their own."""
    return np.asarray(((2 * slots + ramp.part) << 32) + heights)


def _outward(
    network: Network, ramp: Ramp, priced: PricedRamp, items: Items, gap: float
) -> list[Ring]:
    """The arcs of a ramp, which lead from its feet to its outer ends."""
    ends, changes = items.at(items.part == ramp.end), items.at(items.part == ramp.part)
    heights, spent, arcs = np.zeros(0, dtype=np.int64), np.zeros(0), []
    for slot in range(ends.what.max(initial=-1), -1, -1):
        feet = ends.where[ends.what == slot]
        costs = priced.end_costs(np.full(len(network.levels), slot))[feet] - priced.least
        arcs.append(Ring(feet, _node(ramp, slot, feet), np.full(len(feet), NO_JOB), costs.clip(0)))
        if slot == 0:
            break
        heights, spent = np.append(heights, feet), np.append(spent, costs)
        by_cost = spent.argsort()
        heights, cheapest = np.unique(heights[by_cost], return_index=True)
        spent = spent[by_cost[cheapest]]
        kinds = np.append(ramp.usual[slot], changes.what[changes.where == slot])
        costs = priced.excess(np.full(len(kinds), slot), kinds).clip(0)
        place, job = np.nonzero(spent[:, None] + costs <= gap)
        tails = _node(ramp, slot, heights[place])
        heights, spent = (
            heights[place] + np.abs(network.steps[kinds[job]]),
            spent[place] + costs[job],
        )
        arcs.append(Ring(tails, _node(ramp, slot - 1, heights), kinds[job], costs[job]))
    return arcs


def _numbered(ring: Ring) -> Ring:
    nodes = np.unique(np.concatenate([[0], ring.tails, ring.heads]))
    return ring._replace(tails=nodes.searchsorted(ring.tails), heads=nodes.searchsorted(ring.heads))
