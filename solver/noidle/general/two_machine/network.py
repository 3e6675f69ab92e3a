"""An order as a path through states (position, lag), and a bound on the rest of any path.

The lag is how much later machine 2 becomes free than machine 1. Let a path use any job any number
of times, for a price each time: the cheapest path then bounds every order, whatever the prices.

Without idle time, a network is for the orders in which machine 2 starts within a given range.
Paths set out with the latest start, and are charged for the earliest.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.instance import Instance
from noidle.runtime.jit import hot_kernel, kernel

NEVER = 1 << 61
SCALE = 32  # prices and bounds are whole multiples of 1 / SCALE


class Network(NamedTuple):
    a: Ints
    b: Ints
    no_idle: bool
    earliest: int
    latest: int
    shift: int  # a cell of the table covers 2**shift lags
    reach: Ints  # per position, the range of cells that true orders can be in
    prices: Ints
    rest: Ints  # rest[k, cell]: the cheapest path from there to the end, less its prices


def new_network(instance: Instance, starts: tuple[int, int], most_cells: int) -> Network:
    n, (a, b) = instance.n, instance.times.copy()
    earliest, latest = starts
    changes = np.sort(b - a)
    if instance.no_idle:
        shortest = latest + np.r_[0, changes].cumsum()
        longest = latest + np.r_[0, changes[::-1]].cumsum()
    else:
        shortest = np.zeros(n + 1, dtype=np.int64)
        longest = np.minimum(a, b).max() + np.r_[0, changes[::-1].clip(0)].cumsum()
    shift = (int(longest.max()) // most_cells).bit_length()
    drift = np.arange(1, n + 2) if shift and instance.no_idle else 0  # by rounding up at each step
    reach = np.column_stack((shortest.clip(0) >> shift, (longest >> shift) + drift + 1))
    rest = np.full((n + 1, reach.max()), NEVER)
    rest[n, reach[n, 0] : reach[n, 1]] = 0
    return Network(a, b, instance.no_idle, earliest, latest, shift, reach, np.zeros_like(a), rest)


@hot_kernel
def step(network: Network, position: int, lag: int, job: int) -> tuple[int, int]:
    """The lag after putting `job` in `position`, and the cost of that less the job's price."""
    a, b = network.a[job], network.b[job]
    jobs_left = len(network.a) - position
    new_lag = max(lag - a, 0) + b
    cost = jobs_left * b if network.no_idle else jobs_left * a + new_lag
    return new_lag, SCALE * cost - network.prices[job]


@hot_kernel
def may_take(network: Network, lag: int, job: int) -> bool:
    return not network.no_idle or lag >= network.a[job]


@hot_kernel
def rest_from(network: Network, position: int, lag: int) -> int:
    cell = _cell(network, lag)
    return network.rest[position, cell] if cell < network.rest.shape[1] else NEVER


@hot_kernel
def first_cost(network: Network) -> int:
    """What a path owes before its first step."""
    cost = SCALE * len(network.a) * network.earliest
    for price in network.prices:
        cost += price
    return cost


@hot_kernel
def _cell(network: Network, lag: int) -> int:
    """Rounding favours the path: a long lag helps if idle time is barred, and costs if not."""
    return -(-lag >> network.shift) if network.no_idle else lag >> network.shift


@kernel
def fill(network: Network) -> int:
    """Work out `rest` for the present prices. Returns the bound on ΣCj, times SCALE."""
    per_cell = 0 if network.no_idle else SCALE << network.shift
    for position in range(len(network.a) - 1, -1, -1):
        row, following = network.rest[position], network.rest[position + 1]
        low, high = network.reach[position, 0], network.reach[position, 1]
        row[low:high] = NEVER
        for job in range(len(network.a)):
            # Below cell `busy` machine 2 waits for the job; from there on the cost is linear in
            # the lag. Each stretch is one loop that the compiler vectorises.
            busy = min(max(-(-network.a[job] >> network.shift), low), high)
            if not network.no_idle:
                lag, cost = step(network, position, 0, job)
                cost += rest_from(network, position + 1, lag)
                for cell in range(busy):
                    row[cell] = min(row[cell], cost)
            lag, cost = step(network, position, busy << network.shift, job)
            sources, targets = row[busy:high], following[_cell(network, lag) :]
            for cell in range(min(len(sources), len(targets))):
                sources[cell] = min(sources[cell], cost + per_cell * cell + targets[cell])
    return first_cost(network) + rest_from(network, 0, network.latest)


@kernel
def count_uses(network: Network, uses: Ints) -> None:
    """How often the cheapest path takes each job."""
    uses[:] = 0
    next_lag = network.latest
    for position in range(len(uses)):
        lag = _cell(network, next_lag) << network.shift
        least, chosen = NEVER, 0
        for job in range(len(uses)):
            new_lag, cost = step(network, position, lag, job)
            cost += rest_from(network, position + 1, new_lag)
            if cost < least and may_take(network, lag, job):
                least, chosen, next_lag = cost, job, new_lag
        uses[chosen] += 1
