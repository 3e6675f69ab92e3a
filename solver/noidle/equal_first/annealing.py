"""Simulated annealing for the thesis's problem, for any number of jobs and times of any size.

The walk is closed to a ring by a *jump* from its end back to its start. Its cost is then Σd plus
the levels at which the jobs start. A move exchanges two short blocks, which shifts only the levels
between them. Only near blocks are worth exchanging, but the stretches between two visits of level 0
can come in any order. So between sweeps they are sorted to bring similar jobs together.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Floats, Ints
from noidle.context import Context
from noidle.equal_first.greedy import greedy_walk
from noidle.equal_first.steps import cost_of, spliced
from noidle.runtime.jit import hot_kernel

_COOLING = 0.05  # the last temperature, as a share of the first
_WINDOW = 16  # how far apart two near blocks can be
BYTES_PER_JOB = 120
SECONDS_PER_MOVE = 2e-8  # roughly
_MOVES_PER_SWEEP_AND_JOB = 8
_FAR = 100  # an exchange over more jobs than this takes long, so it must gain something
_MOVES_PER_SLICE = 1 << 17
_QUANTILES = -np.log((np.arange(256) + 0.5) / 256)  # of the rise in cost that is accepted


class _Ring(NamedTuple):
    steps: Ints  # by job, ascending; then the jump, which counts as the last job
    jobs: Ints  # by position
    levels: Ints  # by position, and once more at the end
    positions: Ints  # by job
    by_move: Ints  # the jobs, roughly from the least move to the largest
    spare: Ints


def anneal(
    walk: Ints, moves: int, seconds: float, draw: np.random.Generator, context: Context
) -> Ints:
    """The best order of these steps met while cooling for so many moves, or seconds if sooner."""
    steps, counts = np.unique(walk, return_counts=True)
    rises, falls, times = _spare_pairs(steps, counts)
    if not 0 < len(walk) / 4 < times.sum() < len(walk) / 2:
        return _cooled(walk, moves, seconds, draw, context)
    counts[rises] -= times
    counts[falls] -= times
    rest = _cooled(
        greedy_walk(steps[counts > 0], counts[counts > 0]), moves, seconds, draw, context
    )
    pairs = np.repeat(np.column_stack([steps[rises], steps[falls]]), times, axis=0)
    return min(walk, spliced(rest, [(pairs.ravel(), 1)]), key=cost_of)


def _spare_pairs(steps: Ints, counts: Ints) -> tuple[Ints, Ints, Ints]:
    """A rise and an equal fall cost the least that they can at level 0, and need no search.

    This gives their types and how many to set aside. The largest moves, which make up Σd, stay.
    """
    total = int(steps @ counts)
    moves = np.maximum(np.sign(total) * steps, 0)
    outward = slice(None, None, -1 if total > 0 else 1)
    beyond = (moves * counts)[outward].cumsum()[outward] - moves * counts
    free = counts - np.clip((abs(total) - beyond) // np.maximum(moves, 1), 0, counts * (moves > 0))
    _, rises, falls = np.intersect1d(steps[steps > 0], -steps, True, return_indices=True)
    rises += np.count_nonzero(steps <= 0)
    return rises, falls, np.minimum(free[rises], free[falls])


def _cooled(
    walk: Ints, moves: int, seconds: float, draw: np.random.Generator, context: Context
) -> Ints:
    n, began = len(walk), context.elapsed
    if n < 2 or seconds <= 0:
        return walk
    ring = _new_ring(walk, draw)
    best, least = ring.jobs.copy(), cost_of(walk) - int(walk.sum())
    reach = float(min(ring.steps[n - 1], -ring.steps[0])) + float(np.ptp(walk)) / 8
    hottest = max(2.4 * reach * n**-0.75, 0.5 * int(np.gcd.reduce(walk)))  # by trial
    done = 0
    while not context.should_stop():
        progress = max(done / moves, (context.elapsed - began) / seconds)
        if progress >= 1:
            break
        size = min(_MOVES_PER_SLICE, moves // 32 + 1)
        numbers = (draw.bit_generator.random_raw(size) >> np.uint64(1)).view(np.int64)
        limits = hottest * _COOLING**progress * (progress < 0.97) * _QUANTILES
        least = _sweeps(ring, numbers, limits, done, _MOVES_PER_SWEEP_AND_JOB * n, best, least)
        done += size
    if _lowered_cost(ring) < least:
        best = ring.jobs
    return np.asarray(ring.steps[np.roll(best, -int(best.argmax()))[1:]])


def _new_ring(walk: Ints, draw: np.random.Generator) -> _Ring:
    by_step = walk.argsort(kind="stable")
    steps, positions = np.append(walk[by_step], -walk.sum()), np.append(by_step, len(walk))
    jobs = np.empty_like(positions)
    jobs[positions] = np.arange(len(jobs))
    by_move = (np.abs(steps) + 2 * draw.random(len(steps))).argsort()
    levels = np.append(0, steps[jobs].cumsum())
    return _Ring(steps, jobs, levels, positions, by_move, np.empty_like(jobs))


@hot_kernel
def _lowered_cost(ring: _Ring) -> int:
    """Lower the ring until a job starts at level 0, and add up the levels at which jobs start."""
    jump, lowest, total = len(ring.jobs) - 1, 2**62, 0
    for position in range(jump + 1):
        if ring.jobs[position] != jump:
            lowest = min(lowest, ring.levels[position])
    for position in range(jump + 2):
        ring.levels[position] -= lowest
        if position <= jump and ring.jobs[position] != jump:
            total += ring.levels[position]
    return total


@hot_kernel
def _sweeps(
    ring: _Ring, numbers: Ints, limits: Floats, done: int, sweep: int, best: Ints, least: int
) -> int:
    due = -done % sweep
    for index in range(len(numbers)):
        if index == due:
            due += sweep
            cost = _lowered_cost(ring)
            if cost < least:
                least = cost
                for position in range(len(best)):
                    best[position] = ring.jobs[position]
            _regroup(ring, numbers[index])
        _try_move(ring, numbers[index], limits)
    return least


@hot_kernel
def _regroup(ring: _Ring, number: int) -> None:
    """Sort the stretches between visits of level 0 by a random job's move, and turn the ring."""
    size, jobs, levels, starts = len(ring.jobs), ring.jobs, ring.levels, ring.positions
    first = 0
    while levels[first] != 0:
        first += 1
    # For a moment, `positions` has the start of each chosen job's stretch, and else −1.
    state, start = number % 2147483646 + 1, first
    for stop in range(first + 1, first + size + 1):
        position = stop - size if stop > size else stop
        starts[jobs[position - 1]] = -1
        if levels[position] == 0:
            state = state * 48271 % 2147483647
            chosen = start + (state * (stop - start) >> 31)
            starts[jobs[chosen - size if chosen >= size else chosen]] = start
            start = stop
    at = first = (number >> 32) % size
    for job in ring.by_move:
        position = starts[job]
        while position >= 0:
            position -= size if position >= size else 0
            ring.spare[at] = jobs[position]
            at = at + 1 if at + 1 < size else 0
            position = position + 1 if levels[position + 1] != 0 else -1
    levels[0] = 0
    for position in range(first):
        levels[0] -= ring.steps[ring.spare[position]]
    _write(ring, 0, size)


@hot_kernel
def _write(ring: _Ring, start: int, count: int) -> None:
    for offset in range(count):
        job, position = ring.spare[offset], start + offset
        ring.jobs[position], ring.positions[job] = job, position
        ring.levels[position + 1] = ring.levels[position] + ring.steps[job]


@hot_kernel
def _try_move(ring: _Ring, number: int, limits: Floats) -> None:
    """Exchange the p jobs from position i with the q jobs from j. The bits of `number` choose."""
    size, jobs, levels = len(ring.jobs), ring.jobs, ring.levels
    i, p, q = (number >> 31) * size >> 32, number & 3, number >> 2 & 3
    offset = number >> 18 & 1023
    if number >> 4 & 7 == 0:
        p = (number >> 28 & 7) + 4
    if number >> 7 & 7 >= 2:
        j = i + p + (offset * _WINDOW >> 10 if number >> 28 & 1 else offset & 3)
    else:  # near a job with a similar step
        similar = min(max(jobs[i] + (offset & 7) - 4, 0), size - 1)
        j = ring.positions[similar]
        i, j = i - (offset >> 3 & 1) * max(p - 1, 0), j - (offset >> 4 & 1) * max(q - 1, 0)
        if j < i:
            i, j, p, q = j, i, q, p
    if i < 0 or i + p > j or j + q > size or p + q == 0:
        return
    # By how much the second block, the jobs between, and the first block shift.
    early, late = levels[i] - levels[j], levels[j + q] - levels[i + p]
    between = early + late
    change = early * q + between * (j - i - p) + late * p
    jump = ring.positions[size - 1]
    if i <= jump < j + q:
        change -= late if jump < i + p else between if jump < j else early
    if change > limits[number >> 10 & 255] or (change >= 0 and j - i > _FAR):
        return
    for start, stop, shift in (j, j + q, early), (i, i + p, late), (i + p, j, between):
        for position in range(start, stop if shift < 0 else start):
            if levels[position] + shift < 0 and position != jump:
                return
    count = 0
    for start, stop in (j, j + q), (i + p, j), (i, i + p):
        for position in range(start, stop):
            ring.spare[count] = jobs[position]
            count += 1
    _write(ring, i, count)
