"""`auto`: recognise the structure, and take the fastest exact route there is."""

import math
from collections.abc import Callable
from dataclasses import replace
from types import ModuleType

from noidle.context import Context
from noidle.equal_first import checker, subsets
from noidle.equal_first.levels import PROOF
from noidle.equal_first.levels.limits import for_at_most
from noidle.equal_first.levels.network import NARROW, too_large
from noidle.equal_first.steps import Types, types_of
from noidle.general import heuristic
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.result import Status
from noidle.runtime.clock import import_off_the_clock
from noidle.schedule import evaluate

PARAMETERS = heuristic.PARAMETERS | {"proof": PROOF}
# Exact methods can take exponential time, so they never run without a limit here.
DEFAULT_SECONDS = 60
# Measured: `levels` takes as long as `subsets` takes for this many sets, per squared level.
_SETS_PER_SQUARED_LEVEL, _SETS_PER_SQUARED_LEVEL_IF_WIDE = 1500, 25
_SETS_THAT_COST_NOTHING = 2**19
_MOST_SETS = 2**29
# On two machines: how many jobs are likely to be proved by default, and how many are worth a try.
_JOBS_IN_REACH, _JOBS_WORTH_A_TRY = 140, 170
_JOBS_WITH_LARGE_TIMES = 40  # past these, the local search of `levels` gives the better order
# Named here, and not taken from `methods`, so that the fingerprint covers these and no others.
_ROUTES = {
    "closed_form": "noidle.general.closed_form",
    "dominance": "noidle.general.dominance",
    "levels": "noidle.equal_first.levels.method",
    "many_machines": "noidle.general.many_machines",
    "subsets": "noidle.equal_first.subsets",
    "two_machine": "noidle.general.two_machine",
}

Run = Callable[[Instance, Context], Outcome]


def misfit(instance: Instance) -> str | None:
    return None


def run(instance: Instance, context: Context) -> Outcome:
    name = _exact_method(instance, context)
    if instance.is_equal_first and name is None and "work" not in context.parameters:
        searched: Outcome = _load("levels").run(instance, context)  # it ends by itself
        return replace(searched, method="levels")
    if instance.is_equal_first and name in (None, "two_machine"):
        # These know nothing of the equal times, and the order and bound of `levels` do.
        with for_at_most(min(context.time_limit / 4, 0.5) if name else 0, context):
            first = _load("levels").run(instance, context)
        outcome = _by(name, instance, context)
        order = min(first.order, outcome.order, key=lambda o: evaluate(instance, o).objective)
        bound = max(first.lower_bound, outcome.lower_bound)
        return replace(outcome, order=order, lower_bound=bound)
    return _by(name, instance, context)


def warm_up() -> None:
    for method in (heuristic, *map(_load, _ROUTES)):
        getattr(method, "warm_up", lambda: None)()


def _load(name: str) -> ModuleType:
    return import_off_the_clock(_ROUTES[name])


def _fits(name: str, instance: Instance) -> bool:
    return _load(name).misfit(instance) is None


def _exact_method(instance: Instance, context: Context) -> str | None:
    if (
        instance.is_equal_first
        and context.parameters.get("proof") == "integer"
        and _needs_multipliers(instance)
    ):
        return "levels"
    if _fits("closed_form", instance):
        return "closed_form"
    if instance.is_equal_first and (name := _for_equal_first(instance, context)):
        return name
    if _fits("dominance", instance):
        return "dominance"
    # Time that the caller has granted is spent anyway, so a long shot costs little.
    is_granted = math.isfinite(context.time_limit)
    if instance.m == 2:
        most_jobs = _JOBS_WORTH_A_TRY if is_granted else _JOBS_IN_REACH
        most_jobs = _JOBS_WITH_LARGE_TIMES if instance.is_equal_first else most_jobs
        return "two_machine" if instance.n <= most_jobs else None
    seconds = 10 * context.time_limit if is_granted else DEFAULT_SECONDS
    return "many_machines" if _load("many_machines").is_within_reach(instance, seconds) else None


def _needs_multipliers(instance: Instance) -> bool:
    """A certificate has them, unless there are none or its checker can try all subsets."""
    types = types_of(instance)
    return not too_large(types) and (
        instance.n > checker.MOST_JOBS_FOR_SUBSETS or _levels(types) <= NARROW
    )


def _levels(types: Types) -> int:
    return int(types.steps[-1] - types.steps[0]) // max(math.gcd(*types.steps.tolist()), 1)


def _for_equal_first(instance: Instance, context: Context) -> str | None:
    types = types_of(instance)
    sets = subsets.count_sets(types)
    affordable = sets <= _MOST_SETS and context.affords(subsets.BYTES_PER_SET * sets)
    if affordable and sets <= _SETS_THAT_COST_NOTHING:
        return "subsets"
    if too_large(types):
        return "subsets" if affordable else None
    levels = _levels(types)
    narrow, wide = (
        _SETS_PER_SQUARED_LEVEL * min(levels, NARROW) ** 2,
        _SETS_PER_SQUARED_LEVEL_IF_WIDE * levels**2,
    )
    return "subsets" if affordable and sets <= max(narrow, wide) else "levels"


def _by(name: str | None, instance: Instance, context: Context) -> Outcome:
    if name:
        outcome = _limited(_load(name).run, DEFAULT_SECONDS, instance, context)
        return replace(outcome, method=outcome.method or name)
    if math.isfinite(context.time_limit) or "work" in context.parameters:
        return _without_proof(instance, context)
    outcome = _limited(_without_proof, heuristic.DEFAULT_SECONDS, instance, context)
    if context.stopped_by is Status.TIME_LIMIT:
        context.stopped_by = None  # as with `heuristic`, it has simply ended
    return outcome


def _limited(method: Run, default_seconds: float, instance: Instance, context: Context) -> Outcome:
    if math.isfinite(context.time_limit):
        return method(instance, context)
    context.time_limit = default_seconds
    outcome = method(instance, context)
    if context.stopped_by is not Status.TIME_LIMIT:
        return outcome
    note = f"No time limit was given, so it stopped at the default of {default_seconds} s."
    return replace(outcome, notes=(*outcome.notes, note))


def _without_proof(instance: Instance, context: Context) -> Outcome:
    outcome: Outcome = _load("many_machines").run_briefly(instance, context)
    if outcome.nodes and outcome.lower_bound == evaluate(instance, outcome.order).objective:
        return replace(outcome, method="many_machines")  # its short try was enough
    note = "No fast exact method applies, so this is the best that the heuristic found."
    if instance.is_equal_first:
        note = f"No fast exact method applies: {too_large(types_of(instance))}."
    return replace(outcome, method="heuristic", nodes=None, notes=(note, *outcome.notes))
