"""Dynamic programming over subsets of jobs, for few jobs with times of any size.

Cut a walk where it touches level 0. Read outward from there, the level after a set of jobs does
not depend on their order. So every set has a least cost as the left side and as the right side,
and the best schedule is the best pair of a set and its complement.

Equal jobs are merged: a set is a number with a digit per type, and its complement is that number
counted from the other end.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.context import Context
from noidle.equal_first.greedy import first_answer
from noidle.equal_first.steps import Types, base_cost, types_of
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.result import Status
from noidle.runtime.intrinsics import lowest_bit
from noidle.runtime.jit import hot_kernel, kernel
from noidle.structure import not_equal_first

BYTES_PER_SET = 16
_MAX_SETS = 2**32
_SETS_PER_SLICE = 1 << 18
_IMPOSSIBLE = 2**61
_LEFT, _RIGHT = 0, 1


class _Tables(NamedTuple):
    steps: Ints
    counts: Ints
    digit_values: Ints
    costs: Ints  # per set and side: the sum of the levels after its jobs
    best: Ints  # the least cost of a whole walk so far, and its left set


def count_sets(types: Types) -> int:
    """How many different subsets the jobs have. Counting stops once they are too many."""
    sets = 1
    for count in types.counts[:64].tolist():
        sets *= count + 1
    return sets


def misfit(instance: Instance) -> str | None:
    if instance.is_equal_first and instance.n > 32 and count_sets(types_of(instance)) > _MAX_SETS:
        return f"these {instance.n:,} jobs have more than 2^32 different subsets"
    return not_equal_first(instance)


def warm_up() -> None:
    run(Instance.equal_first(45, [30, 31, 42, 44, 53, 54, 56, 59]), Context())


def run(instance: Instance, context: Context) -> Outcome:
    types = types_of(instance)
    sets = count_sets(types)
    if not context.affords(BYTES_PER_SET * sets):
        context.stop(Status.MEMORY_LIMIT)
        return first_answer(instance, types)
    radices = types.counts + 1
    costs, best = np.empty((sets, 2), dtype=np.int64), np.array([_IMPOSSIBLE, 0])
    tables = _Tables(types.steps, types.counts, radices.cumprod() // radices, costs, best)
    costs[0] = 0
    for start in range(1, sets, _SETS_PER_SLICE):
        if start > 1 and context.should_stop():
            return first_answer(instance, types)
        _fill(tables, start, min(start + _SETS_PER_SLICE, sets))
    return Outcome(types.order_for(_best_walk(tables)), base_cost(instance) + int(best[0]))


@kernel
def _digits(tables: _Tables, jobs: int) -> Ints:
    digits = np.empty_like(tables.counts)
    for kind in range(len(digits)):
        digits[kind] = jobs // tables.digit_values[kind] % (tables.counts[kind] + 1)
    return digits


@hot_kernel
def _cost_with_outermost(tables: _Tables, jobs: int, total: int, kind: int, side: int) -> int:
    """The cost of a side whose steps sum to `total`, with a job of this type at its far end."""
    step = tables.steps[kind]
    rest: int = tables.costs[jobs - tables.digit_values[kind], side]
    if side == _LEFT:
        return rest + int(step) - total if total <= 0 else _IMPOSSIBLE
    # A right side may end below level 0, but no job can follow there.
    return rest + total if total >= step else _IMPOSSIBLE


@kernel
def _fill(tables: _Tables, start: int, stop: int) -> None:
    steps, counts, costs, best = tables.steps, tables.counts, tables.costs, tables.best
    digits = _digits(tables, start - 1)
    total = present = 0
    for kind in range(len(steps)):
        total += digits[kind] * steps[kind]
        present |= (digits[kind] > 0) << kind
    for jobs in range(start, stop):
        carry = 0
        while digits[carry] == counts[carry]:
            total -= counts[carry] * steps[carry]
            digits[carry] = 0
            carry += 1
        digits[carry] += 1
        total += steps[carry]
        present = (present >> carry | 1) << carry

        left = right = _IMPOSSIBLE
        untried = present
        while untried:
            kind = lowest_bit(untried)
            untried &= untried - 1
            left = min(left, _cost_with_outermost(tables, jobs, total, kind, _LEFT))
            right = min(right, _cost_with_outermost(tables, jobs, total, kind, _RIGHT))
        costs[jobs, _LEFT], costs[jobs, _RIGHT] = left, right

        others = len(costs) - 1 - jobs
        if others <= jobs:
            if left + costs[others, _RIGHT] < best[0]:
                best[0], best[1] = left + costs[others, _RIGHT], jobs
            if right + costs[others, _LEFT] < best[0]:
                best[0], best[1] = right + costs[others, _LEFT], others


@kernel
def _best_walk(tables: _Tables) -> Ints:
    """Take each side apart from its far end."""
    walk = np.empty(tables.counts.sum(), dtype=np.int64)
    for side in (_LEFT, _RIGHT):
        jobs = tables.best[1] if side == _LEFT else len(tables.costs) - 1 - tables.best[1]
        digits = _digits(tables, jobs)
        total = 0
        for kind in range(len(digits)):
            total += digits[kind] * tables.steps[kind]
        for taken in range(digits.sum()):
            kind, cost = 0, tables.costs[jobs, side]
            while (
                digits[kind] == 0 or _cost_with_outermost(tables, jobs, total, kind, side) != cost
            ):
                kind += 1
            walk[taken if side == _LEFT else len(walk) - 1 - taken] = kind
            digits[kind] -= 1
            total -= tables.steps[kind]
            jobs -= tables.digit_values[kind]
    return walk
