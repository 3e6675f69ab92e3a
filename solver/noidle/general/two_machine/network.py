"""Writes a job order as a path through states (position, lag), and relaxes it by job prices.

The lag is how much later machine 2 becomes free than machine 1. A job with a longer first operation
leaves machine 2 idle for the difference. That delays the jobs from there on; or, if idle time is
barred, it puts off machine 2's start, and so delays all n. Nothing else tells the two cases apart.

Let a path take any job any number of times. It is paid the job's price each time, and owes the sum
of all prices. An order then costs what it did, so the cheapest path bounds it, whatever the prices.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.instance import Instance
from noidle.runtime.jit import hot_kernel

# With scale · n² · (longest time) as the unit, the steps of a path cost at most 2 and its prices
# at most 8, so no sum reaches NEVER, and none that includes NEVER overflows.
_LARGEST_UNIT, _DEAREST_PRICE = 1 << 57, 4
NEVER = 1 << 61
_FINEST_SCALE = 64
NO_JOB = -1


class Network(NamedTuple):
    """Without idle time, it is for the orders in which machine 2 starts in the given range.

    It charges any order for the earliest start at least, so none costs less than it really does.
    """

    a: Ints
    b: Ints
    no_idle: bool
    earliest: int
    latest: int
    scale: int  # costs and prices count in units of 1 / scale
    prices: Ints

    @property
    def dearest_price(self) -> int:
        return _DEAREST_PRICE * self.scale * len(self.a) * int(max(self.a.max(), self.b.max()))

    @property
    def mean_time(self) -> float:
        return float(self.a.sum() + self.b.sum()) / (2 * len(self.a))

    @property
    def first_cost(self) -> int:
        """What a path owes before its first step."""
        return self.scale * len(self.a) * self.earliest + int(self.prices.sum())

    def cutoff(self, objective: int) -> int:
        """The least cost that rules out an order below `objective`."""
        return self.scale * (objective - 1) + 1

    def whole(self, cost: int) -> int:
        """A bound on costs as a bound on ΣCj."""
        return -(-int(cost) // self.scale)


def finest_scale(instance: Instance) -> int:
    """At least 3 for 200 jobs of the longest time that an instance may have."""
    return min(_FINEST_SCALE, _LARGEST_UNIT // (instance.n**2 * max(int(instance.times.max()), 1)))


def new_network(instance: Instance) -> Network:
    """For all orders, and without prices."""
    assert finest_scale(instance), "sums would overflow"
    a, b = instance.times.copy()
    return Network(a, b, instance.no_idle, 0, int(a.sum()), finest_scale(instance), 0 * a)


@hot_kernel
def idle_cost(network: Network, position: int) -> int:
    """Of a unit of idle time before this position. Later it is never dearer."""
    n = len(network.a)
    return network.scale * (n if network.no_idle else n - position)


@hot_kernel
def step(network: Network, position: int, lag: int, job: int) -> tuple[int, int]:
    """The lag after putting `job` in `position`, and the cost of that less the job's price."""
    index = np.uint64(job)  # spares Numba's test for a negative index
    a, b = network.a[index], network.b[index]
    idle = max(a - lag, 0)
    cost = network.scale * (len(network.a) - position) * b + idle_cost(network, position) * idle
    return lag + idle - a + b, cost - network.prices[index]


@hot_kernel
def most_lost(network: Network, position: int, lag: int, longer_lag: int) -> int:
    """How much more any jobs from `position` on can cost after `lag` than after the other.

    A longer lag never adds idle time, and a shorter one adds no more than the difference in all.
    """
    return idle_cost(network, position) * max(longer_lag - lag, 0)
