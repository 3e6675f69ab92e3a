"""Solve the integer program within the limits, and use HiGHS's bound only if it can be trusted."""

import math
from dataclasses import replace

from noidle import bounds
from noidle.context import Context
from noidle.general.mip import model
from noidle.general.reduction import Reduction
from noidle.highs import MipAnswer, trust
from noidle.highs.thread import watched_run
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.result import Proof, Status
from noidle.schedule import evaluate

MAX_COEFFICIENTS = 200_000
_LONGEST_TIME = 10**6  # longer ones are rounded, or HiGHS may not even find a good order
_BYTES_PER_COEFFICIENT = 1500  # to get through presolve and the root LP
_TOO_FINE = (
    "The times are too large and too finely spaced for a proof in floating point. "
    "The order is HiGHS's, but the lower bound is a weaker one, computed in integers. "
    "Method auto may find a proof."
)
_SHORT = "HiGHS ended with a bound that falls short of its order's value in integers."
_REFUTED = "HiGHS's bound failed a check in integers, so the lower bound is a weaker, safe one."


def misfit(instance: Instance) -> str | None:
    if _coefficients(instance) <= MAX_COEFFICIENTS:
        return None
    return (
        f"its model would have n²·m = {_coefficients(instance):,} coefficients, "
        f"and the limit is {MAX_COEFFICIENTS:,}"
    )


def run(instance: Instance, context: Context) -> Outcome:
    first_order, first_bound = bounds.first_order(instance), bounds.lower_bound(instance)
    if not context.affords(_BYTES_PER_COEFFICIENT * _coefficients(instance)):
        context.stop(Status.MEMORY_LIMIT)
    if context.should_stop():
        return Outcome(first_order, first_bound, nodes=0)
    began = context.elapsed
    reduction = Reduction(instance)
    times = reduction.instance.times
    tolerance = trust.safe_tolerance(model.sensitivity(times), int(times.max()))
    if tolerance is None:
        times = times // (math.ceil(times.max() / _LONGEST_TIME) or 1)

    def outcome(answer: MipAnswer) -> Outcome:
        found = [] if answer.values is None else [model.order_of(answer.values, instance.n)]
        best = min(
            (evaluate(instance, order) for order in (*found, first_order)),
            key=lambda schedule: schedule.objective,
        )
        bound, notes = first_bound, () if tolerance else (_TOO_FINE,)
        if tolerance and math.isfinite(answer.bound):
            bound = max(bound, reduction.restore(trust.whole_bound(answer.bound)))
        if bound > best.objective:
            bound, notes = first_bound, (_REFUTED,)
        proof: Proof = "floating_point" if bound > first_bound else "integer"
        return Outcome(best.orders[0], bound, nodes=answer.nodes, notes=notes, proof=proof)

    def report(answer: MipAnswer) -> None:
        so_far = outcome(answer)
        context.report(evaluate(instance, so_far.order).objective, so_far.lower_bound)

    program = model.build(times, instance.no_idle, tolerance or trust.TOLERANCES[-1])
    answer = watched_run(program, context, report)
    seconds = context.elapsed - began
    final = replace(outcome(answer), search_seconds=seconds)
    is_open = final.lower_bound < evaluate(instance, final.order).objective
    if is_open and not (final.notes or context.stopped_by):
        return replace(final, notes=(_SHORT,))
    return final


def _coefficients(instance: Instance) -> int:
    return instance.n**2 * instance.m
