"""Flowshops whose machines dominate each other in series (Chapter 3), in O(nm + n log n).

By Propositions 1 to 3 the best permutation is optimal among all schedules.
"""

from noidle import spt
from noidle.context import Context
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.structure import is_ddm, is_idm


def misfit(instance: Instance) -> str | None:
    if is_idm(instance) or is_ddm(instance):
        return None
    return (
        "it needs each machine's shortest time to be at least the longest time of the machine "
        "before it (idm), or of the machine after it (ddm)"
    )


def run(instance: Instance, context: Context) -> Outcome:
    if is_idm(instance):
        return _increasing(instance)
    return _decreasing_no_idle(instance) if instance.no_idle else _decreasing(instance)


def _increasing(instance: Instance) -> Outcome:
    """The first job blocks every machine, and none is ever idle."""
    times = instance.times
    order = spt.spt_order(times[-1])
    last_machine_starts = times[:-1].sum(axis=0)
    totals = instance.n * last_machine_starts + spt.totals_by_first_job(times[-1], order)
    return Outcome(spt.with_first(order, int(totals.argmin())), int(totals.min()))


def _decreasing(instance: Instance) -> Outcome:
    """No job waits once it has left the first machine."""
    times = instance.times
    order = spt.spt_order(times[0])
    return Outcome(order, spt.total_completion(times[0, order]) + int(times[1:].sum()))


def _decreasing_no_idle(instance: Instance) -> Outcome:
    """The last job blocks every machine."""
    times = instance.times
    order = spt.spt_order(times[-1])
    last_machine_starts = times[0].sum() + times[1:].sum(axis=0) - times[-1].sum()
    totals = instance.n * last_machine_starts + spt.totals_by_last_job(times[-1], order)
    return Outcome(spt.with_last(order, int(totals.argmin())), int(totals.min()))
