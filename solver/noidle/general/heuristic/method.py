"""Start from the best of a few constructions, then improve it in slices that obey the limits."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from noidle import bounds, spt
from noidle.arrays import Ints
from noidle.context import Context
from noidle.general.heuristic.dispatch import dispatch
from noidle.general.heuristic.iterated_greedy import iterate, new_search
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.parameters import WholeNumber
from noidle.result import Status
from noidle.schedule import evaluate

PARAMETERS = {"work": WholeNumber()}
DEFAULT_SECONDS = 10
_SECONDS_PER_SLICE = 0.02
_OPERATIONS_PER_SLICE = 20_000_000
_BYTES_PER_OPERATION = 32
_BYTES_PER_JOB = 64
# Jobs to choose from, and the weights of idle and waiting time. The quick ones come first.
_DISPATCH_RULES = (
    (16, (64.0, 0.5)),
    (256, (64.0, 0.5)),
    (256, (16.0, 0.0)),
    (256, (4.0, 1.0)),
    (1024, (256.0, 0.5)),
)


def misfit(instance: Instance) -> str | None:
    return None


def run(instance: Instance, context: Context) -> Outcome:
    bound = bounds.lower_bound(instance)
    work = context.parameters.get("work")
    order = _improve(instance, context, bound, _iterations(instance, work), None)
    notes: tuple[str, ...] = ()
    if work is None and math.isinf(context.time_limit) and context.elapsed >= DEFAULT_SECONDS:
        notes = (f"No time limit was given, so it stopped at the default of {DEFAULT_SECONDS} s.",)
    return Outcome(order, bound, notes=notes)


def improve(
    instance: Instance,
    context: Context,
    *,
    work: int | None = None,
    iterations: int | None = None,
    seconds: float | None = None,
) -> Ints:
    """A good order, within the context's limits and a share of its budget.

    Using up the share does not mark the context as stopped. For one seed, `iterations` alone
    gives one order. With no limit of any kind, `seconds` is DEFAULT_SECONDS.
    """
    if work is not None:
        iterations = _iterations(instance, work)
    return _improve(instance, context, bounds.lower_bound(instance), iterations, seconds)


def _iterations(instance: Instance, work: int | None) -> int | None:
    """A unit of work is about a microsecond."""
    return None if work is None else 200 * work // (instance.m * min(instance.n, 40) ** 3)


def _improve(
    instance: Instance, context: Context, bound: int, iterations: int | None, seconds: float | None
) -> Ints:
    if seconds is None and iterations is None and math.isinf(context.time_limit):
        seconds = DEFAULT_SECONDS
    deadline = math.inf if seconds is None else context.elapsed + seconds
    order = bounds.first_order(instance)
    objective = evaluate(instance, order).objective
    if (
        context.start is not None
        and (given := evaluate(instance, context.start)).objective < objective
    ):
        order, objective = context.start, given.objective

    def carry_on() -> bool:
        context.report(objective, bound)
        return objective > bound and not context.should_stop() and context.elapsed < deadline

    if not context.affords(instance.n * (_BYTES_PER_OPERATION * instance.m + _BYTES_PER_JOB)):
        context.stop(Status.MEMORY_LIMIT)
    for built in _dispatched(instance, carry_on):
        if (total := evaluate(instance, built).objective) < objective:
            order, objective = built, total
    if not carry_on():
        return order

    search = new_search(instance, order, context.seed)
    left, batch = math.inf if iterations is None else iterations, 1
    while left > 0 and carry_on():
        batch, began = int(min(batch, left)), context.elapsed
        objective = iterate(search, batch, objective, bound)
        left -= batch
        if context.elapsed - began < _SECONDS_PER_SLICE:
            batch *= 2
    return search.best


def _dispatched(instance: Instance, carry_on: Callable[[], bool]) -> Iterator[Ints]:
    """An order per rule. One that is cut short ends with its remaining jobs by total work."""
    if not carry_on():
        return
    n, m = instance.n, instance.m
    times, by_work = instance.times.T.copy(), spt.spt_order(instance.times.sum(axis=0))
    for choices, weights in _DISPATCH_RULES:
        order, front = by_work.copy(), np.zeros(m, dtype=np.int64)
        step = max(_OPERATIONS_PER_SLICE // (choices * m), 1)
        for first in range(0, n, step):
            dispatch(times, order, front, (first, min(first + step, n)), choices, weights)
            if not carry_on():
                yield order
                return
        yield order
