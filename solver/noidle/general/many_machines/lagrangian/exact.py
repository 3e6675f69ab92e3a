"""Computes the Lagrangian bound for given wait multipliers and prices, in exact integers.

By `costs`, an order costs at least a sum over its gaps. Drop the rule that each job comes once, and
keep only that none follows itself. Instead, pay a job's price back at each use, and charge all
prices once: for a real order the two cancel. The cheapest sequence is then a shortest path over
(position, job). Any prices will do, and any multipliers once they are made to obey their rules.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Floats, Ints
from noidle.context import Context
from noidle.general.many_machines.lagrangian.costs import (
    LOW,
    Gap,
    new_gap,
    pair_costs,
    split_into_steps,
)
from noidle.instance import Instance
from noidle.runtime.jit import kernel

_FINEST_SHIFT = 8
_FAR = 1 << 62


class LagrangianBound(NamedTuple):
    """`value` bounds every order. The arrays bound what follows a beginning, with idle time.

    Let job j in position k leave machine i at f[i]. The completion times of the later jobs sum to
    at least (Σ weights[k, i] · f[i] + to_go[k, j] + their `job_values`) / 2^shift. That is the
    argument of `costs` from gap k on, where the known waits of job j count low[i, k] times.
    Where `by_set` is not empty, by_set[the set of later jobs, j] belongs in that sum too.
    """

    value: int
    shift: int
    weights: Ints
    to_go: Ints
    job_values: Ints
    by_set: Ints
    multipliers: Ints  # U[k, i, side]


class _Floor(NamedTuple):
    """A quick bound on pairs of jobs, which spares most of them the exact cost.

    With the middle multipliers, j, l and all after it cost leaving[j] + arriving[l]. The best ones
    give no less, so the jobs are tried by `arriving`, and most are never reached.
    """

    leaving: Ints
    arriving: Ints
    ranked: Ints
    costs: Ints  # room to work


def finest_shift(instance: Instance) -> int:
    """How many binary places fit into 64 bits; negative if not even whole numbers do.

    In units of n times the longest job, a gap costs at most 3, a price is at most 2, and a partial
    sum within a gap at most 4m. No total takes more than 10 for each position.
    """
    n, m = instance.n, instance.m
    largest = (10 * n + 4 * m) * n * max(int(instance.times.sum(axis=0).max()), 1)
    return min(_FINEST_SHIFT, 62 - largest.bit_length())


def proved_bound(
    instance: Instance, multipliers: Floats, prices: Floats, context: Context
) -> LagrangianBound | None:
    """`multipliers[i, 2k + side]` is Y. None if the context stops it."""
    times, n, shift = instance.times, instance.n, finest_shift(instance)
    unit, job_work = 1 << shift, times.sum(axis=0)
    dearest = 2.0 * n * job_work.max()
    whole_prices = (unit * np.nan_to_num(prices).clip(-dearest, dearest)).astype(np.int64)
    whole_multipliers = _whole_multipliers(instance, multipliers, unit)

    gap, left = new_gap(times, instance.no_idle), unit * np.arange(n - 1, -1, -1)
    entering = np.outer(left + unit, times[0]) - whole_prices
    to_go, costs = np.zeros((n, n), dtype=np.int64), np.empty(n, dtype=np.int64)
    for k in range(n - 2, -1, -1):
        if context.should_stop():
            return None
        onward, middle = entering[k + 1] + to_go[k + 1], whole_multipliers[k].sum(axis=1) // 2
        arriving = onward - middle @ times[:-1]
        floor = _Floor(middle @ times[1:], arriving, arriving.argsort(), costs)
        _step_back(gap, whole_multipliers[k], floor, onward, to_go[k])

    job_values = whole_prices + unit * (job_work - times[0])
    total = int((entering[0] + to_go[0]).min()) + int(job_values.sum())
    low = low_multipliers(whole_multipliers)
    weights = -np.diff(np.column_stack([left, low]), append=0)
    to_go -= low @ times[1:]
    return LagrangianBound(
        -(-total >> shift), shift, weights, to_go, job_values, to_go[:0], whole_multipliers
    )


def low_multipliers(multipliers: Ints) -> Ints:
    """[position, i]; after the last position there is nothing to count."""
    return np.pad(multipliers[:, :, LOW], ((0, 1), (0, 0)))


def _whole_multipliers(instance: Instance, multipliers: Floats, unit: int) -> Ints:
    """U[k, i, side] in whole units, within the rules."""
    n, m = instance.n, instance.m
    placed = unit * np.arange(1, n).repeat(2)
    whole = np.rint(unit * np.nan_to_num(multipliers).clip(0, n)).astype(np.int64)
    if not instance.no_idle:
        whole = np.maximum.accumulate(np.maximum(whole, placed)[::-1])[::-1]
    whole = np.maximum.accumulate(whole, axis=1)  # this keeps the order down each column
    return np.ascontiguousarray((whole - placed).reshape(m - 1, n - 1, 2).transpose(1, 0, 2))


@kernel
def _step_back(gap: Gap, multipliers: Ints, floor: _Floor, onward: Ints, to_go: Ints) -> None:
    """to_go[j] is the least cost of j and then l, plus onward[l]. All jobs are `chosen`."""
    n, costs = len(onward), floor.costs
    split_into_steps(gap, multipliers)
    for job in range(n):
        to_go[job] = _FAR
    for rank in range(n):
        later = floor.ranked[rank]
        pair_costs(gap, n, floor.ranked[rank : rank + 1], costs)
        costs[later] = to_go[later] - onward[later]  # no job follows itself
        worst, rest = -_FAR, onward[later]
        for job in range(n):
            to_go[job] = min(to_go[job], costs[job] + rest)
            worst = max(worst, to_go[job] - floor.leaving[job])
        if worst <= floor.arriving[later]:  # the jobs that remain can lower nothing
            break
