"""The flow LP by HiGHS's simplex method, over a few items to which the attractive ones are added.

This is the fast way for a narrow range of times, and for solving again after a small change.
Nothing here needs to be exact: `checker` makes a valid bound of any multipliers.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from noidle import highs
from noidle.arrays import Floats, Ints
from noidle.context import Context
from noidle.equal_first.levels.flow_model import FlowModel, keys_of
from noidle.equal_first.levels.network import BAND, Items, Network, joined, new_items
from noidle.equal_first.levels.pricing import (
    Count,
    Relaxed,
    attractive_items,
    items_near_usual,
    lowest,
)

# New columns leave the basis feasible for the first, and new limits for the second.
_PRIMAL_SIMPLEX, _DUAL_SIMPLEX = 4, 1
_ITEMS_PER_ROW = 4

Limits = Mapping[Count, tuple[float, float]]


class GrowingLp:
    """A type's count or a limit may be missed, at a penalty.

    That keeps the LP feasible with few items, and holds the prices near their start.
    """

    def __init__(self, network: Network, items: Items | None = None) -> None:
        self.network, self._model = network, FlowModel(network)
        self._items = new_items(BAND, np.zeros(0, dtype=np.int64), 0)
        self._columns = self._misses = np.zeros(0, dtype=np.int32)
        self._lower = self._values = np.zeros(0)
        self._penalty = float(2 * len(network.levels))
        self._rows: dict[Count, int] = {}
        self._limits: Limits = {}
        wanted = self._model.right_hand_side()
        self._highs = highs.new_model(
            costs=(), matrix=csc_array((len(wanted), 0)), rows=(wanted, wanted), presolve="off"
        )
        self._allow_misses(np.arange(len(network.steps)))
        self._add(items or _first_items(network))

    def rounds(self, context: Context) -> Iterator[Relaxed]:
        """Solutions over more and more items. Unless stopped, the last is optimal over all."""
        while self.solve(context) < math.inf:
            yield (relaxed := self._solution())
            most = _ITEMS_PER_ROW * self._model.rows
            attractive = attractive_items(self.network, self._items, relaxed.duals, most)
            if not (self._add(attractive) or self._raise_penalty()):
                break

    def solve(self, context: Context) -> float:
        """The least cost over the present items, or inf if HiGHS stopped."""
        if not highs.run_lp(self._highs, context):
            return math.inf
        return self._model.constant + float(self._highs.getObjectiveValue())

    def limit(self, limits: Limits) -> None:
        """Hold these counts between a least and a most, and no others."""
        for count in self._limits.keys() - limits.keys():
            highs.checked(self._highs.changeRowBounds(self._rows[count], -math.inf, math.inf))
        for count, (least, most) in limits.items():
            if count not in self._rows:
                self._add_row(count)
            usual = self._model.usual_count(count)
            highs.checked(
                self._highs.changeRowBounds(self._rows[count], least - usual, most - usual)
            )
        self._limits = limits
        highs.checked(self._highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX))

    def forget_counts(self, limits: Limits) -> None:
        """Drop the rows of all counts but these, which would slow every later solve."""
        self.limit(limits)
        highs.run(self._highs)
        dropped = np.array(
            [row for count, row in self._rows.items() if count not in limits], dtype=np.int32
        )
        highs.checked(self._highs.deleteRows(len(dropped), dropped))
        self._rows = {
            c: row - int(np.searchsorted(dropped, row))
            for c, row in self._rows.items()
            if c in limits
        }
        self._model.drop_rows(dropped.astype(np.int64))

    @property
    def counts_tried(self) -> int:
        return len(self._rows)

    def _solution(self) -> Relaxed:
        solution = self._highs.getSolution()
        self._values, row_duals = np.array(solution.col_value), np.array(solution.row_dual)
        charges = [(count, -row_duals[self._rows[count]]) for count in self._limits]
        duals = replace(self._model.duals(row_duals), charges=[c for c in charges if c[1]])
        return Relaxed(self._items, self._values[self._columns] - self._lower, duals)

    def _add(self, items: Items) -> bool:
        """Add those that are new, and say whether there were any."""
        known = keys_of(self._items)
        if np.isin(keys_of(items), known).all():
            return False
        items = self._model.completed(items)
        items = items.at(~np.isin(keys_of(items), known, assume_unique=True))
        costs, lower, matrix = self._model.columns(items)
        if self._rows:
            held = np.array([count.holds(items, self.network) for count in self._rows])
            which, column = np.nonzero(held)
            rows = np.array(list(self._rows.values()))[which]
            matrix = matrix + csc_array((np.ones(len(rows)), (rows, column)), matrix.shape)
        self._columns = np.append(self._columns, self._add_columns(costs, lower, matrix))
        self._items, self._lower = joined(self._items, items), np.append(self._lower, lower)
        highs.checked(self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX))
        return True

    def _add_row(self, count: Count) -> None:
        columns = self._columns[count.holds(self._items, self.network)]
        highs.checked(self._highs.addRow(0, 0, len(columns), columns, np.ones(len(columns))))
        self._rows[count] = row = self._model.rows
        self._model.rows += 1
        self._allow_misses(np.array([row]))

    def _add_columns(self, costs: Floats, lower: Floats, matrix: csc_array) -> NDArray[np.int32]:
        columns = np.arange(len(costs), dtype=np.int32) + self._highs.getNumCol()
        highs.add_columns(self._highs, costs, matrix)
        shifted = columns[lower < 0]
        bounds = np.full(len(shifted), -1.0), np.full(len(shifted), math.inf)
        highs.checked(self._highs.changeColsBounds(len(shifted), shifted, *bounds))
        return columns

    def _allow_misses(self, rows: Ints) -> None:
        size = 2 * len(rows)
        entries = np.repeat([1.0, -1.0], len(rows)), np.tile(rows, 2), np.arange(size + 1)
        matrix = csc_array(entries, (self._model.rows, size))
        columns = self._add_columns(np.full(size, self._penalty), np.zeros(size), matrix)
        self._misses = np.append(self._misses, columns)

    def _raise_penalty(self) -> bool:
        """Raise the penalty if a row is still missed, and say whether it was raised."""
        ceiling = (int(self.network.counts.sum()) + 4) * len(self.network.levels)
        if self._values[self._misses].sum() < 1e-7 or self._penalty > ceiling:
            return False
        self._penalty *= 8
        costs = np.full(len(self._misses), self._penalty)
        highs.checked(self._highs.changeColsCost(len(costs), self._misses, costs))
        return True


def _first_items(network: Network) -> Items:
    """The band's items nearest level 0, and the ramps' items near the usual ramps."""
    height = np.abs(np.minimum(network.band.where, network.landings))
    most = _ITEMS_PER_ROW * (len(network.levels) + len(network.steps))
    ramps = (items_near_usual(network, ramp, reach=2, stretch=1) for ramp in network.ramps)
    return joined(network.band.at(lowest(height, most)), *ramps)
