"""A lower bound for times so large that the network cannot have a node for every level.

Any potential on the levels gives a bound: docs/levels.md shows why. Here it is linear between the
points of a grid, and an LP chooses its values at these. A finer grid gives a better bound.
"""

import math

import numpy as np
from scipy.sparse import csc_array

from noidle.arrays import Ints
from noidle.context import Context
from noidle.equal_first.levels import interior

CELLS = (32, 64, 128, 256, 512, 1024)  # between level 0 and the largest move
_FINEST_SLOPE = 4096  # slopes are rounded to multiples of at best 1 / this
_BYTES_PER_ARC, _SECONDS_PER_ARC, _MOST_ARCS = 500, 4e-6, 3_000_000


class CoarseLp:
    """The walk is closed by a *jump* from its end to its start, which counts as one more type."""

    def __init__(self, steps: Ints, counts: Ints, cells: int) -> None:
        total, self._span = int(steps @ counts), max(int(np.abs(steps).max()), 1)
        self._steps, self._counts = np.append(steps, -total), np.append(counts, 1)
        self._top = abs(total) + 2 * self._span
        below = np.linspace(-self._span, -1, cells // 8)
        ramps = np.linspace(self._span, self._top, cells // 2)
        points = np.concatenate([below, np.linspace(0, self._span, cells), ramps])
        self._grid = np.unique(points.astype(np.int64))

    def seconds_needed(self, context: Context) -> float:
        """A rough guess, which is infinite if the LP is too large."""
        arcs = 2 * len(self._grid) * len(self._steps)
        size = _BYTES_PER_ARC * arcs + 16 * len(self._grid) ** 2
        if arcs > _MOST_ARCS or not context.affords(size):
            return math.inf
        return _SECONDS_PER_ARC * arcs * (1 + len(self._grid) / 1500)

    def bound(self, context: Context) -> float:
        """On the cost of any walk. It is worked out in integers, also if the LP was stopped."""
        grid, types, unit = self._grid, len(self._steps), self._span / 1000
        kinds, starts, landings = self._arcs()
        costs = np.where(kinds < types - 1, landings, 0)
        wanted, penalty = np.append(self._counts, np.zeros(len(grid))), 10 * self._top / unit
        matrix = self._matrix(kinds, starts, landings)
        if not (
            found := interior.minimise(costs / unit, matrix, wanted, types, penalty, 1, context)
        ):
            return -math.inf

        real_slopes = unit * np.diff(found[1][types:]) / np.diff(grid)
        most = 8.0 * self._top * (np.abs(real_slopes).max() + 1)  # above every number below
        if not (scale := int(min(_FINEST_SLOPE, 2**62 / most))):
            return -math.inf
        slopes = np.rint(scale * real_slopes).astype(np.int64)
        at_points = np.append(0, (slopes * np.diff(grid)).cumsum())
        reduced = scale * costs
        for levels, sign in (starts, 1), (landings, -1):
            cells = self._cells_of(levels)
            reduced += sign * (at_points[cells] + slopes[cells] * (levels - grid[cells]))
        prices = np.minimum.reduceat(reduced, kinds.searchsorted(np.arange(types)))
        paid: int = sum(map(int.__mul__, prices.tolist(), self._counts.tolist()))
        return -(-paid // scale)

    def _arcs(self) -> tuple[Ints, Ints, Ints]:
        """Types, starts and landings, of which one is on the grid.

        Between these a type's reduced cost is linear, and above them it does not fall. So one of
        them has its least reduced cost.
        """
        steps = self._steps[:, None]
        starts = np.hstack([self._grid + 0 * steps, self._grid - steps])
        allowed = starts >= 0
        allowed[-1] = (starts[-1] >= self._grid[0]) & (starts[-1] + steps[-1] >= 0)
        return allowed.nonzero()[0], starts[allowed], (starts + steps)[allowed]

    def _matrix(self, kinds: Ints, starts: Ints, landings: Ints) -> csc_array:
        """A row per type and per point. The flow at a level is shared by the points around it."""
        grid, types = self._grid, len(self._steps)
        rows, values = [kinds], [np.ones(len(kinds))]
        for levels, sign in (starts, -1), (landings, 1):
            cells = self._cells_of(levels)
            share = (levels - grid[cells]) / np.diff(grid)[cells]
            rows += [types + cells, types + cells + 1]
            values += [sign * (1 - share), sign * share]
        places = np.concatenate(rows), np.tile(np.arange(len(kinds)), len(rows))
        matrix = csc_array((np.concatenate(values), places))
        matrix.eliminate_zeros()
        return matrix

    def _cells_of(self, levels: Ints) -> Ints:
        """The last cell goes on for ever."""
        return (self._grid.searchsorted(levels, side="right") - 1).clip(max=len(self._grid) - 2)
