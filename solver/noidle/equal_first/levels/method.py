"""Runs the stages of the level network, keeping the best schedule and bound at every moment."""

from dataclasses import replace

from noidle.context import Context
from noidle.equal_first.greedy import first_answer
from noidle.equal_first.levels.bound import relax
from noidle.equal_first.levels.closing import arcs_up_to, best_flow
from noidle.equal_first.levels.multipliers import multipliers_for
from noidle.equal_first.levels.network import bytes_needed, new_network, too_large
from noidle.equal_first.levels.pricing import best_prices
from noidle.equal_first.levels.rebuilding import walk_of
from noidle.equal_first.steps import base_cost, types_of
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.result import Proof, Status
from noidle.schedule import evaluate
from noidle.structure import not_equal_first


def misfit(instance: Instance) -> str | None:
    return not_equal_first(instance) or too_large(types_of(instance))


def warm_up() -> None:
    run(Instance.equal_first(45, [30, 31, 42, 44, 53, 54, 56, 59]), Context())


def run(instance: Instance, context: Context) -> Outcome:
    types = types_of(instance)
    first = first_answer(instance, types)
    if not context.affords(bytes_needed(types)):
        context.stop(Status.MEMORY_LIMIT)
    if context.should_stop():
        return first

    network = new_network(types)
    base, unit = base_cost(instance), network.unit
    order = first.order
    upper = (evaluate(instance, order).objective - base) // unit
    context.report(base + unit * upper, first.lower_bound)
    relaxation = relax(network, best_prices(network, context))
    lower = exact = max(relaxation.bound, (first.lower_bound - base) // unit)
    width = 0
    while lower < upper and not context.should_stop():
        context.report(base + unit * upper, base + unit * lower)
        covered = min(lower + width, upper - 1)
        arcs = arcs_up_to(covered, network, relaxation)
        closing = best_flow(arcs, min(upper, covered + 2), network, relaxation, context)
        if closing.flow is not None:
            found = types.order_for(walk_of(arcs, closing.flow, network, types))
            cost = (evaluate(instance, found).objective - base) // unit
            if cost < upper:
                order, upper = found, cost
        lower = int(max(lower, min(closing.bound, covered + 1, upper)))
        if lower <= covered:  # HiGHS was stopped, or failed
            break
        width = 2 * width + 1
    multipliers = multipliers_for(instance, network, relaxation.prices)
    proof: Proof = "floating_point" if lower > exact else "integer"
    return replace(
        first, order=order, lower_bound=base + unit * lower, multipliers=multipliers, proof=proof
    )
