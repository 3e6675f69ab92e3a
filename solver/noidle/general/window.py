"""Finds the cheapest place for one job within a window: a run of positions of an order.

This is the inner loop of the local searches. Costs leave out what no rearranging of the window can
change, so only their differences mean anything.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.runtime.jit import hot_kernel

_NEVER = 1 << 62


class Window(NamedTuple):
    times: Ints  # a row per job, so that its operations are adjacent
    no_idle: bool
    width: int
    horizon: int  # jobs after the window whose delay is worked out exactly
    order: Ints
    done: Ints  # done[k, i]: machine i's clock after k jobs; without idle time, less its start
    outside: Ints  # per machine, the delay that the jobs outside the window force
    steps: Ints  # one entry, that counts the operations scheduled
    heads: Ints  # the rest is scratch space
    front: Ints
    costs: Ints
    later: Ints


def new_window(times: Ints, no_idle: bool, order: Ints, width: int, horizon: int) -> Window:
    m, n = times.shape

    def zeros(*shape: int) -> Ints:
        return np.zeros(shape, dtype=np.int64)

    return Window(
        times=times.T.copy(),
        no_idle=no_idle,
        width=width,
        horizon=horizon,
        order=order.copy(),
        done=zeros(n + 1, m),
        outside=zeros(m),
        steps=zeros(1),
        heads=zeros(m),
        front=zeros(m),
        costs=zeros(width + 1),
        later=zeros(width + 1),
    )


@hot_kernel
def move_to(window: Window, first: int) -> int:
    """Put the window at position `first`, and return the objective of the whole order."""
    times, order, done, front = window.times, window.order, window.done, window.front
    n, m = times.shape
    window.steps[0] += 2 * n * m
    for i in range(m):
        front[i] = window.outside[i] = 0
    total = 0
    for k in range(n):
        job = order[k]
        if window.no_idle:
            for i in range(m):
                done[k + 1, i] = done[k, i] + times[job, i]
            for i in range(1, m):
                delay = done[k + 1, i - 1] - done[k, i]
                front[i] = max(front[i], delay)
                if not first <= k < first + window.width:
                    window.outside[i] = max(window.outside[i], delay)
        else:
            append(front, times, job)
            for i in range(m):
                done[k + 1, i] = front[i]
        total += done[k + 1, m - 1]
    if window.no_idle:
        for i in range(m):
            total += n * front[i]
    return total


@hot_kernel
def append(front: Ints, times: Ints, job: int) -> int:
    """Advance the machines' clocks past one more job, with idle time. Returns its completion."""
    clock = 0
    for i in range(len(front)):
        clock = max(clock, front[i]) + times[job, i]
        front[i] = clock
    return clock


@hot_kernel
def remove(jobs: Ints, size: int, place: int) -> int:
    """Take the job at `place` out of `jobs[:size]`, and return it."""
    job: int = jobs[place]
    for k in range(place, size - 1):
        jobs[k] = jobs[k + 1]
    return job


@hot_kernel
def insert(jobs: Ints, size: int, place: int, job: int) -> None:
    """Put `job` into `jobs[:size]` at `place`. The array must have room for it."""
    for k in range(size, place, -1):
        jobs[k] = jobs[k - 1]
    jobs[place] = job


@hot_kernel
def best_place(
    window: Window, first: int, jobs: Ints, size: int, job: int, lowest: int
) -> tuple[int, int]:
    """Where from `lowest` on to insert `job` into `jobs[:size]`, and the window's cost then."""
    if window.no_idle:
        _price_without_idle(window, first, jobs, size, job)
    else:
        _price_with_idle(window, first, jobs, size, job, lowest)
    place = lowest
    for other in range(lowest + 1, size + 1):
        if window.costs[other] < window.costs[place]:
            place = other
    return place, window.costs[place]


@hot_kernel
def _price_without_idle(window: Window, first: int, jobs: Ints, size: int, job: int) -> None:
    """All places in O(size · m): each machine's delay is a maximum over a prefix and a suffix."""
    times, costs, later = window.times, window.costs, window.later
    m = times.shape[1]
    n = times.shape[0] - (window.width - 1 - size)
    window.steps[0] += 2 * (size + 4) * m
    weight = n - first
    cost = weight * times[job, m - 1]
    for k in range(size):
        cost += (weight - 1 - k) * times[jobs[k], m - 1]
    for k in range(size):
        costs[k] = cost
        cost += times[jobs[k], m - 1] - times[job, m - 1]
    costs[size] = cost
    for i in range(1, m):
        # later[k]: how long machine i must trail its predecessor, for the job and jobs[k:]
        need = -_NEVER
        for k in range(size, -1, -1):
            if k < size:
                need = times[jobs[k], i - 1] + max(need - times[jobs[k], i], 0)
            later[k] = times[job, i - 1] + max(need - times[job, i], 0)
        lead = window.done[first, i - 1] - window.done[first, i]
        delay = window.outside[i]
        for k in range(size + 1):
            costs[k] += n * max(delay, lead + later[k])
            if k < size:
                delay = max(delay, lead + times[jobs[k], i - 1])
                lead += times[jobs[k], i - 1] - times[jobs[k], i]


@hot_kernel
def _price_with_idle(
    window: Window, first: int, jobs: Ints, size: int, job: int, lowest: int
) -> None:
    """Exact for the cheapest place; the others may only be shown to be no cheaper."""
    times, heads, front = window.times, window.heads, window.front
    for i in range(len(heads)):
        heads[i] = window.done[first, i]
    head_cost = 0
    best = _NEVER
    for place in range(size + 1):
        if place >= lowest:
            for i in range(len(heads)):
                front[i] = heads[i]
            cost = head_cost + append(front, times, job)
            for k in range(place, size):
                cost += append(front, times, jobs[k])
            if size + 1 == window.width:
                cost += _effect_on_rest(window, first + window.width, best - cost)
            window.steps[0] += (size - place + 4) * len(heads)
            window.costs[place] = cost
            best = min(best, cost)
        if place < size:
            head_cost += append(heads, times, jobs[place])


@hot_kernel
def _effect_on_rest(window: Window, after: int, cutoff: int) -> int:
    """What the jobs from `after` on lose by starting at `front`; at least `cutoff` if that is so.

    Each loses between the least and the most by which a machine's clock has moved.
    """
    front, done = window.front, window.done
    n, m = window.times.shape
    loss = 0
    for k in range(after, n):
        window.steps[0] += 2 * m
        least, most = _NEVER, -_NEVER
        for i in range(m):
            least = min(least, front[i] - done[k, i])
            most = max(most, front[i] - done[k, i])
        if least == most or loss + (n - k) * least >= cutoff or k == after + window.horizon:
            return int(loss + (n - k) * most)
        loss += append(front, window.times, window.order[k]) - done[k + 1, m - 1]
    return loss
