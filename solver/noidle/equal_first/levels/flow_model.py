"""The flow problem over a chosen set of items, as the matrix that HiGHS takes.

It has a row per type for its count, a row per level that balances its flow, a row for each ramp to
meet the band once, and a row for each slot that an item touches. Two shifts keep all numbers small
for any number of jobs. Slots count from the usual ramp, so those without an item need no row. And
costs are *reduced* by the prices and potentials under which the usual ramp is the best one.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from noidle.arrays import Floats, Ints
from noidle.equal_first.levels.network import BAND, Items, Network, new_items
from noidle.equal_first.levels.pricing import Count, Duals


class Columns(NamedTuple):
    costs: Floats
    lower: Floats  # -1 for a job of the usual ramp, which is there unless it is taken out
    matrix: csc_array


class FlowModel:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.rows = len(network.steps) + len(network.levels) + 2
        self.prices, self.potentials = _usual_prices(network)
        self.in_usual_ramps = np.zeros_like(network.counts)
        self._usual_cost = 0
        self._slot_rows = [np.full(len(ramp.usual), -1) for ramp in network.ramps]
        for ramp in network.ramps:
            slots = np.arange(1, ramp.usual_length + 1)
            self.in_usual_ramps += np.bincount(ramp.usual[slots], minlength=len(network.steps))
            self._usual_cost += int(network.slot_costs(slots, ramp.usual[slots]).sum())
        feet = network.levels
        self._end_shifts = [
            int((feet * ramp.usual_length + ramp.sign * self.potentials[feet]).min())
            for ramp in network.ramps
        ]
        # A landing below 0 is an exit with no climb, so it counts in the row of the exits.
        self.potentials = np.append(self.potentials, self._end_shifts[1])
        self.level_rows = len(network.steps) + np.append(feet, len(feet) + 1)

    @property
    def constant(self) -> int:
        """The cost of a flow less its reduced cost."""
        demand = self.network.counts - self.in_usual_ramps
        paid = sum(map(int.__mul__, self.prices.tolist(), demand.tolist()))
        return paid + self._usual_cost + sum(self._end_shifts)

    def right_hand_side(self) -> Floats:
        wanted, types = np.zeros(self.rows), len(self.network.steps)
        wanted[:types] = self.network.counts - self.in_usual_ramps
        wanted[self.level_rows[-1] - 1 :][:2] = 1
        return wanted

    def duals(self, row_duals: Floats) -> Duals:
        prices = self.prices + row_duals[: len(self.prices)]
        return Duals(prices, self.potentials + row_duals[self.level_rows])

    def usual_count(self, count: Count) -> int:
        """How many jobs of the usual ramps it counts."""
        kinds = np.arange(len(self.prices))
        ramps = [ramp for ramp in self.network.ramps if ramp.part == count.part]
        own = [ramp.sign * self.network.steps > 0 for ramp in ramps]
        held = count.holds(new_items(count.part, kinds, kinds), self.network)
        return sum(int(self.in_usual_ramps[held & each].sum()) for each in own)

    def drop_rows(self, dropped: Ints) -> None:
        """Follow the removal of rows that the caller had added. They come in ascending order."""
        self.rows -= len(dropped)
        for rows in self._slot_rows:
            rows[rows > 0] -= np.searchsorted(dropped, rows[rows > 0])

    def completed(self, items: Items) -> Items:
        """These items, and the usual job of each slot that they touch."""
        parts = [np.array(items)]
        for ramp in self.network.ramps:
            lengths = np.append(items.what[items.part == ramp.end], ramp.usual_length)
            crossed = np.arange(lengths.min() + 1, lengths.max() + 1)
            slots = np.union1d(items.where[items.part == ramp.part], crossed)
            parts.append(np.array([np.full(len(slots), ramp.part), slots, ramp.usual[slots]]))
        every = Items(*np.concatenate(parts, axis=1))
        return every.at(np.unique(keys_of(every), return_index=True)[1])

    def columns(self, items: Items) -> Columns:
        """The columns of completed items. Slots not met before get new rows."""
        network, level_rows = self.network, self.level_rows
        costs, lower = np.zeros((2, len(items.part)))
        entries: list[tuple[Ints, Ints, Ints]] = []

        def enter(rows: Ints | int, columns: Ints, values: Ints | int) -> None:
            entries.append((rows + 0 * columns, columns, values + 0 * columns))

        columns = np.flatnonzero(items.part == BAND)
        start, kind = items.where[columns], items.what[columns]
        landing = start + network.steps[kind]
        drop = self.potentials[start] - self.potentials[np.maximum(landing, -1)]
        costs[columns] = landing + drop - self.prices[kind]
        enter(kind, columns, 1)
        enter(level_rows[start], columns, -1)
        enter(level_rows[np.maximum(landing, -1)], columns, 1)

        for side, (ramp, rows) in enumerate(zip(network.ramps, self._slot_rows, strict=True)):
            columns = np.flatnonzero(items.part == ramp.part)
            slot, kind = items.where[columns], items.what[columns]
            new = np.unique(slot[rows[slot] < 0])
            rows[new] = self.rows + np.arange(len(new))
            self.rows += len(new)
            costs[columns] = self._in_slots(slot, kind) - self._in_slots(slot, ramp.usual[slot])
            lower[columns[(kind == ramp.usual[slot]) & (slot <= ramp.usual_length)]] = -1
            enter(kind, columns, 1)
            enter(rows[slot], columns, 1)

            columns = np.flatnonzero(items.part == ramp.end)
            foot, length = items.where[columns], items.what[columns]
            extra = length - ramp.usual_length
            own = np.repeat(np.arange(len(columns)), np.abs(extra))
            first = np.minimum(length, ramp.usual_length) + 1
            slot = first[own] + np.arange(len(own)) - np.searchsorted(own, own)
            signed = np.sign(extra)[own] * self._in_slots(slot, ramp.usual[slot])
            costs[columns] = foot * length + ramp.sign * self.potentials[foot]
            costs[columns] += np.bincount(own, signed, len(columns)) - self._end_shifts[side]
            enter(level_rows[foot], columns, -ramp.sign)
            enter(level_rows[-1] - 1 + side, columns, 1)
            enter(rows[slot], columns[own], -np.sign(extra)[own])

        at_rows, at_columns, values = map(np.concatenate, zip(*entries, strict=True))
        shape = self.rows, len(costs)
        return Columns(costs, lower, csc_array((values * 1.0, (at_rows, at_columns)), shape))

    def _in_slots(self, slots: Ints, kinds: Ints) -> Ints:
        return self.network.slot_costs(slots, kinds) - self.prices[kinds]


def keys_of(items: Items) -> Ints:
    """One number for each item."""
    return np.asarray(items.part << 60 | (items.where + 2**20) << 30 | items.what)


def _usual_prices(network: Network) -> tuple[Ints, Ints]:
    """Raising the ramp's foot by 1 raises all its jobs, so that is what a unit of step is worth."""
    ramp = network.ramps[int(network.steps @ network.counts >= 0)]
    slope = ramp.usual_length + 1
    prices = ramp.sign * slope * network.steps + np.maximum(network.steps, 0)
    kinds = ramp.kinds[::-1]
    heights = np.minimum(ramp.last_slots[::-1], slope)
    thickness = np.diff(np.abs(network.steps[kinds]), prepend=0)
    prices[kinds] = (thickness * heights).cumsum() + np.maximum(network.steps[kinds], 0)
    return prices, -ramp.sign * slope * network.levels
