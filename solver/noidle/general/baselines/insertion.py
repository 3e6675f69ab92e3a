"""Put one job into a partial order at the place where the total completion time is least.

NEH and iterated greedy spend nearly all their time here. Without idle time, the heuristic's
`best_place` prices all places in O(n·m). With it, each place delays all later jobs, which takes
O(n²·m); so if 32-bit floats hold every clock exactly, 16 places are priced at once.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.general.simd import Singles, larger, load, only, store
from noidle.general.window import Window, best_place, insert, new_window
from noidle.instance import Instance
from noidle.runtime.jit import hot_kernel

_LANES = 16
_EXACT_IN_SINGLES = 1 << 24


class Insertion(NamedTuple):
    """The instance, and scratch space. `window.steps[0]` counts the work."""

    window: Window
    in_singles: bool
    ordered: Singles  # ordered[i, k]: the time of position k on machine i
    heads: Singles  # heads[i, k]: when machine i has completed k positions
    fronts: Singles  # fronts[i, lane]: machine i's clock, for each of the places being priced
    added: Singles  # per place, what inserting the job there adds to the objective


def new_insertion(instance: Instance) -> Insertion:
    m, n = instance.times.shape
    # No clock passes this, and the last place adds one clock. Dearer places need not be exact.
    latest = (n + m - 1) * int(instance.times.max())
    in_singles = not instance.no_idle and latest < _EXACT_IN_SINGLES
    width = n + _LANES + 1 if in_singles else 0
    return Insertion(
        window=new_window(instance.times, instance.no_idle, np.arange(n), n, 0),
        in_singles=in_singles,
        ordered=np.zeros((m, width), dtype=np.float32),
        heads=np.zeros((m, width), dtype=np.float32),
        fronts=np.zeros((m, _LANES), dtype=np.float32),
        added=np.zeros(width, dtype=np.float32),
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
