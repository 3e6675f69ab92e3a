"""The few items that a walk can use if it is to come within some gap of the multipliers' bound.

An optimal flow is a path plus cycles through level 0, as a cycle that lies higher can be shifted
down. Its cost exceeds the multipliers' bound by the reduced costs of the path and of the cycles,
and none of these is negative. So each is within the gap, or the flow is not.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from noidle.arrays import Floats, Ints
from noidle.equal_first.levels.network import Items, Network, Ramp, joined, new_items
from noidle.equal_first.levels.pricing import Duals, PricedRamp, band_costs
from noidle.runtime.jit import kernel

ROUNDING = 0.02  # reduced costs are in floating point, and wrong by far less than this


class Finding(NamedTuple):
    """The best walk that a search found, if any, and a bound on the walks that it searched."""

    walk: Ints | None
    bound: float


def without_negative_costs(network: Network, duals: Duals) -> Duals:
    """Lower each price until no item of the band has a negative reduced cost, as `checker` does."""
    least = np.zeros(len(network.steps))
    np.minimum.at(least, network.band.what, band_costs(network, duals))
    return replace(duals, prices=duals.prices + least)


def items_within(gap: float, network: Network, duals: Duals) -> Items:
    """Those that an optimal walk can use if it exceeds the multipliers' bound by at most `gap`."""
    gap, duals = gap + ROUNDING, without_negative_costs(network, duals)
    costs = band_costs(network, duals).clip(0)
    near = np.flatnonzero(costs <= gap)
    starts, landings, costs = network.band.where[near], network.landings[near], costs[near]

    priced = [PricedRamp(network, ramp, duals) for ramp in network.ramps]
    entries, exits = (each.end_costs(each.best_lengths) for each in priced)
    entries, exits = np.append(entries, math.inf), np.append(exits, priced[1].below_ground)
    least_ends = priced[0].least, priced[1].least
    ground = np.append(0, np.full(len(network.levels), math.inf))
    from_entry = distances(starts, landings, costs, entries - least_ends[0])
    to_exit = distances(landings, starts, costs, exits - least_ends[1])
    from_ground = distances(starts, landings, costs, ground.copy())
    to_ground = distances(landings, starts, costs, ground)
    on_path, on_cycle = (
        from_entry[starts] + to_exit[landings],
        from_ground[starts] + to_ground[landings],
    )
    parts = [network.band.at(near[np.minimum(on_path, on_cycle) + costs <= gap])]
    for ramp, each, least, rest in zip(
        network.ramps, priced, least_ends, (to_exit, from_entry), strict=True
    ):
        parts.append(_ramp_within(gap, least + gap - rest[:-1], ramp, each))
    return joined(*parts)


def _ramp_within(gap: float, limits: Floats, ramp: Ramp, priced: PricedRamp) -> Items:
    """`limits` says per foot how much the ramp may be worth. That is convex in its length."""
    feet = np.arange(len(limits))
    parts = [new_items(ramp.end, feet[:0], 0)]
    for direction in (-1, 1):
        lengths = priced.best_lengths + (direction > 0)
        while True:
            possible = priced.nearest(lengths)
            within = (possible == lengths) & (priced.end_costs(possible) < limits)
            if not within.any():
                break
            parts.append(new_items(ramp.end, feet[within], lengths[within]))
            lengths = lengths + direction
    length = int(joined(*parts).what.max(initial=0))
    return joined(*parts, priced.changes_within(gap, length))


@kernel
def distances(tails: Ints, heads: Ints, costs: Floats, distances: Floats) -> Floats:
    """Shortest paths from levels with a head start, by Bellman and Ford. No cost is negative."""
    improved = True
    while improved:
        improved = False
        for arc in range(len(tails)):
            if distances[tails[arc]] + costs[arc] < distances[heads[arc]]:
                distances[heads[arc]], improved = distances[tails[arc]] + costs[arc], True
    return distances
