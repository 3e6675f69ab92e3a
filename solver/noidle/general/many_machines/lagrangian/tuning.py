"""Finds a good Lagrangian bound within a budget: tunes the multipliers, then proves it."""

import math

from noidle.general.budget import Budget
from noidle.general.many_machines.lagrangian.ascent import Ascent
from noidle.general.many_machines.lagrangian.exact import (
    LagrangianBound,
    finest_shift,
    proved_bound,
)
from noidle.instance import Instance

# Past these, a single step could hold up a limit.
_MOST_JOBS, _MOST_MACHINES = 1000, 100
_MOST_WORK_PER_ROUND = 200_000
# Measured work for one machine and one pair of jobs in a gap, and for one machine in a gap.
_WORK_TO_PROVE, _WORK_TO_TUNE, _WORK_PER_MULTIPLIER = 0.0003, 0.001, 0.3
_WORK_PER_ROUND, _WORK_TO_SHORTLIST = 150, 0.01  # the second for one job in one position
_FEWEST_ROUNDS, _ENOUGH_ROUNDS, _ROUNDS_PER_JOB = 100, 300, 10
_NARROWEST = 16
# Temperatures are in standard deviations of the times.
_HOT, _HOT_PER_JOB, _COLD = 3.5, 0.05, 0.12


def has_lagrangian_bound(instance: Instance) -> bool:
    is_in_range = 2 <= instance.n <= _MOST_JOBS and 2 <= instance.m <= _MOST_MACHINES
    return is_in_range and finest_shift(instance) >= 0


def tuned_bound(instance: Instance, budget: Budget) -> LagrangianBound | None:
    """None if the instance is too large for the budget or the memory, or the context stops it."""
    if not has_lagrangian_bound(instance):
        return None
    n, m = instance.n, instance.m
    for_proof = _WORK_TO_PROVE * n**3 * m
    work = budget.size - for_proof
    width = _widest(instance, min(work / _ENOUGH_ROUNDS, _MOST_WORK_PER_ROUND))
    if work < _FEWEST_ROUNDS * _work_per_round(instance, width):
        return None
    if not budget.context.affords(4 * n * width**2 + 64 * n * n + 256 * n * m + 8192 * m):
        return None

    ascent, rounds = Ascent(instance, width), _ROUNDS_PER_JOB * n
    for_tuning = 1 - for_proof / budget.size
    for done in range(rounds):
        progress = max(done / rounds, budget.used / for_tuning)
        if progress >= 1 or budget.context.should_stop():
            break
        temperature = max(_HOT, _HOT_PER_JOB * n) ** (1 - progress) * _COLD**progress
        ascent.step(temperature, 1 - progress**3)  # shorter at the end, so that it settles
        budget.spend(_work_per_round(instance, width))
    return proved_bound(instance, ascent.multipliers, ascent.prices, budget.context)


def _work_per_round(instance: Instance, width: int) -> float:
    fixed = _WORK_PER_ROUND + _WORK_TO_SHORTLIST * instance.n**2
    return fixed + instance.times.size * (_WORK_PER_MULTIPLIER + _WORK_TO_TUNE * width**2)


def _widest(instance: Instance, work: float) -> int:
    """How many jobs a position's shortlist can have, if a round may take this work."""
    spare = max(work - _work_per_round(instance, 0), 0)
    width = int(math.sqrt(spare / (_WORK_TO_TUNE * instance.times.size)))
    return (
        instance.n if width >= instance.n else min(max(width - width % 8, _NARROWEST), instance.n)
    )
