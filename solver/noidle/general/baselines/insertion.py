"""Put one job into a partial order at the place where the total completion time is least.

NEH and iterated greedy spend nearly all their time here. `window.best_place` does it in integers
for any times. Where 32-bit floats are exact, the kernels below do it many times as fast: they
price 16 places at once with idle time, and 16 machines at once without.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.general.simd import Singles, larger, load, only, store, total
from noidle.general.window import Window, best_place, insert, new_window
from noidle.instance import Instance
from noidle.runtime.jit import hot_kernel

_LANES = 16
_EXACT_IN_SINGLES = 1 << 24


class Insertion(NamedTuple):
    """The instance, and scratch space. `window.steps[0]` counts the work."""

    window: Window
    in_singles: bool
    # With idle time:
    ordered: Singles  # ordered[i, k]: the time of position k on machine i
    heads: Singles  # heads[i, k]: when machine i has completed k positions
    fronts: Singles  # fronts[i, lane]: machine i's clock, for each of the places being priced
    added: Singles  # per place, what inserting the job there adds to the objective
    # Without:
    by_job: Singles  # by_job[j, i]: the time of job j on machine i
    lags: Singles  # lags[k, lane]: how far a machine must trail, for the job at place k and later


def new_insertion(instance: Instance) -> Insertion:
    m, n = instance.times.shape
    # With idle time, no clock passes the sum of n + m - 1 times, and the last place adds one clock;
    # dearer places need not be exact. Without, each lane is a sum of at most n times.
    terms = min(m, _LANES) * n if instance.no_idle else n + m - 1
    in_singles = terms * int(instance.times.max()) < _EXACT_IN_SINGLES
    width = n + _LANES + 1 if in_singles and not instance.no_idle else 0
    height = n if in_singles and instance.no_idle else 0
    by_job = np.zeros((height, m + _LANES), dtype=np.float32)
    by_job[:, :m] = instance.times.T[:height]
    return Insertion(
        window=new_window(instance.times, instance.no_idle, np.arange(n), n, 0),
        in_singles=in_singles,
        ordered=np.zeros((m, width), dtype=np.float32),
        heads=np.zeros((m, width), dtype=np.float32),
        fronts=np.zeros((m, _LANES), dtype=np.float32),
        added=np.zeros(width, dtype=np.float32),
        by_job=by_job,
        lags=np.zeros((height, _LANES), dtype=np.float32),
    )


def work_to_insert(insertion: Insertion, size: int) -> int:
    """About how much work it is to insert one job among so many."""
    window = insertion.window
    per_operation = 2 if window.no_idle else size // (_LANES if insertion.in_singles else 2)
    return per_operation * size * len(window.front)


@hot_kernel
def cheapest_place(insertion: Insertion, jobs: Ints, size: int, job: int) -> tuple[int, int]:
    """The earliest best place for `job` in `jobs[:size]`, and the objective with it there."""
    if not insertion.in_singles:
        return best_place(insertion.window, 0, jobs, size, job, 0)
    if insertion.window.no_idle:
        return _cheapest_without_idle(insertion, jobs, size, job)
    objective = _schedule(insertion, jobs, size)
    for first in range(0, size + 1, _LANES):
        _price_places(insertion, first, size, job)
    added, place = insertion.added, 0
    for other in range(1, size + 1):
        if added[other] < added[place]:
            place = other
    return place, objective + int(added[place])


@hot_kernel
def insert_next(insertion: Insertion, jobs: Ints, size: int) -> int:
    """Move `jobs[size]` to its best place among the jobs before it. Returns their objective."""
    job = jobs[size]
    place, objective = cheapest_place(insertion, jobs, size, job)
    insert(jobs, size, place, job)
    return objective


@hot_kernel
def _schedule(insertion: Insertion, jobs: Ints, size: int) -> int:
    """Fill `ordered` and `heads` for `jobs[:size]`, and return their objective."""
    times, front = insertion.window.times, insertion.window.front
    ordered, heads, objective = insertion.ordered, insertion.heads, 0
    for i in range(len(front)):
        front[i] = 0
    for k in range(size):
        job, clock = np.uint64(jobs[k]), 0  # unsigned, which spares the test for a negative index
        for i in range(len(front)):
            front[i] = clock = max(clock, front[i]) + times[job, i]
            ordered[i, k], heads[i, k + 1] = times[job, i], clock
        objective += clock
    insertion.window.steps[0] += 2 * (size + 8) * len(front)
    return objective


@hot_kernel
def _price_places(insertion: Insertion, first: int, size: int, job: int) -> None:
    """Fill `added` from `first` on. Each lane schedules the job, and then the jobs behind it."""
    times, fronts = insertion.window.times, insertion.fronts
    ordered, heads = insertion.ordered, insertion.heads
    m, width = heads.shape
    clock = load(heads, first, _LANES)
    for i in range(m):
        clock = larger(clock, load(heads, i * width + first, _LANES)) + times[job, i]
        store(fronts, i * _LANES, clock)
    added = clock
    # The first lane is at position k, the next at k + 1, and so on. Two positions go through the
    # machines together, so that the processor need not wait for the last machine's result.
    for k in range(first, size, 2):
        clock = following = load(fronts, 0, _LANES)
        for i in range(m):
            clock = larger(clock, load(fronts, i * _LANES, _LANES))
            clock = clock + load(ordered, i * width + k, _LANES)
            following = larger(following, clock) + load(ordered, i * width + k + 1, _LANES)
            store(fronts, i * _LANES, following)
        last = (m - 1) * width + k
        delay = clock - load(heads, last + 1, _LANES)
        added = added + only(delay, (1 << min(size - k, _LANES)) - 1)
        delay = following - load(heads, last + 2, _LANES)
        added = added + only(delay, (1 << min(size - k - 1, _LANES)) - 1)
    store(insertion.added, first, added)
    insertion.window.steps[0] += 2 * (size - first + 1) * m


@hot_kernel
def _cheapest_without_idle(
    insertion: Insertion, jobs: Ints, size: int, job: int
) -> tuple[int, int]:
    """The objective is the last machine's own, plus its start time once for each job."""
    times, costs = insertion.window.times, insertion.window.costs
    last = times.shape[1] - 1
    alone = (size + 1) * times[job, last]
    for k in range(size):
        alone += (size - k) * times[jobs[k], last]
    for k in range(size + 1):
        costs[k] = 0  # at first, the start time
    for first in range(0, last, _LANES):
        _add_lags(insertion, first, jobs, size, job)
    place = 0
    for k in range(size + 1):
        costs[k] = alone + (size + 1) * costs[k]
        if costs[k] < costs[place]:
            place = k
        if k < size:
            alone += times[jobs[k], last] - times[job, last]
    insertion.window.steps[0] += (size + 8) * (last // 2 + 8)
    return place, costs[place]


@hot_kernel
def _add_lags(insertion: Insertion, first: int, jobs: Ints, size: int, job: int) -> None:
    """Add to each place's start time how far 16 machines must each trail the machine before.

    That lag is the larger of two: one for the jobs before the place, and one for the rest.
    """
    by_job, lags, width = insertion.by_job, insertion.lags, insertion.by_job.shape[1]
    job_before = load(by_job, job * width + first, _LANES)
    job_here = load(by_job, job * width + first + 1, _LANES)
    lag = zero = job_here * 0
    store(lags, size * _LANES, job_before)
    for k in range(size - 1, -1, -1):
        row = jobs[k] * width + first
        lag = load(by_job, row, _LANES) + larger(lag - load(by_job, row + 1, _LANES), zero)
        store(lags, k * _LANES, job_before + larger(lag - job_here, zero))
    machines = (1 << min(width - _LANES - 1 - first, _LANES)) - 1
    lag = lead = zero  # lead: the work so far on the machine before, less that on this one
    for k in range(size + 1):
        both = larger(lag, lead + load(lags, k * _LANES, _LANES))
        insertion.window.costs[k] += int(total(only(both, machines)))
        if k < size:
            row = jobs[k] * width + first
            lead = lead + load(by_job, row, _LANES)
            lag = larger(lag, lead)
            lead = lead - load(by_job, row + 1, _LANES)
