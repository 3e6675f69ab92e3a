"""Computes the gradient of a smoothed Lagrangian bound. No proof depends on this.

Each sequence gets a probability that falls as exp(−cost / temperature). A price's slope is then one
less its job's expected uses, and a multiplier's slope is the expected gain of the step below it,
less that of the step above.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Floats, Ints
from noidle.general.many_machines.lagrangian.costs import (
    HIGH,
    LOW,
    Gap,
    Numbers,
    choose,
    fill_gains,
    pair_costs,
    rival_row,
    rows_per_block,
    split_into_steps,
)
from noidle.runtime.jit import hot_kernel, kernel

_FAR = np.float32(1e30)
_RARE = np.float32(1e-12)  # keeps products clear of the slow subnormal numbers
_WHOLE = np.float32(2**29)


class Shortlists(NamedTuple):
    """Sequences that take each position's job from a shortlist."""

    jobs: Ints  # [position, x]
    entering: Numbers  # [position, x]: what the job costs there, whoever is next to it
    chances: Numbers  # [gap, y · width + x]
    rows: Numbers  # three to work in


@kernel
def weigh(gap: Gap, multipliers: Numbers, shortlists: Shortlists, temperature: float) -> None:
    """Fill in the chance of each y given x, and leave the costs of position 0 in `entering`."""
    n, width = shortlists.jobs.shape
    least, total = shortlists.rows[0], shortlists.rows[1]
    coldness = np.float32(1 / temperature)
    for k in range(n - 2, -1, -1):
        earlier, later, chances = shortlists.jobs[k], shortlists.jobs[k + 1], shortlists.chances[k]
        split_into_steps(gap, multipliers[k])
        choose(gap, earlier)
        pair_costs(gap, width, later, chances)
        for x in range(width):
            least[x], total[x] = _FAR, 0
        for y in range(width):
            row, job, onward = chances[y * width :], later[y], shortlists.entering[k + 1, y]
            for x in range(width):
                row[x] = _FAR if earlier[x] == job else row[x] + onward
                least[x] = min(least[x], row[x])
        for y in range(width):
            row = chances[y * width :]
            for x in range(width):
                row[x] = _decay((row[x] - least[x]) * coldness)
                total[x] += row[x]
        for x in range(width):
            shortlists.entering[k, x] += least[x] - least[0] - temperature * np.log(total[x])
            total[x] = np.float32(1) / total[x]
        for y in range(width):
            row = chances[y * width :]
            for x in range(width):
                row[x] *= total[x]


@kernel
def expect(
    gap: Gap, multipliers: Numbers, shortlists: Shortlists, uses: Floats, slopes: Floats
) -> None:
    """Fill in uses[position, x], and sum each multiplier's slope. `rows[0]` is for position 0."""
    n, width = shortlists.jobs.shape
    here, ahead, ones = shortlists.rows[0], shortlists.rows[1], shortlists.rows[2]
    for k in range(n):
        total = _mean_of_larger(here, ones, ones, width)
        for x in range(width):
            here[x] = here[x] / total + _RARE
            uses[k, x] = here[x]
        if k == n - 1:
            break
        for y in range(width):
            row = shortlists.chances[k, y * width :]
            for x in range(width):
                row[x] *= here[x]
            ahead[y] = _mean_of_larger(row, ones, ones, width)
        split_into_steps(gap, multipliers[k])
        _add_slopes(gap, shortlists, k, slopes)
        here, ahead = ahead, here


@hot_kernel
def _add_slopes(gap: Gap, shortlists: Shortlists, k: int, slopes: Floats) -> None:
    later, steps, width = shortlists.jobs[k + 1], gap.steps, shortlists.jobs.shape[1]
    choose(gap, shortlists.jobs[k])
    rows = rows_per_block(width)
    for row in range(0, len(later), rows):
        size = fill_gains(gap, width, later[row : row + rows])
        chances, above = shortlists.chances[k, row * width :], 0.0
        for step in range(1, len(steps)):
            one, other = gap.gains[steps[step, 0]], gap.gains[rival_row(gap, step, size)]
            below = _mean_of_larger(chances, one, other, size)
            end = 0 if steps[step, 0] > steps[step - 1, 0] else 1
            slopes[steps[step - 1, end], 2 * k + (HIGH if end else LOW)] += below - above
            above = below


@hot_kernel
def _mean_of_larger(chances: Numbers, one: Numbers, other: Numbers, size: int) -> float:
    """For entries within ±1. It adds integers, since a sum of floats would not be vectorised."""
    total = 0
    for x in range(size):
        total += int(np.int32(_WHOLE * chances[x] * max(one[x], other[x])))
    return total / float(_WHOLE)


@hot_kernel
def _decay(x: np.float32) -> np.float32:
    """About exp(−x), in a form that is vectorised."""
    power = np.float32(1) - min(x, np.float32(30)) * np.float32(1 / 256)
    for _ in range(8):
        power *= power
    return power
