"""Plan the passes: wider and wider, then with varied guides, since width soon stops paying."""

import math
from collections.abc import Iterator

import numpy as np

from noidle.arrays import Floats
from noidle.general.heuristic.beam.guide import Times, settings
from noidle.general.heuristic.beam.guide_with_idle import WithIdle
from noidle.general.heuristic.beam.guide_without_idle import WithoutIdle
from noidle.general.heuristic.beam.one_pass import Shape, one_pass
from noidle.general.heuristic.incumbent import Incumbent
from noidle.result import Status

_GROWTH = 8
_FIRST_SLOTS = 32
_BYTES_PER_OPERATION, _BYTES_PER_JOB = 32, 128
_STRAY = 1.0


def passes(best: Incumbent, share: float) -> Iterator[None]:
    """Offer an order at each step. All steps together take about `share` of the budget."""
    instance, budget, context = best.instance, best.budget, best.context
    n, m = instance.n, instance.m
    held = n * (_BYTES_PER_OPERATION * m + _BYTES_PER_JOB)
    if not context.affords(held):
        context.stop(Status.MEMORY_LIMIT)
    if not best.carry_on():
        return
    kind = WithoutIdle if instance.no_idle else WithIdle
    times, random = Times(instance), np.random.PCG64(context.seed)
    shape = Shape(n, m, instance.no_idle, kind.SLOTS)
    per_width = float(shape.node_costs().cumsum()[-1])
    overhead = _guide_cost(times, times.rounds) + n * shape.level_cost

    def run(shifts: Floats, shape: Shape, width: int, rounds: int) -> int:
        guide = kind(times, settings(kind.KNOBS, m, shifts), rounds)
        budget.charge(_guide_cost(times, rounds))
        planned = width * float(shape.node_costs().cumsum()[-1]) + n * shape.level_cost
        reserve = max(budget.left - planned * budget.pace, 0.01 * budget.left)
        return best.offer(one_pass(guide, shape, width, best, reserve))

    centre = np.zeros(len(kind.KNOBS))
    record = run(centre, shape._replace(slots=_FIRST_SLOTS), 1, 0)
    yield
    width, target = 1, 0
    while best.carry_on():
        affordable = (share * budget.left / budget.pace - overhead) / per_width
        if width < target or not target:
            enough = max(kind.ENOUGH_WIDTH, overhead / per_width)
            target = max(
                int(min(affordable, math.sqrt(max(affordable, 0) * enough), shape.widest)), 1
            )
            wanted, shifts = _next_width(width, target, affordable), centre
            target = wanted if wanted * 2 > target else target
        else:
            wanted = max(int(affordable), 1) if affordable < 1.5 * target else target
            shifts = centre + _STRAY * _noise(random, len(centre))
        width = min(wanted, shape.widest)
        while not context.affords(held + shape.bytes(width)):
            if budget.fixed or width == 1:  # free memory must not change the course of fixed work
                context.stop(Status.MEMORY_LIMIT)
                return
            target = width = width * 3 // 4
        objective = run(shifts, shape, width, times.rounds)
        if objective <= record:
            record, centre = objective, shifts
        yield


def _next_width(width: int, target: int, affordable: float) -> int:
    """The least of target, target / 8, target / 64, ... that is well above the last width."""
    wanted = target
    while wanted // _GROWTH > 3 * width:
        wanted //= _GROWTH
    return wanted


def _guide_cost(times: Times, rounds: int) -> float:
    return 150 + 8 * times.m + (rounds + 2) * (25 + times.n * (0.06 + 0.002 * times.m))


def _noise(random: np.random.PCG64, count: int) -> Floats:
    """Uniform, with variance 1. Only the raw stream is the same in all versions of NumPy."""
    return ((random.random_raw(count) >> np.uint64(11)) / 2.0**52 - 1) * math.sqrt(3)
