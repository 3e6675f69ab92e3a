"""A first schedule from the heuristic, and then the search, if the instance fits a network."""

from dataclasses import replace

import numpy as np

from noidle.context import Context
from noidle.general import heuristic
from noidle.general.reduction import Reduction
from noidle.general.two_machine.effort import Effort, effort_for
from noidle.general.two_machine.network import finest_scale
from noidle.general.two_machine.search import search
from noidle.instance import Instance
from noidle.outcome import Outcome

_MOST_JOBS_IN_A_NETWORK = 500
_WORK_PER_SQUARED_JOB = 10


def misfit(instance: Instance) -> str | None:
    if instance.m != 2:
        return f"it is for two machines, and this instance has {instance.m}"
    return None


def run(instance: Instance, context: Context) -> Outcome:
    if instance.n > _MOST_JOBS_IN_A_NETWORK:
        return _without_network(instance, context, f"over {_MOST_JOBS_IN_A_NETWORK} jobs")
    reduction = Reduction(instance)
    if not finest_scale(reduction.instance):
        return _without_network(instance, context, "so many jobs with such long times")
    order = heuristic.improve(instance, context, work=_WORK_PER_SQUARED_JOB * instance.n**2)
    return search(reduction, order, effort_for(int(reduction.instance.times.max())), context)


def warm_up() -> None:
    heuristic.warm_up()
    instance = Instance(np.arange(32).reshape(2, 16) ** 3 % 97, no_idle=False)
    search(Reduction(instance), np.arange(instance.n), Effort(1, first_rounds=0), Context())


def _without_network(instance: Instance, context: Context, cause: str) -> Outcome:
    outcome = heuristic.run(instance, context)
    note = f"With {cause}, no proof was tried: this is the best that the heuristic found."
    return replace(outcome, notes=(note, *outcome.notes))
