"""The instance in the form that the search's kernels read, with its jobs sorted in advance."""

from typing import NamedTuple

import numpy as np

from noidle import bounds
from noidle.arrays import Ints
from noidle.general.many_machines.lagrangian import LagrangianBound
from noidle.instance import Instance
from noidle.runtime.jit import hot_kernel

MOST_JOBS = 62  # a set of jobs, with the blank one, is a 64-bit integer
FRONT, BACK = 0, 1


class Shop(NamedTuple):
    """Job n is blank: it takes no time, and placing it makes the first label like any other."""

    n: int
    times: Ints  # [job, machine]
    tails: Ints  # [job, machine]: its work on later machines
    by_time: Ints  # [machine]: the jobs in SPT order
    by_johnson: Ints  # [machine]: the jobs in Johnson's order, for it and the next machine
    twins: Ints  # [side, job]: the set of equal jobs that belong nearer to that side
    lagrangian: LagrangianBound


def new_shop(instance: Instance) -> Shop:
    times, n, m = instance.times, instance.n, instance.m
    by_job = np.vstack([times.T, np.zeros(m, dtype=np.int64)]).copy(order="C")
    equal, bits = (by_job[:n, None] == by_job[:n]).all(axis=2), 1 << np.arange(n)
    shapes = (n, m), (n, n), n, (0, n), (0, m - 1, 2)
    says_nothing = LagrangianBound(0, 0, *(np.zeros(shape, dtype=np.int64) for shape in shapes))
    return Shop(
        n,
        by_job,
        by_job.sum(axis=1, keepdims=True) - by_job.cumsum(axis=1),
        np.ascontiguousarray(times.argsort(axis=1)),
        np.ascontiguousarray(bounds.johnson_order(times, np.roll(times, -1, axis=0))),
        np.array([np.tril(equal, -1) @ bits, np.triu(equal, 1) @ bits]),
        says_nothing,
    )


@hot_kernel
def is_due(shop: Shop, unplaced: int, job: int, side: int) -> bool:
    """Equal jobs stand in the order of their numbers: exchanging two changes no cost."""
    return bool(shop.twins[side, job] & unplaced == 0)


@hot_kernel
def pick(order: Ints, jobs: int, picked: Ints) -> int:
    """Write the members of the set `jobs` as they come in `order`, and count them."""
    count = 0
    for job in order:
        picked[count] = job  # a branch here would be mispredicted half of the time
        count += jobs >> job & 1
    return count
