"""`lr`: build the order from the front, always appending the job with the least index.

After Liu and Reeves (2001). With k jobs placed, a job's index is (n − k − 2)·IT + AT. IT is the
weighted idle time that it creates. AT is its completion time plus that of an artificial job behind
it, whose times are the means of the other unplaced jobs. LR(x) does this from each of the x best
first jobs. The index always lets machines idle; the finished orders are judged by the instance.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from noidle.arrays import Floats, Ints
from noidle.context import Context
from noidle.general.baselines.running import WORK_PER_SLICE, Run
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.parameters import WholeNumber
from noidle.runtime.jit import hot_kernel

PARAMETERS = {"starts": WholeNumber(least=1)}
_CUT_SHORT = "LR was stopped before its end, so this is not the order that it would have found."


class _Partial(NamedTuple):
    """An order being built. `jobs`, `times` and the last four have a column per position."""

    jobs: Ints  # the placed jobs, then the others
    times: Floats
    front: Floats  # per machine, its clock after the placed jobs
    unplaced_work: Floats  # per machine
    completion: Floats
    artificial: Floats
    idle: Floats  # IT
    score: Floats  # the index


def misfit(instance: Instance) -> str | None:
    return None


def run(instance: Instance, context: Context) -> Outcome:
    this = Run(instance, context)
    finished = this.complete(slices(this, context.parameters.get("starts")))
    return this.outcome() if finished else this.outcome(_CUT_SHORT)


def warm_up() -> None:
    run(Instance([[2, 1], [1, 2]]), Context())


def slices(this: Run, starts: int | None = None) -> Iterator[int]:
    """Offer the run the order from each start. The default is n // m starts, and at least 1."""
    m, n = this.instance.times.shape
    partial = _Partial(np.arange(n), np.empty((m, n)), *np.empty((2, m)), *np.empty((4, n)))
    _reset(partial, this.instance.times)
    _score(partial, 0)
    for first in np.lexsort((partial.idle, partial.score))[: starts or max(n // m, 1)]:
        yield n * m
        _reset(partial, this.instance.times)
        _place(partial, 0, first)
        placed = 1
        while placed < n:
            work = (n - placed) * m
            count = min(max(WORK_PER_SLICE // work, 1), n - placed)
            yield count * work
            _place_best(partial, placed, count)
            placed += count
        this.offer(partial.jobs)


def _reset(partial: _Partial, times: Ints) -> None:
    partial.jobs[:], partial.times[:] = np.arange(times.shape[1]), times
    partial.front[:], partial.unplaced_work[:] = 0, times.sum(axis=1)


@hot_kernel
def _place_best(partial: _Partial, placed: int, count: int) -> None:
    """Place `count` more jobs. Ties go to the lower IT, and then to the lower job number."""
    jobs, idle, score = partial.jobs, partial.idle, partial.score
    for k in range(placed, placed + count):
        _score(partial, k)
        best = k
        for j in range(k + 1, len(jobs)):
            if score[j] <= score[best] and (
                score[j] < score[best]
                or idle[j] < idle[best]
                or (idle[j] == idle[best] and jobs[j] < jobs[best])
            ):
                best = j
        _place(partial, k, best)


@hot_kernel
def _place(partial: _Partial, k: int, column: int) -> None:
    """Give position k to the job in this column."""
    jobs, times, clock = partial.jobs, partial.times, 0.0
    jobs[k], jobs[column] = jobs[column], jobs[k]
    for i in range(len(times)):
        times[i, k], times[i, column] = times[i, column], times[i, k]
        partial.front[i] = clock = max(clock, partial.front[i]) + times[i, k]
        partial.unplaced_work[i] -= times[i, k]


@hot_kernel
def _score(partial: _Partial, k: int) -> None:
    """Fill `idle` and `score` for the unplaced jobs, machine by machine so that it vectorises.

    Keep the arithmetic as the formula has it: its rounding can decide between two equal indices.
    """
    m, n = partial.times.shape
    completion, artificial, idle = partial.completion[k:], partial.artificial[k:], partial.idle[k:]
    others = max(n - k - 1, 1)
    for j in range(n - k):
        completion[j] = artificial[j] = idle[j] = 0.0
    for i in range(m):
        times, front, work = partial.times[i][k:], partial.front[i], partial.unplaced_work[i]
        weight = m / (i + 1 + k * (m - i - 1) / max(n - 2, 1))
        for j in range(n - k):
            start = max(completion[j], front)
            idle[j] += weight * (start - front)
            completion[j] = end = start + times[j]
            artificial[j] = max(artificial[j], end) + (work - times[j]) / others
    for j in range(n - k):
        partial.score[k + j] = (n - k - 2) * idle[j] + (completion[j] + artificial[j])
