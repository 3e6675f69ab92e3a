"""Two-machine instances whose optimum is a sorted order."""

from noidle import chapter4, spt
from noidle.context import Context
from noidle.instance import Instance
from noidle.outcome import Outcome


def misfit(instance: Instance) -> str | None:
    if instance.is_equal_first:  # here S* is feasible exactly when Remark 1 says so
        fits = _never_waits(instance) or instance.b.max() <= instance.a
    else:
        fits = instance.m == 2 and instance.no_idle and chapter4.s_star_is_feasible(instance)
    if fits:
        return None
    return "it needs two machines without idle time, and S* feasible or every b at least a"


def run(instance: Instance, context: Context) -> Outcome:
    if _never_waits(instance):
        order = spt.spt_order(instance.b)
        return Outcome(order, instance.n * instance.a + spt.total_completion(instance.b[order]))
    # Proposition 4
    return Outcome(chapter4.s_star(instance), int(chapter4.position_bounds(instance)[-1]))


def _never_waits(instance: Instance) -> bool:
    """Machine 2 can start at time a in any order, and is then a single machine."""
    return instance.is_equal_first and bool(instance.b.min() >= instance.a)
