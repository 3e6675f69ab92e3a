"""Bound L (Section 5.2.3) by the general LP solver HiGHS, for the parameter `lp: highs`.

The LP sees the assignment x only through the step that each open position receives, a convex
combination of permutations of the free steps. The same set has a form in which the steps appear
only in bounds: cut the sorted steps into horizontal layers, and spread each layer over the
positions, at most its thickness on any one. So one model serves all subproblems with the same
n_A and n_B, and each solve starts from a basis that is still dual feasible.

HiGHS supplies only prices for the feasibility rows. The bound is recomputed from them in integers,
so no tolerance can make it invalid. The matrix is that of a network, which makes the prices whole
numbers and the recomputed bound the LP's value.
"""

from typing import Any

import highspy
import numpy as np

from noidle import highs
from noidle.arrays import Floats, Ints
from noidle.equal_first.search.lp_memo import (
    FIRST_STEP,
    OPEN_LEFT,
    OPEN_RIGHT,
    SLACK_LEFT,
    SLACK_RIGHT,
)
from noidle.runtime.jit import kernel


class HighsLp:
    """Answers the requests of an LpMemo."""

    def __init__(self) -> None:
        self.solves = 0
        self._models: dict[tuple[int, int], _Model] = {}

    def gain(self, request: Ints) -> int:
        """The LP bound less the simple bound."""
        shape = request.item(OPEN_RIGHT), request.item(OPEN_LEFT)
        if shape not in self._models:
            self._models[shape] = _Model(*shape)
        self.solves += 1
        return self._models[shape].gain(request)


class _Model:
    """Columns go by layer, then by place. Place s is where σ puts the free job of rank s."""

    def __init__(self, open_right: int, open_left: int) -> None:
        free = open_right + open_left
        outward_right = np.tri(max(open_right - 1, 0), free, dtype=np.int64)  # (5.6)
        outward_left = -np.tri(open_left, free, dtype=np.int64)[:, ::-1]  # (5.5)
        self._sides = np.vstack([outward_right, outward_left])
        layers = np.kron(np.eye(free - 1), np.ones(free))
        matrix = np.vstack([np.tile(self._sides, free - 1), layers])
        self._highs = highs.new_model(
            costs=np.tile(-np.arange(free), free - 1),
            matrix=matrix,
            rows=(0.0, 0.0),
            solver="simplex",
            presolve="off",
            simplex_scale_strategy=0,
        )
        height, width = matrix.shape
        self._rows, self._column_upper = np.full((2, height), highspy.kHighsInf), np.zeros(width)
        # The arguments for HiGHS are made once. They share their memory with the arrays above.
        self._row_bounds = height, np.arange(height, dtype=np.int32), *self._rows
        columns = np.arange(width, dtype=np.int32)
        self._column_bounds = width, columns, np.zeros(width), self._column_upper

    def gain(self, request: Ints) -> int:
        solver: Any = self._highs  # highspy's stubs lack changeRowsBounds
        _write_bounds(request, self._sides, self._rows, self._column_upper)
        highs.checked(solver.changeRowsBounds(*self._row_bounds))
        highs.checked(solver.changeColsBounds(*self._column_bounds))
        highs.run(solver)
        return _gain_from_prices(request, self._sides, np.array(solver.getSolution().row_dual))


@kernel
def _slack_of_row(request: Ints, row: int) -> int:
    slack: int = request[SLACK_RIGHT if row < request[OPEN_RIGHT] - 1 else SLACK_LEFT]
    return slack


@kernel
def _write_bounds(request: Ints, sides: Ints, rows: Floats, column_upper: Floats) -> None:
    free = sides.shape[1]
    steps = request[FIRST_STEP : FIRST_STEP + free]
    # HiGHS's tolerances are absolute; the prices do not depend on the unit.
    unit = max((steps[-1] - steps[0]) / 1e4, 1.0)
    for row in range(len(sides)):
        rows[0, row] = (-_slack_of_row(request, row) - steps[0] * sides[row].sum()) / unit
    for layer in range(free - 1):
        thickness = (steps[layer + 1] - steps[layer]) / unit
        column_upper[layer * free : (layer + 1) * free] = thickness
        rows[0, len(sides) + layer] = rows[1, len(sides) + layer] = thickness * (free - 1 - layer)


@kernel
def _gain_from_prices(request: Ints, sides: Ints, duals: Floats) -> int:
    """The Lagrangian bound: with the rows priced in, the best assignment is found by sorting."""
    free = sides.shape[1]
    weights = -np.arange(free)
    gain = 0
    for row in range(len(sides)):
        # Any price from 0 up is valid. The cap rules out overflow.
        price = round(min(duals[row], 4.0 * free)) if duals[row] > 0 else 0
        gain -= price * _slack_of_row(request, row)
        for place in range(free):
            weights[place] -= price * sides[row, place]
    for rank in range(free):
        heaviest = rank + np.argmax(weights[rank:])
        gain += (weights[heaviest] + rank) * request[FIRST_STEP + rank]
        weights[heaviest] = weights[rank]
    return max(gain, 0)
