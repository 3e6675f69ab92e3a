"""Runs `two_machine`: a first order from the heuristic, then a proof unless it is too large."""

from dataclasses import replace

import numpy as np

from noidle.context import Context
from noidle.general import heuristic
from noidle.general.reduction import Reduction
from noidle.general.two_machine.effort import Effort, effort_for
from noidle.general.two_machine.search import search
from noidle.instance import Instance
from noidle.outcome import Outcome

# Past 200 jobs, a network beats the quick bound only if the times are short.
_MANY_JOBS, _MOST_JOBS, _MOST_WORK_OF_MANY_JOBS = 200, 500, 10_000
_WORK_PER_SQUARED_JOB = 10


def misfit(instance: Instance) -> str | None:
    if instance.m != 2:
        return f"it is for two machines, and this instance has {instance.m}"
    return None


def run(instance: Instance, context: Context) -> Outcome:
    reduction = Reduction(instance) if instance.n <= _MOST_JOBS else None
    if reduction is None or not _fits_a_network(reduction.instance):
        outcome = heuristic.run(instance, context)
        note = "It is too large to try a proof, so this is the best that the heuristic found."
        return replace(outcome, notes=(note, *outcome.notes))
    order = heuristic.improve(instance, context, work=_WORK_PER_SQUARED_JOB * instance.n**2)
    return search(reduction, order, effort_for(int(reduction.instance.times.max())), context)


def warm_up() -> None:
    heuristic.warm_up()
    instance = Instance(np.arange(32).reshape(2, 16) ** 3 % 97, no_idle=False)
    search(Reduction(instance), np.arange(instance.n), Effort(1, first_rounds=0), Context())


def _fits_a_network(instance: Instance) -> bool:
    return instance.n <= _MANY_JOBS or instance.times.sum() <= _MOST_WORK_OF_MANY_JOBS
