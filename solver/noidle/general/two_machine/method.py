"""A first schedule from the heuristic, and then the search, if the instance fits a network."""

from dataclasses import replace

import numpy as np

from noidle.context import Context
from noidle.general import heuristic
from noidle.general.reduction import Reduction
from noidle.general.two_machine.network import finest_scale
from noidle.general.two_machine.part import Effort
from noidle.general.two_machine.search import Search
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
    return Search(reduction, order, context).run(Effort())


def warm_up() -> None:
    heuristic.warm_up()
    instance = Instance([[8, 5, 9, 7, 1, 9, 4, 6, 2], [2, 1, 8, 8, 3, 3, 6, 9, 7]], no_idle=False)
    context = Context()
    with context.catching_interrupts():
        Search(Reduction(instance), np.arange(instance.n), context).run(Effort(1, 0))


def _without_network(instance: Instance, context: Context, cause: str) -> Outcome:
    outcome = heuristic.run(instance, context)
    note = f"With {cause}, no proof was tried: this is the best that the heuristic found."
    return replace(outcome, notes=(note, *outcome.notes))
