"""Runs the heuristic: the beam search and the local search take turns until the budget ends."""

import math

from noidle import bounds, spt
from noidle.arrays import Ints
from noidle.context import Context
from noidle.general.budget import Budget
from noidle.general.heuristic.beam.passes import passes
from noidle.general.heuristic.local_search import LocalSearch
from noidle.general.incumbent import Incumbent
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.parameters import WholeNumber

PARAMETERS = {"work": WholeNumber()}
DEFAULT_SECONDS = 10


def misfit(instance: Instance) -> str | None:
    return None


def run(instance: Instance, context: Context) -> Outcome:
    bound, work = bounds.lower_bound(instance), context.parameters.get("work")
    order = improve(instance, context, work=work, bound=bound)
    notes: tuple[str, ...] = ()
    if work is None and math.isinf(context.time_limit) and context.elapsed >= DEFAULT_SECONDS:
        notes = (f"No time limit was given, so it stopped at the default of {DEFAULT_SECONDS} s.",)
    return Outcome(order, bound, notes=notes)


def improve(
    instance: Instance,
    context: Context,
    *,
    work: int | None = None,
    start: Ints | None = None,
    bound: int | None = None,
) -> Ints:
    """An order no worse than `start` or the context's. It stops early if it meets `bound`.

    With `work`, one seed gives one order, and using it up does not mark the context as stopped.
    Without, it takes all the time that is left, or DEFAULT_SECONDS if there is no limit.
    """
    seconds = DEFAULT_SECONDS if math.isinf(context.time_limit) else context.remaining
    budget = Budget(context, seconds=seconds) if work is None else Budget(context, work)
    bound = bounds.lower_bound(instance) if bound is None else bound
    # The other sorting rules may break ties differently on another machine.
    first = (
        spt.spt_order(instance.times.sum(axis=0))
        if budget.is_repeatable
        else bounds.first_order(instance)
    )
    best = Incumbent(instance, context, first, bound)
    for order in (context.start, start):
        if order is not None:
            best.offer(order)

    local_search = LocalSearch(best, budget)
    for _ in passes(best, budget, lambda: 1 - local_search.share):
        local_search.take_turn()
    return best.order


def warm_up() -> None:
    instance = Instance([[8, 5, 9, 7, 1, 9, 4, 6, 2], [2, 1, 8, 8, 3, 3, 6, 9, 7]])
    context = Context()
    order = improve(instance, context, work=1, bound=0)
    LocalSearch(Incumbent(instance, context, order, 0), Budget(context, 10_000)).spend(10_000)
