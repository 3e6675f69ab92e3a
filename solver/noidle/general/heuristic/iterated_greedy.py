"""The kernels of the local search, which is an iterated greedy search within a window.

An iteration disturbs the window, by taking a few jobs out and putting each back at its best place,
or by random swaps. It then moves single jobs until none gains, and accepts the result as in
simulated annealing.
"""

import math
from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.general.pseudo_random import RandomState, random_below, uniform
from noidle.general.window import Window, best_place, insert, move_to, new_window, remove
from noidle.instance import Instance
from noidle.runtime.jit import hot_kernel

_MOST_REMOVED = 8
_MOST_SWAPS = 5
_MOST_PASSES = 8
_TEMPERATURE = 1.5  # times the mean processing time above the shortest
_WORK_PER_PASS = 5_000_000  # operations scheduled; it keeps an iteration far below a second
_WIDEST = 60  # an instance of more jobs is improved through a narrower window that moves about
_NARROW_WITH_IDLE, _NARROW_WITHOUT_IDLE = 20, 40
_HORIZON = 200


class Search(NamedTuple):
    window: Window
    temperature: float
    random: RandomState
    best: Ints
    jobs: Ints  # the window's jobs while they are rearranged
    picked: Ints


def new_search(instance: Instance, order: Ints, seed: int) -> Search:
    (width, horizon), times = _window_shape(instance), instance.times
    return Search(
        window=new_window(times, instance.no_idle, order, width, horizon),
        temperature=_TEMPERATURE * (int(times.sum()) / times.size - int(times.min())),
        random=np.array([seed], dtype=np.uint64),
        best=order.copy(),
        jobs=np.empty(width, dtype=np.int64),
        picked=np.empty(width, dtype=np.int64),
    )


def _window_shape(instance: Instance) -> tuple[int, int]:
    """A pass tries width² places, each in constant time or, with idle time, job by job."""
    n, work = instance.n, _WORK_PER_PASS // instance.m
    if instance.no_idle:
        return min(n if n <= _WIDEST else _NARROW_WITHOUT_IDLE, math.isqrt(work)), 0
    width = n if n <= _WIDEST else _NARROW_WITH_IDLE
    while width**3 > work:
        width -= 1
    return width, min(_HORIZON, work // width**2)


@hot_kernel
def iterate(search: Search, steps: int, limit: int, objective: int, lower_bound: int) -> int:
    """Begin iterations for so many steps, and cut the last one short at `limit` steps.

    Returns `objective`, or a lower one, whose order is then in `search.best`.
    """
    window, jobs, random = search.window, search.jobs, search.random
    order, width = window.order, window.width
    window.steps[0] = 0
    while window.steps[0] < steps and objective > lower_bound:
        # Windows that overhang are pushed back in, so that the ends get their turn.
        first = random_below(random, len(order) + width - 1) - width + 1
        first = min(max(first, 0), len(order) - width)
        current = move_to(window, first)
        for k in range(width):
            jobs[k] = order[first + k]
        _, before = best_place(window, first, jobs, width - 1, jobs[width - 1], width - 1)
        if random_below(random, 2):
            _rebuild(search, first)
        else:
            _swap_some(jobs, random)
        change = _descend(search, first, limit) - before
        if change <= search.temperature * _exponential(random):
            for k in range(width):
                order[first + k] = jobs[k]
            if current + change < objective:
                objective = move_to(window, first)  # past the horizon, `change` errs high
                for k in range(len(order)):
                    search.best[k] = order[k]
    return objective


@hot_kernel
def _rebuild(search: Search, first: int) -> None:
    jobs, random, width = search.jobs, search.random, search.window.width
    removed = min(2 + random_below(random, _MOST_REMOVED - 1), width)
    for taken in range(removed):
        search.picked[taken] = remove(jobs, width - taken, random_below(random, width - taken))
    for taken in range(removed):
        size, job = width - removed + taken, search.picked[taken]
        place, _ = best_place(search.window, first, jobs, size, job, 0)
        insert(jobs, size, place, job)


@hot_kernel
def _swap_some(jobs: Ints, random: RandomState) -> None:
    """Rebuilding often finds its way back to the same order; blind swaps do not."""
    for _ in range(1 + random_below(random, _MOST_SWAPS)):
        one, other = random_below(random, len(jobs)), random_below(random, len(jobs))
        jobs[one], jobs[other] = jobs[other], jobs[one]


@hot_kernel
def _descend(search: Search, first: int, limit: int) -> int:
    """Move each job in random turn to its best place until none gains. Returns the cost."""
    jobs, turns, width = search.jobs, search.picked, search.window.width
    for k in range(width):
        other = random_below(search.random, k + 1)
        turns[k] = turns[other]
        turns[other] = jobs[k]
    cost = futile = 0
    for turn in range(_MOST_PASSES * width):
        job, place = turns[turn % width], 0
        while jobs[place] != job:
            place += 1
        remove(jobs, width, place)
        place, new_cost = best_place(search.window, first, jobs, width - 1, job, 0)
        insert(jobs, width - 1, place, job)
        futile = 0 if turn == 0 or new_cost < cost else futile + 1
        cost = new_cost
        if futile >= width - 1 or search.window.steps[0] >= limit:
            break
    return cost


@hot_kernel
def _exponential(random: RandomState) -> float:
    """Nearly -log(uniform), without the logarithm, whose last bit differs between platforms."""
    root = np.sqrt(np.sqrt(np.sqrt(uniform(random))))
    return float(8 * (1 - root))
