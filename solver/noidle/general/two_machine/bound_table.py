"""A table of lower bounds: the cheapest way to finish a path from every position and lag.

With long times the table has only every 2**shift-th lag. A lag in between costs at least as much as
the next longer one, and at most `most_lost` less than the next shorter one.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.general.two_machine.network import NEVER, Network, idle_cost, most_lost, step
from noidle.runtime.jit import hot_kernel


class BoundTable(NamedTuple):
    shift: int
    reach: Ints  # per position, the range of cells that orders need
    rest: Ints  # rest[position, cell]


def new_table(network: Network, most_cells: int) -> BoundTable:
    n, changes = len(network.a), np.sort(network.b - network.a)
    sums = np.zeros((2, n + 1), dtype=np.int64)
    if network.no_idle:  # a lag is the idle time so far, plus b - a for each job so far
        sums[:, 1:] = changes, changes[::-1]
        starts = network.earliest, network.latest
    else:  # since machine 2 last waited, the lag has changed by b - a for each job
        sums[1, 1:] = np.maximum(changes[::-1], 0)
        starts = 0, int(np.minimum(network.a, network.b).max())
    sums[:, 0] = starts
    lags = sums.cumsum(axis=1)
    shift = (int(lags.max()) // most_cells).bit_length()
    drift = np.arange(1, n + 2) if shift else 0  # each look-up strays by up to a cell
    low, high = np.maximum((lags[0] >> shift) - drift, 0), (lags[1] >> shift) + drift + 1
    rest = np.full((n + 1, high.max() + 1), NEVER)
    rest[n, low[n] : high[n]] = 0
    return BoundTable(shift, np.column_stack((low, high)), rest)


def table_bound(network: Network, table: BoundTable) -> tuple[int, Ints]:
    """Fill the table for the present prices. Also how often the cheapest path takes each job."""
    uses = np.zeros_like(network.prices)
    return network.first_cost + _fill(network, table, uses), uses


@hot_kernel
def rest_from(network: Network, table: BoundTable, position: int, lag: int) -> int:
    below, above = lag >> table.shift, -(-lag >> table.shift)
    if above >= table.rest.shape[1]:
        return NEVER
    lost = most_lost(network, position, below << table.shift, lag)
    return int(max(table.rest[position, above], table.rest[position, below] - lost))


@hot_kernel
def _most_idle(network: Network, table: BoundTable, position: int) -> int:
    """No one wait is longer than all together, but for the drift of the look-ups."""
    return network.latest - network.earliest + ((position + 1) << table.shift if table.shift else 0)


@hot_kernel
def _fill(network: Network, table: BoundTable, uses: Ints) -> int:
    n = len(network.a)
    for position in range(n - 1, -1, -1):
        for cell in range(table.reach[position, 0], table.reach[position, 1]):
            table.rest[position, cell] = NEVER
        for job in range(n):
            _offer(network, table, position, job)
    lag = network.earliest
    for position in range(n):
        least, chosen, next_lag = NEVER, 0, lag
        for job in range(n):
            new_lag, cost = step(network, position, lag, job)
            cost += rest_from(network, table, position + 1, new_lag)
            if cost < least and network.a[job] - lag <= _most_idle(network, table, position):
                least, chosen, next_lag = cost, job, new_lag
        uses[chosen] += 1
        lag = next_lag
    return rest_from(network, table, 0, network.earliest)


@hot_kernel
def _offer(network: Network, table: BoundTable, position: int, job: int) -> None:
    """Lower a row to what it costs with `job` next, in loops that the compiler vectorises."""
    a, shift = network.a[job], table.shift
    row, following = table.rest[position], table.rest[position + 1]
    low, high = table.reach[position, 0], table.reach[position, 1]
    busy = min(max(-(-a >> shift), low), high)  # from this cell on, machine 2 does not wait

    first = max(-((_most_idle(network, table, position) - a) >> shift), low)
    lag, cost = step(network, position, first << shift, job)
    cost += rest_from(network, table, position + 1, lag)
    saved, cells = idle_cost(network, position) << shift, row[first:busy]
    for cell in range(len(cells)):
        cells[cell] = min(cells[cell], cost)
        cost -= saved

    lag, cost = step(network, position, busy << shift, job)
    cells, below, above = row[busy:high], following[lag >> shift :], following[-(-lag >> shift) :]
    lost = most_lost(network, position + 1, lag >> shift << shift, lag)
    if len(below) == len(above):
        for cell in range(min(len(cells), len(above))):
            cells[cell] = min(cells[cell], cost + above[cell])
    else:
        for cell in range(min(len(cells), len(above))):
            cells[cell] = min(cells[cell], cost + max(above[cell], below[cell] - lost))
