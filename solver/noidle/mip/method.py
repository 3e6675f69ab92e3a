"""Run the model within the limits, and believe HiGHS only where it has earned it."""

import math

import numpy as np

from noidle import bounds, highs
from noidle.context import Context
from noidle.instance import Instance
from noidle.mip import model
from noidle.outcome import Outcome
from noidle.result import Status
from noidle.schedule import evaluate

MAX_COEFFICIENTS = 40_000
LARGEST_TRUSTED_TIME = 10**6
_BASE_BYTES = 16 << 20
_BYTES_PER_COEFFICIENT = 4000
_BOUND_SLACK = 0.05  # with HiGHS's absolute gap of 0.9, still less than one unit


def misfit(instance: Instance) -> str | None:
    if _coefficients(instance) <= MAX_COEFFICIENTS:
        return None
    return (
        f"its model would have n²·m = {_coefficients(instance):,} coefficients, and above "
        f"{MAX_COEFFICIENTS:,} HiGHS does not answer limits or Ctrl-C in time"
    )


def run(instance: Instance, context: Context) -> Outcome:
    order, bound = bounds.first_order(instance), bounds.lower_bound(instance)
    if not context.affords(_BASE_BYTES + _BYTES_PER_COEFFICIENT * _coefficients(instance)):
        context.stop(Status.MEMORY_LIMIT)
    if context.should_stop():
        return Outcome(order, bound, nodes=0)

    # Position k completes after k + m - 1 operations in a row, so what all times share is fixed.
    n, m = instance.n, instance.m
    common = int(instance.times.min())
    unit = int(np.gcd.reduce(instance.times - common, axis=None)) or 1
    fixed_cost = common * (n * (n + 1) // 2 + n * (m - 1))
    times = (instance.times - common) // unit
    coarseness = max(-(-int(times.max()) // LARGEST_TRUSTED_TIME), 1)

    answer = highs.run_mip(model.build(times // coarseness, instance.no_idle), context)
    if answer.values is not None:
        found = model.order_of(answer.values, n)
        order = min(found, order, key=lambda jobs: evaluate(instance, jobs).objective)
    notes: tuple[str, ...] = ()
    if coarseness > 1:
        notes = (
            f"Times that span over {LARGEST_TRUSTED_TIME:,} units are too fine for HiGHS's "
            "floating point. It solved rounded times, and the bound is a combinatorial one.",
        )
    elif math.isfinite(answer.bound):
        claimed = fixed_cost + unit * math.ceil(answer.bound - _BOUND_SLACK)
        if claimed <= evaluate(instance, order).objective:
            bound = max(bound, claimed)
        else:
            notes = ("HiGHS's bound failed a check in integers; this is a combinatorial one.",)
    return Outcome(order, bound, nodes=answer.nodes, notes=notes)


def _coefficients(instance: Instance) -> int:
    return instance.n**2 * instance.m
