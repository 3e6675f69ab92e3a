"""The flow LP by an interior-point method, for a wide range of times.

There the simplex method's bases are dense, and HiGHS's interior-point solvers need a second for a
tenth of the items. This is Mehrotra's predictor-corrector method. No item has two types, so the
types drop out of its normal equations, and what is left is dense, with about a row per level.
"""

from collections.abc import Iterator

import numpy as np
from scipy.linalg import blas, lapack
from scipy.sparse import csc_array, eye_array, hstack

from noidle.arrays import Floats, Ints
from noidle.context import Context
from noidle.equal_first.levels.flow_model import FlowModel, keys_of
from noidle.equal_first.levels.network import Items, Network, joined
from noidle.equal_first.levels.pricing import Relaxed, attractive_items, items_near_usual
from noidle.runtime.jit import kernel

_MOST_ITERATIONS, _MOST_ROWS = 120, 6000
_CAUTION = 0.95  # the share of the way to the boundary that a step goes
_RAMP_ROWS = 600  # a long ramp starts with about this many slots open to change
_SECONDS_PER_ITEM = 1.5e-6  # to build the matrix
_FLOPS = 1e10  # per second, to guess whether the first iteration fits in the time left


def fits(network: Network, context: Context) -> bool:
    rows = len(network.levels) + len(network.steps)
    return rows <= _MOST_ROWS and context.affords(16 * rows**2 + 500 * len(network.landings))


def seconds_needed(network: Network) -> float:
    """A rough guess at the time that `rounds` takes."""
    levels, types = len(network.levels), len(network.steps)
    per_iteration = levels**2 * (types / 4 + levels / 5) + 2000 * len(network.landings)
    return 30 * per_iteration / _FLOPS


def first_items(network: Network) -> Items:
    parts = [network.band]
    for ramp in network.ramps:
        types = 1 + int(np.searchsorted(ramp.last_slots, ramp.usual_length))
        reach = _RAMP_ROWS if 2 * ramp.usual_length < _RAMP_ROWS else max(_RAMP_ROWS // types, 3)
        parts.append(items_near_usual(network, ramp, reach, stretch=3))
    return joined(*parts)


def rounds(network: Network, context: Context, gap: float = 0.005) -> Iterator[Relaxed]:
    """Solutions over more and more items. Unless it is stopped, the last is optimal over all."""
    items = first_items(network)
    while relaxed := solve(network, items, network.counts, gap, context):
        yield relaxed
        attractive = attractive_items(network, relaxed.items, relaxed.duals, most=0)
        if np.isin(keys_of(attractive), keys_of(relaxed.items)).all():
            break
        items = joined(relaxed.items, attractive)


def solve(
    network: Network, items: Items, counts: Ints, gap: float, context: Context
) -> Relaxed | None:
    """The LP for these numbers of jobs, to within `gap`, or as far as the limits allow."""
    if context.should_stop() or context.remaining < _SECONDS_PER_ITEM * len(items.part):
        return None
    model, types = FlowModel(network), len(counts)
    items = model.completed(items)
    costs, lower, matrix = model.columns(items)
    wanted = model.right_hand_side() - matrix @ lower
    wanted[:types] -= network.counts - counts
    rows = np.flatnonzero(np.bincount(matrix.indices, minlength=model.rows) | (wanted != 0))
    types = int(np.searchsorted(rows, types))
    penalty = 20.0 * len(network.levels)
    if not (found := minimise(costs, matrix[rows], wanted[rows], types, penalty, gap, context)):
        return None
    row_duals = np.zeros(model.rows)
    row_duals[rows] = found[1]
    return Relaxed(items, found[0], model.duals(row_duals))


def minimise(
    costs: Floats,
    matrix: csc_array,
    wanted: Floats,
    types: int,
    penalty: float,
    gap: float,
    context: Context,
) -> tuple[Floats, Floats] | None:
    """The flow x and the duals of: minimise costs·x with matrix·x = wanted and x ≥ 0.

    The first rows count the `types`. They may be missed at a `penalty`, so any columns will do.
    """
    from threadpoolctl import threadpool_limits

    if not context.affords(16 * len(wanted) ** 2 + 300 * len(costs)):
        return None
    misses = eye_array(len(wanted), types, format="csc")
    equations = _Equations(csc_array(hstack([matrix, misses, -misses], format="csc")), types)
    with threadpool_limits(1, "blas"):
        found = _optimum(equations, wanted, np.append(costs, [penalty] * 2 * types), gap, context)
    return found and (found[0][: len(costs)], found[1])


class _Equations:
    """Solves A·diag(weights)·Aᵀ·y = r. The first rows of A are types; no column has two."""

    def __init__(self, matrix: csc_array, types: int) -> None:
        matrix.sort_indices()
        self.matrix, self.transposed, self._types = matrix, matrix.T, types
        self._entries = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data
        others = matrix.shape[0] - types
        self._mixed, self._dense = np.empty((types, others)), np.empty((others, others))
        self.flops = others**2 * (types + others / 3) + 500 * matrix.nnz

    def factor(self, weights: Floats) -> bool:
        for damping in (1e-13, 1e-10, 1e-7):  # the rows of the levels add up to 0
            diagonal = np.full(self._types, 1e-30)
            self._mixed[:], self._dense[:] = 0, 0
            _add_products(*self._entries, weights, diagonal, self._mixed, self._dense)
            self._dense.flat[:: len(self._dense) + 1] *= 1 + damping
            self._dense.flat[:: len(self._dense) + 1] += damping
            self._roots = np.sqrt(diagonal)
            self._mixed /= self._roots[:, None]
            rest = blas.dsyrk(-1.0, self._mixed.T, 1.0, self._dense.T, lower=1, overwrite_c=1)
            self._factor, failed = lapack.dpotrf(rest, lower=1, overwrite_a=1, clean=0)
            if not failed:
                return True
        return False

    def solve(self, right: Floats) -> Floats:
        first = right[: self._types] / self._roots
        rest, _ = lapack.dpotrs(self._factor, right[self._types :] - first @ self._mixed, lower=1)
        return np.append((first - self._mixed @ rest) / self._roots, rest)


def _optimum(
    equations: _Equations, wanted: Floats, costs: Floats, gap: float, context: Context
) -> tuple[Floats, Floats] | None:
    matrix, transposed = equations.matrix, equations.transposed
    slack = np.maximum(costs, 0) + np.median(np.abs(costs)) / 4 + 1
    # A start with too little flow doubles the number of iterations.
    x = (np.abs(wanted).sum() + 4 * len(wanted)) / (1 / slack).sum() / slack
    y, found, seconds = np.zeros(len(wanted)), None, equations.flops / _FLOPS
    for _ in range(_MOST_ITERATIONS):
        began = context.elapsed
        if (
            context.should_stop()
            or context.remaining < 2 * seconds
            or not equations.factor(x / slack)
        ):
            break
        missing, excess = wanted - matrix @ x, costs - transposed @ y - slack
        state = equations, x, slack, missing, excess
        dx, dy, ds, primal, dual = _direction(*state, -x)
        now = x @ slack
        centre = ((x + primal * dx) @ (slack + dual * ds) / now) ** 2 * now / len(x)
        dx, dy, ds, primal, dual = _direction(*state, (centre - dx * ds) / slack - x)
        if not np.isfinite(dy).all():
            break
        x, y, slack = (
            x + _CAUTION * primal * dx,
            y + _CAUTION * dual * dy,
            slack + _CAUTION * dual * ds,
        )
        found, seconds = (x, y), context.elapsed - began
        if x @ slack < gap:
            break
    return found


def _direction(
    equations: _Equations, x: Floats, slack: Floats, missing: Floats, excess: Floats, aim: Floats
) -> tuple[Floats, Floats, Floats, float, float]:
    """Newton's changes of x, y and the slack, and how far x and the slack can follow theirs."""
    weights = x / slack
    dy = equations.solve(missing + equations.matrix @ (weights * excess - aim))
    ds = excess - equations.transposed @ dy
    dx = aim - weights * ds
    return dx, dy, ds, _longest_step(x, dx), _longest_step(slack, ds)


@kernel
def _longest_step(values: Floats, changes: Floats) -> float:
    step = 1 / _CAUTION
    for index in range(len(values)):
        if values[index] + step * changes[index] < 0:
            step = -values[index] / changes[index]
    return step


@kernel
def _add_products(
    starts: Ints,
    rows: Ints,
    values: Floats,
    weights: Floats,
    diagonal: Floats,
    mixed: Floats,
    dense: Floats,
) -> None:
    """The upper triangle of A·diag(weights)·Aᵀ, in three blocks."""
    types = len(diagonal)
    for column in range(len(weights)):
        stop = starts[column + 1]
        for first in range(starts[column], stop):
            row, weight = rows[first], weights[column] * values[first]
            if row < types:
                diagonal[row] += weight * values[first]
                for second in range(first + 1, stop):
                    mixed[row, rows[second] - types] += weight * values[second]
            else:
                for second in range(first, stop):
                    dense[row - types, rows[second] - types] += weight * values[second]
