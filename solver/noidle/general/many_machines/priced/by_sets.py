"""The same costs, with each job used exactly once: a table over all sets, in place of prices."""

from collections.abc import Generator

import numpy as np

from noidle.arrays import Ints
from noidle.general.many_machines.priced.costs import Gap, lay_steps, new_gap, pair_costs
from noidle.general.many_machines.priced.exact import PricedBound, low_marks
from noidle.instance import Instance
from noidle.runtime.intrinsics import lowest_bit
from noidle.runtime.jit import kernel

WORK_PER_ENTRY = 0.012
_SETS_PER_SLICE = 1 << 16
_FAR = 1 << 62


def over_sets(instance: Instance, priced: PricedBound) -> Generator[float, None, PricedBound]:
    """For an instance with idle time. It has n · 2^n entries, and yields its work as it goes."""
    times, n = instance.times, instance.n
    costs = np.zeros((n - 1, n, n), dtype=np.int64)  # [gap, later, earlier]
    _fill_costs(new_gap(times, False), priced.marks, np.arange(n), costs.reshape(n - 1, -1))
    own = np.outer(np.arange(n - 1, 0, -1), times[0]) + times[1:].sum(axis=0)
    costs += own[:, :, None] << priced.shift
    table = np.zeros((1 << n, n), dtype=np.int64)
    for start in range(1, len(table) - 1, _SETS_PER_SLICE):
        stop = min(start + _SETS_PER_SLICE, len(table) - 1)
        _fill_table(costs, table, start, stop)
        yield WORK_PER_ENTRY * n * (stop - start)
    to_go = -low_marks(priced.marks) @ times[1:]
    return priced._replace(to_go=to_go, job_values=np.zeros(n, dtype=np.int64), by_set=table)


@kernel
def _fill_costs(gap: Gap, marks: Ints, jobs: Ints, costs: Ints) -> None:
    for k in range(len(marks)):
        lay_steps(gap, marks[k])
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
