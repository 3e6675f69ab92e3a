"""Bounds from below the waiting that one job causes by following another.

ΣCj is machine 0's own sum, plus all work on later machines, plus all waits. Let w[i, k] be the wait
of position k between machines i and i + 1, and I[i, k] the idle time of machine i in gap k, which
lies between positions k and k + 1. If job j is before that gap and job l after it, then

    w[i, k + 1] − w[i, k] = d[i] + I[i + 1, k] − I[i, k],   where d[i] = p[i + 1, j] − p[i, l].

Take any *wait multipliers* Y[i, k] from 0 to n that never fall with k, and let U = Y − (k + 1).
Multiply each equation by U[i, k] and add them up. No wait then counts more than once, so

    all waits ≥ Σ U[i, k] · d[i] + Σ (U[i − 1, k] − U[i, k]) · I[i, k].

Without idle time the last sum is 0. With it, ask that U be at least 0 and never rise with i; the
sum is then at least 0, since machine 0 is never idle. Either way it can be dropped.

That holds for each order and all multipliers, so the multipliers may depend on the order. Fix only
a low and a high multiplier for each i and k, with high[i, k] ≤ low[i, k + 1]. Then every gap can
take the multipliers in between that are best for its own two jobs, and the result is a cost for
that pair in that gap.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from noidle.arrays import Ints
from noidle.runtime.jit import hot_kernel

Numbers = NDArray[Any]  # float32 for tuning, int64 for the proof
LOW, HIGH = 0, 1
_PAIRS_PER_BLOCK = 512  # a block's gains stay in the first-level cache


class Gap(NamedTuple):
    """The times in the form that is needed here, and room to work on one gap."""

    no_idle: bool
    tails: Numbers  # [c, j]: job j's work on machines 1 to c
    heads: Numbers  # [c, l]: job l's work on machines 0 to c − 1
    chosen: Numbers  # [c, x]: the tails of the jobs that may be before the gap
    steps: Ints  # [step]: its first and last c
    heights: Numbers  # [step]
    gains: Numbers  # [c, pair]: d[0] + … + d[c − 1]; the last row is spare


def new_gap(times: Numbers, no_idle: bool) -> Gap:
    (m, n), done = times.shape, times.cumsum(axis=0)
    return Gap(
        no_idle,
        done - times[0],
        done - times,
        done - times[0],
        np.zeros((2 * m - 1, 2), dtype=np.int64),
        np.zeros(2 * m - 1, dtype=times.dtype),
        np.zeros((m + 1, max(n, _PAIRS_PER_BLOCK)), dtype=times.dtype),
    )


@hot_kernel
def split_into_steps(gap: Gap, multipliers: Numbers) -> None:
    """Write the best Σ U·d as a sum over steps of a height times the largest gain in a range.

    `multipliers[i]` has the low and the high U. With idle time, cut U into thin layers. One layer
    covers the first c machines, for some c from the number of low multipliers above it to the
    number of high ones, and gains d[0] + … + d[c − 1]. Both ends grow as the layers go down, so the
    best choices nest, and are a U again. A step is the layers between two multipliers. Without idle
    time each i chooses alone, and taking its multipliers in turn gives the same form.
    """
    pairs = len(multipliers)
    first = last = 0
    for step in range(2 * pairs):
        if first < last and (
            gap.no_idle or last == pairs or multipliers[first, LOW] >= multipliers[last, HIGH]
        ):
            multiplier = multipliers[first, LOW]
            first += 1
        else:
            multiplier = multipliers[last, HIGH]
            last += 1
        gap.heights[step] -= multiplier
        gap.heights[step + 1] = multiplier
        gap.steps[step + 1, 0], gap.steps[step + 1, 1] = first, last
    gap.heights[0] = 0  # the first step gains nothing


@hot_kernel
def choose(gap: Gap, earlier: Ints) -> None:
    for c in range(len(gap.tails)):
        for x in range(len(earlier)):
            gap.chosen[c, x] = gap.tails[c, earlier[x]]


@hot_kernel
def pair_costs(gap: Gap, width: int, later: Ints, costs: Numbers) -> None:
    """costs[y · width + x] is for job later[y] after the chosen job x."""
    rows = rows_per_block(width)
    for row in range(0, len(later), rows):
        size = fill_gains(gap, width, later[row : row + rows])
        block = costs[row * width :]
        for pair in range(size):
            block[pair] = 0
        for step in range(len(gap.steps)):
            height = gap.heights[step]
            if height != 0:
                one, other = gap.gains[gap.steps[step, 0]], gap.gains[rival_row(gap, step, size)]
                for pair in range(size):
                    block[pair] += height * max(one[pair], other[pair])


@hot_kernel
def rows_per_block(width: int) -> int:
    return max(_PAIRS_PER_BLOCK // width, 1)


@hot_kernel
def fill_gains(gap: Gap, width: int, later: Ints) -> int:
    for c in range(len(gap.tails)):
        tails = gap.chosen[c]
        for y in range(len(later)):
            gains, head = gap.gains[c, y * width :], gap.heads[c, later[y]]
            for x in range(width):
                gains[x] = tails[x] - head
    return width * len(later)


@hot_kernel
def rival_row(gap: Gap, step: int, size: int) -> int:
    """A row of `gains` that, with the step's first row, holds the step's largest gains."""
    first, last = gap.steps[step, 0], gap.steps[step, 1]
    other, spare = gap.gains[last], gap.gains[-1]
    if last - first < 2:
        return int(last)
    for pair in range(size):
        spare[pair] = other[pair]
    for c in range(first + 1, last):
        gains = gap.gains[c]
        for pair in range(size):
            spare[pair] = max(spare[pair], gains[pair])
    return len(gap.gains) - 1
