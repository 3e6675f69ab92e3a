"""`auto`: recognise the structure, and take the fastest exact route there is."""

import math
from dataclasses import replace
from types import ModuleType

from noidle import bounds
from noidle.arrays import Ints
from noidle.context import Context
from noidle.equal_first import subsets
from noidle.equal_first.greedy import first_answer
from noidle.equal_first.steps import types_of
from noidle.general import heuristic
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.result import Status
from noidle.runtime.clock import import_off_the_clock
from noidle.schedule import evaluate

# Exact methods can take exponential time, so they never run without a limit here.
DEFAULT_SECONDS = 60
# Measured: `levels` takes as long as `subsets` takes for this many sets, per squared level.
_SETS_PER_SQUARED_LEVEL = 1500
_SETS_THAT_COST_NOTHING = 2**19
_MOST_SETS = 2**29
_MOST_JOBS_FOR_MIP = 10
_WORK_BEFORE_MIP = 5000
# Named here, and not taken from `methods`, so that the fingerprint covers these and no others.
_ROUTES = {
    "closed_form": "noidle.general.closed_form",
    "dominance": "noidle.general.dominance",
    "levels": "noidle.equal_first.levels.method",
    "mip": "noidle.general.mip",
    "subsets": "noidle.equal_first.subsets",
    "two_machine": "noidle.general.two_machine",
}


def misfit(instance: Instance) -> str | None:
    return None


def run(instance: Instance, context: Context) -> Outcome:
    name = _choose(instance, context)
    if name == "heuristic":
        return _without_proof(instance, context)
    by_default = math.isinf(context.time_limit)
    if by_default:
        context.time_limit = DEFAULT_SECONDS
    outcome: Outcome = (
        _by_mip(instance, context) if name == "mip" else _load(name).run(instance, context)
    )
    notes = outcome.notes
    if by_default and context.stopped_by is Status.TIME_LIMIT:
        notes += (f"No time limit was given, so it stopped at the default of {DEFAULT_SECONDS} s.",)
    return replace(outcome, method=name, notes=notes)


def warm_up() -> None:
    for method in (heuristic, *map(_load, _ROUTES)):
        getattr(method, "warm_up", lambda: None)()


def _load(name: str) -> ModuleType:
    return import_off_the_clock(_ROUTES[name])


def _choose(instance: Instance, context: Context) -> str:
    def fits(name: str) -> bool:
        return _load(name).misfit(instance) is None

    if fits("closed_form"):
        return "closed_form"
    if not instance.is_equal_first:
        small = ("mip",) if instance.n <= _MOST_JOBS_FOR_MIP else ()
        return next(filter(fits, ("dominance", "two_machine", *small)), "heuristic")

    types = types_of(instance)
    sets = subsets.count_sets(types)
    affordable = sets <= _MOST_SETS and context.affords(subsets.BYTES_PER_SET * sets)
    if affordable and sets <= _SETS_THAT_COST_NOTHING:
        return "subsets"
    levels = int(types.steps[-1] - types.steps[0]) // math.gcd(*types.steps.tolist())
    if affordable and (sets <= _SETS_PER_SQUARED_LEVEL * levels**2 or not fits("levels")):
        return "subsets"
    return "levels" if fits("levels") else "heuristic"


def _by_mip(instance: Instance, context: Context) -> Outcome:
    """The heuristic goes first, since a MIP that is stopped early may have only a poor order."""
    order = heuristic.improve(instance, context, work=_WORK_BEFORE_MIP)
    outcome: Outcome = _load("mip").run(instance, context)
    order = _better(instance, outcome.order, order)
    if evaluate(instance, order).objective < outcome.lower_bound:  # HiGHS is not infallible
        return Outcome(order, bounds.lower_bound(instance))
    return replace(outcome, order=order)


def _better(instance: Instance, *orders: Ints) -> Ints:
    return min(orders, key=lambda order: evaluate(instance, order).objective)


def _without_proof(instance: Instance, context: Context) -> Outcome:
    if not instance.is_equal_first:
        outcome = heuristic.run(instance, context)
        note = "No fast exact method applies, so this is the best that the heuristic found."
        return replace(outcome, method="heuristic", notes=(note, *outcome.notes))

    greedy = first_answer(instance, types_of(instance))
    outcome = heuristic.run(instance, context)
    note = f"No fast exact method applies: {_load('levels').misfit(instance)}."
    return Outcome(
        _better(instance, greedy.order, outcome.order),
        max(greedy.lower_bound, outcome.lower_bound),
        method="heuristic",
        notes=(note, *outcome.notes),
    )
