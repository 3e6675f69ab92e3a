"""Rules that drop the beginning of an order because another does at least as well.

Rules that each keep some optimum can together lose all. So all rules here keep the same one: the
*first optimum*, which among the optimal orders comes first when they are compared as lists of job
numbers. A beginning is dropped only if each of its completions can be turned into an order that is
cheaper, or as cheap and earlier in that comparison. No beginning of the first optimum can.
"""

import numpy as np

from noidle.arrays import Ints
from noidle.general.two_machine.network import NO_JOB, Network, most_lost, step
from noidle.runtime.jit import hot_kernel

_TO_FRONT, _TO_BACK, _SWAP = range(3)


def predecessors(network: Network) -> Ints:
    """Per job, one that comes before it in the first optimum, or NO_JOB.

    Let two jobs have one time on machine 2, and the lower number no more on machine 1. If it comes
    second, swap them: machine 2 gets the same times, and no job reaches it later.
    """
    jobs = np.argsort(network.b, kind="stable")
    earlier, later = jobs[:-1], jobs[1:]
    holds = (network.b[earlier] == network.b[later]) & (network.a[earlier] <= network.a[later])
    before = np.full(len(jobs), NO_JOB)
    before[later[holds]] = earlier[holds]
    return before


@hot_kernel
def beats(
    network: Network, position: int, one: tuple[int, int], other: tuple[int, int], is_first: bool
) -> bool:
    """Whether one (lag, cost) makes another needless, if both have the same jobs so far.

    `is_first` says that its jobs come first in the comparison; only then does a tie count.
    """
    return one[1] + most_lost(network, position, one[0], other[0]) < other[1] + is_first


@hot_kernel
def run_is_beaten(
    network: Network, position: int, lag: int, run: Ints, length: int, own: tuple[int, int]
) -> bool:
    """Whether these different jobs, from `position` and `lag`, do better in another order.

    The run is given last job first, with its own (lag, cost). Up to three orders are tried, which
    change both of its ends: shorter runs have been tried before.
    """
    last = length - 1
    for move in range(3 if length > 2 else 1):
        opener = run[last - 1] if move == _TO_BACK else run[0]
        closer = run[1] if move == _TO_FRONT else run[last]
        offset = 1 if move == _TO_FRONT else -1 if move == _TO_BACK else 0
        new_lag, total = step(network, position, lag, opener)
        for place in range(1, last):
            job = run[np.uint64(last - place + offset)]
            new_lag, cost = step(network, position + place, new_lag, job)
            total += cost
        new_lag, cost = step(network, position + last, new_lag, closer)
        if beats(network, position + length, (new_lag, total + cost), own, opener < run[last]):
            return True
    return False
