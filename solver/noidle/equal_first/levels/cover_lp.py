"""The LP bound of an exact cover, by a dual simplex method small enough to run at every node.

It has a row per type and a column per piece. A call of HiGHS would cost more than a whole solve
here, which starts from the parent node's basis. The bound is worked out afresh from the prices at
the end, so an inaccurate basis can only weaken it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noidle.arrays import Floats, Ints
from noidle.equal_first.levels.pieces import Pieces
from noidle.runtime.jit import hot_kernel

_MOST_PIVOTS = 1000  # for one node
_COLUMNS_PER_CALL = 2_000_000  # over all pivots
UNFINISHED = -1
_ZERO = 1e-6


class CoverLp(NamedTuple):
    inverses: Floats  # of the basis, per depth
    bases: Ints  # per depth and row, a piece, or −1 for none
    prices: Floats  # per depth and type
    values: Floats  # per row
    entering: Floats  # per row
    reduced: Floats  # per column
    in_pivot_row: Floats  # per column
    listed_at: Ints  # per piece, the number of the last node that listed it; at −1, this node's
    pivots: Ints  # of an unfinished node, or 0


def new_lp(rows: int, depths: int, pieces: int) -> CoverLp:
    inverses, columns = np.zeros((depths, rows, rows)), np.zeros((2, pieces))
    inverses[0] = np.eye(rows)
    bases, prices = np.full((depths, rows), -1), np.zeros((depths, rows))
    per_row, listed_at = np.zeros((2, rows)), np.zeros(pieces + 1, dtype=np.int64)
    return CoverLp(
        inverses,
        bases,
        prices,
        per_row[0],
        per_row[1],
        columns[0],
        columns[1],
        listed_at,
        np.zeros(1, dtype=np.int64),
    )


@hot_kernel
def _sum_over(pieces: Pieces, piece: int, by_type: Floats) -> float:
    total = 0.0
    for at in range(pieces.starts[piece], pieces.starts[piece + 1]):
        total += by_type[pieces.kinds[at]]
    return total


@hot_kernel
def shorten(
    lp: CoverLp, depth: int, pieces: Pieces, listed: NDArray[np.int32], left: Floats, room: float
) -> int:
    """Move to the front the listed pieces that a cover within `room` can use, and count them.

    A long list may leave this `UNFINISHED`. The same call then goes on from there.
    """
    inverse, basis, prices = lp.inverses[depth], lp.bases[depth], lp.prices[depth]
    pivots, lp.pivots[0] = lp.pivots[0], 0
    source = depth if pivots else max(depth - 1, 0)
    for row in range(len(left)):
        basis[row], prices[row] = lp.bases[source, row], lp.prices[source, row]
        lp.values[row] = 0
        for kind in range(len(left)):
            inverse[row, kind] = lp.inverses[source, row, kind]
            lp.values[row] += inverse[row, kind] * left[kind]
    lp.listed_at[-1] += 1
    bound = _bound(lp, prices, pieces, listed, left)
    for pivot in range(pivots, _MOST_PIVOTS):
        if bound > room + _ZERO:
            break
        row = _leaving_row(lp, inverse, basis)
        if row < 0:
            break
        if pivot - pivots > 4 + _COLUMNS_PER_CALL // len(listed):
            lp.pivots[0] = pivot
            return UNFINISHED
        bound += _pivot(lp, depth, row, pieces, listed, room + 1 - bound)
    bound, kept = _bound(lp, prices, pieces, listed, left), 0
    for column in range(len(listed)):
        if bound + max(lp.reduced[column], 0) <= room:
            listed[kept] = listed[column]
            kept += 1
    return kept


@hot_kernel
def _bound(
    lp: CoverLp, prices: Floats, pieces: Pieces, listed: NDArray[np.int32], left: Floats
) -> float:
    """No cover costs less than the prices of its jobs plus the least reduced cost for each job."""
    paid = jobs = least = 0.0
    for kind in range(len(left)):
        paid, jobs = paid + left[kind] * prices[kind], jobs + left[kind]
    for column in range(len(listed)):
        piece = listed[column]
        lp.reduced[column] = pieces.costs[piece] - _sum_over(pieces, piece, prices)
        least, lp.listed_at[piece] = min(least, lp.reduced[column]), lp.listed_at[-1]
    return paid + jobs * least


@hot_kernel
def _leaving_row(lp: CoverLp, inverse: Floats, basis: Ints) -> int:
    """By the steepest edge, among values that are negative or of a piece that is not listed."""
    chosen, steepest = -1, 0.0
    for row in range(len(basis)):
        value = lp.values[row]
        is_gone = basis[row] < 0 or lp.listed_at[basis[row]] != lp.listed_at[-1]
        if value < -_ZERO or (value > _ZERO and is_gone):
            length = 0.0
            for kind in range(len(basis)):
                length += inverse[row, kind] ** 2
            if value * value > steepest * length:
                chosen, steepest = row, value * value / length
    return chosen


@hot_kernel
def _pivot(
    lp: CoverLp, depth: int, row: int, pieces: Pieces, listed: NDArray[np.int32], enough: float
) -> float:
    """Bring another piece into this row, and return by how much the bound has risen."""
    inverse, prices, value = lp.inverses[depth], lp.prices[depth], lp.values[row]
    sign, chosen, least = math.copysign(1.0, value), -1, enough / abs(value)
    for column in range(len(listed)):
        lp.in_pivot_row[column] = entry = sign * _sum_over(pieces, listed[column], inverse[row])
        # Among equal ratios, the addition prefers a large entry.
        if entry > _ZERO and max(lp.reduced[column], 0) + _ZERO < least * entry:
            chosen, least = column, (max(lp.reduced[column], 0) + _ZERO) / entry
    step = least if chosen < 0 else max(lp.reduced[chosen], 0) / lp.in_pivot_row[chosen]
    for kind in range(len(prices)):
        prices[kind] += step * sign * inverse[row, kind]
    if chosen >= 0:
        for column in range(len(listed)):
            lp.reduced[column] -= step * lp.in_pivot_row[column]
        lp.bases[depth, row] = listed[chosen]
        for other in range(len(prices)):
            lp.entering[other] = _sum_over(pieces, listed[chosen], inverse[other])
        lp.values[row] /= lp.entering[row]
        for kind in range(len(prices)):
            inverse[row, kind] /= lp.entering[row]
        for other in range(len(prices)):
            target, source, factor = inverse[other], inverse[row], lp.entering[other]
            if other != row and abs(factor) > 1e-12:
                lp.values[other] -= factor * lp.values[row]
                for kind in range(len(prices)):
                    target[kind] -= factor * source[kind]
    return float(step * abs(value))
