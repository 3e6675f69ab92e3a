"""Sharpens the Lagrangian bound for few jobs, with a table over all sets of jobs.

The costs are those of `costs`, but each job is used exactly once, so no prices are needed.
"""

from collections.abc import Generator

import numpy as np

from noidle.arrays import Ints
from noidle.general.many_machines.lagrangian.costs import Gap, new_gap, pair_costs, split_into_steps
from noidle.general.many_machines.lagrangian.exact import LagrangianBound, low_multipliers
from noidle.instance import Instance
from noidle.runtime.intrinsics import lowest_bit
from noidle.runtime.jit import kernel

WORK_PER_ENTRY = 0.012
_SETS_PER_SLICE = 1 << 16
_FAR = 1 << 62


def over_sets(
    instance: Instance, lagrangian: LagrangianBound
) -> Generator[float, None, LagrangianBound]:
    """For an instance with idle time. It has n · 2^n entries, and yields its work as it goes."""
    times, n = instance.times, instance.n
    costs = np.zeros((n - 1, n, n), dtype=np.int64)  # [gap, later, earlier]
    _fill_costs(
        new_gap(times, False), lagrangian.multipliers, np.arange(n), costs.reshape(n - 1, -1)
    )
    own = np.outer(np.arange(n - 1, 0, -1), times[0]) + times[1:].sum(axis=0)
    costs += own[:, :, None] << lagrangian.shift
    table = np.zeros((1 << n, n), dtype=np.int64)
    for start in range(1, len(table) - 1, _SETS_PER_SLICE):
        stop = min(start + _SETS_PER_SLICE, len(table) - 1)
        _fill_table(costs, table, start, stop)
        yield WORK_PER_ENTRY * n * (stop - start)
    to_go = -low_multipliers(lagrangian.multipliers) @ times[1:]
    return lagrangian._replace(to_go=to_go, job_values=np.zeros(n, dtype=np.int64), by_set=table)


@kernel
def _fill_costs(gap: Gap, multipliers: Ints, jobs: Ints, costs: Ints) -> None:
    for k in range(len(multipliers)):
        split_into_steps(gap, multipliers[k])
        pair_costs(gap, len(jobs), jobs, costs[k])


@kernel
def _fill_table(costs: Ints, table: Ints, start: int, stop: int) -> None:
    n = table.shape[1]
    for jobs in range(start, stop):
        k, row, untried = n - 1, table[jobs], jobs
        for job in range(n):
            row[job] = _FAR
            k -= jobs >> job & 1
        while untried:
            later = lowest_bit(untried)
            first, rest = costs[k, later], table[jobs ^ 1 << later, later]
            for job in range(n):
                row[job] = min(row[job], first[job] + rest)
            untried &= untried - 1
