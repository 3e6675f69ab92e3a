"""What each item of the network is worth under given multipliers.

An item's *reduced cost* is how much a walk that uses it must exceed the multipliers' bound. It is
computed in floating point, to choose items. Bounds come from `checker`, in integers.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from noidle.arrays import Flags, Floats, Ints
from noidle.equal_first.levels.network import BAND, ENTRY, Items, Network, Ramp, joined, new_items
from noidle.runtime.jit import kernel

_TOLERANCE = 1e-6
_REACH = 8  # how many slots beyond those of the LP may join it in one round
_NEAR_BEST, _MOST_FEET = 3, 10  # ramps this near the best join the LP too, which saves rounds


class Count(NamedTuple):
    """The number of a walk's items of one part that lie within these levels and steps.

    A slot has no level, and the end of a ramp has no step.
    """

    part: int
    levels: tuple[int, int]
    steps: tuple[int, int]

    def holds(self, items: Items, network: Network) -> Flags:
        within = items.part == self.part
        if self.part == BAND or self.part >= ENTRY:
            within &= (self.levels[0] <= items.where) & (items.where <= self.levels[1])
        if self.part < ENTRY:
            first, stop = np.searchsorted(network.steps, [self.steps[0], self.steps[1] + 1])
            within &= (first <= items.what) & (items.what < stop)
        return np.asarray(within)


@dataclass(frozen=True)
class Duals:
    """A price per type, a potential per level, and a charge on each item of some counts."""

    prices: Floats
    potentials: Floats
    charges: Sequence[tuple[Count, float]] = ()

    def charged(self, items: Items, network: Network) -> Floats:
        """The charges on items that are all of one part."""
        own = (each for each in self.charges if len(items.part) and each[0].part == items.part[0])
        return np.asarray(sum(charge * count.holds(items, network) for count, charge in own))


class Relaxed(NamedTuple):
    """A solution of the flow LP. Slots without an item hold what the usual ramp has there."""

    items: Items
    flow: Floats
    duals: Duals


def band_costs(network: Network, duals: Duals, chosen: Items | None = None) -> Floats:
    """The reduced costs of all items of the band, or of the chosen ones."""
    band, landings = network.band, network.landings
    if chosen:
        band, landings = chosen, np.maximum(chosen.where + network.steps[chosen.what], -1)
    costs = (duals.potentials[:-1] + network.levels)[band.where]
    costs -= duals.potentials[landings]
    costs -= (duals.prices - network.steps)[band.what]
    return np.asarray(costs + duals.charged(band, network))


def attractive_items(network: Network, known: Items, duals: Duals, most: int) -> Items:
    """The band's items of the most negative reduced cost, and the items of the best ramps."""
    costs = band_costs(network, duals)
    negative = np.flatnonzero(costs < -_TOLERANCE)
    parts = [network.band.at(negative[lowest(costs[negative], most)])]
    for ramp in network.ramps:
        priced = PricedRamp(network, ramp, duals)
        lengths = np.append(known.what[known.part == ramp.end], ramp.usual_length)
        best = priced.best_lengths.clip(lengths.min() - _REACH, lengths.max() + _REACH)
        best = priced.nearest(best)
        costs = priced.end_costs(best)
        feet = lowest(costs, _MOST_FEET)
        feet = feet[costs[feet] < costs.min() + _NEAR_BEST]
        near = np.append(known.where[known.part == ramp.part], best[feet])
        near = np.unique(np.unique(near)[:, None] - np.arange(_REACH))
        near = near[(near >= 1) & (near <= max(lengths.max(), best[feet].max()))]
        slots = near[priced.best_kinds[near] != ramp.usual[near]]
        parts.append(new_items(ramp.end, feet, best[feet]))
        parts.append(new_items(ramp.part, slots, priced.best_kinds[slots]))
    return joined(*parts)


def items_near_usual(network: Network, ramp: Ramp, reach: int, stretch: int) -> Items:
    """Each type may move `reach` slots outward, and the ramp's length may vary by `stretch`."""
    length, feet = ramp.usual_length, network.levels
    longest = min(length + stretch, len(ramp.usual) - 1)
    slots = ramp.last_slots[:-1, None] - np.arange(reach)
    if reach >= longest:
        slots = np.minimum(ramp.last_slots[:-1, None], longest) - np.arange(longest)
    line, _ = np.nonzero(near := (slots >= 1) & (slots <= longest))
    parts = [new_items(ramp.part, slots[near], ramp.kinds[line + 1])]
    for each in range(max(length - stretch, 0), longest + 1):
        parts.append(new_items(ramp.end, feet[ramp.allows(each)], each))
    return joined(*parts)


def lowest(scores: Floats | Ints, most: int) -> Ints:
    """Where the lowest scores are, the earliest among equals."""
    if most >= len(scores):
        return np.arange(len(scores))
    limit = np.partition(scores, most)[most]
    return np.append(np.flatnonzero(scores < limit), np.flatnonzero(scores == limit))[:most]


class PricedRamp:
    """The best type for each slot of a ramp, and the best length for each foot."""

    def __init__(self, network: Network, ramp: Ramp, duals: Duals) -> None:
        self._network, self._ramp = network, ramp
        any_slot = new_items(ramp.part, np.zeros_like(network.steps), range(len(network.steps)))
        self._prices = duals.prices - duals.charged(any_slot, network)
        moves = np.abs(network.steps[ramp.kinds])
        offsets = (np.minimum(network.steps, 0) - self._prices)[ramp.kinds]
        self._values = np.full(len(ramp.usual), np.inf)
        self.best_kinds = ramp.usual.copy()
        _lower_envelope(ramp.kinds, moves, offsets, ramp.last_slots, self._values, self.best_kinds)
        self._below = float(duals.potentials[-1])
        self._at_feet = ramp.sign * duals.potentials[:-1]
        self._at_feet += duals.charged(new_items(ramp.end, network.levels, 0), network)
        self.best_lengths = self.nearest(np.searchsorted(self._values[1:], -network.levels))

    def nearest(self, lengths: Ints) -> Ints:
        """Per foot, the nearest length that the ramp can have there, if it can have any."""
        ramp = self._ramp
        allowed = lengths.clip(ramp.shortest, ramp.longest)
        return np.where(ramp.shortest <= ramp.longest, allowed, ramp.usual_length)

    def end_costs(self, lengths: Ints) -> Floats:
        """Per foot, the value of the best ramp of that length, less a constant."""
        feet, usual = self._network.levels, self._ramp.usual_length
        longer = self._values[usual + 1 : lengths.max() + 1].cumsum()
        shorter = self._values[min(lengths.min(), usual) + 1 : usual + 1][::-1].cumsum()
        sums = np.concatenate([-shorter[::-1], [0], longer])
        costs = self._at_feet + feet * lengths + sums[lengths - usual + len(shorter)]
        return np.where(self._ramp.allows(lengths), costs, np.inf)

    @property
    def below_ground(self) -> float:
        """What `end_costs` would give for a walk that ends below level 0, with no climb."""
        if self._ramp.sign < 0 or self._network.steps @ self._network.counts >= 0:
            return np.inf
        return self._below

    @cached_property
    def least(self) -> float:
        return min(float(self.end_costs(self.best_lengths).min()), self.below_ground)

    def changes_within(self, gap: float, length: int) -> Items:
        """The items of the first slots, other than the usual, that are within `gap` of the best."""
        ramp, parts = self._ramp, [new_items(self._ramp.part, np.zeros(0, dtype=np.int64), 0)]
        for kind, last in zip(ramp.kinds[1:], np.minimum(ramp.last_slots, length), strict=False):
            slots = np.arange(max(last - 8, 0), last) + 1
            excess = self.excess(slots, kind)
            # The excess first falls and then rises, so look outward until it rises past the gap.
            while len(slots) < last and excess[0] <= max(gap, excess[-1] + _TOLERANCE):
                slots = np.arange(max(last - 4 * len(slots), 0), last) + 1
                excess = self.excess(slots, kind)
            parts.append(new_items(ramp.part, slots[excess <= gap], kind))
        return joined(*parts)

    def excess(self, slots: Ints, kind: Ints) -> Floats:
        costs = self._network.slot_costs(slots, kind)
        return np.asarray(costs - self._prices[kind] - self._values[slots])


@kernel
def _lower_envelope(
    kinds: Ints, moves: Ints, offsets: Floats, last_slots: Ints, values: Floats, best: Ints
) -> None:
    for line in range(len(kinds)):
        move, offset, kind = moves[line], offsets[line], kinds[line]
        # A flatter line wins from some slot on, so go inward from its last one.
        for slot in range(last_slots[line], 0, -1):
            value = slot * move + offset
            if value >= values[slot] - 1e-7:
                break
            values[slot], best[slot] = value, kind
