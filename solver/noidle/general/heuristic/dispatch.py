"""Build an order from the front, keeping the machines evenly fed.

With thousands of jobs this gains more than any local move can: a queue that has built up before
one machine is not undone by rearranging neighbours.
"""

from noidle.arrays import Ints
from noidle.general.heuristic.window import append
from noidle.runtime.jit import kernel


@kernel
def dispatch(
    times: Ints,
    order: Ints,
    front: Ints,
    positions: tuple[int, int],
    choices: int,
    weights: tuple[float, float],
) -> None:
    """Fill these positions, each with the best of the next `choices` jobs of `order`.

    A job scores its work, plus `weights` times the idle time it causes and the time it waits.
    """
    n, m = times.shape
    idle_weight, wait_weight = weights
    for position in range(*positions):
        chosen, least = position, 0.0
        for candidate in range(position, min(position + choices, n)):
            job = order[candidate]
            clock = front[0]
            idle = wait = 0
            for i in range(m):
                idle += max(clock - front[i], 0)
                wait += max(front[i] - clock, 0)
                clock = max(clock, front[i]) + times[job, i]
            work = clock - front[0] - wait
            score = work + idle_weight * idle + wait_weight * wait
            if candidate == position or score < least:
                chosen, least = candidate, score
        job = order[chosen]
        for k in range(chosen, position, -1):
            order[k] = order[k - 1]
        order[position] = job
        append(front, times, job)
