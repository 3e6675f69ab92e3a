"""Runs `many_machines`: shares the budget among the heuristic, the bound and the search."""

import math

import numpy as np

from noidle import bounds
from noidle.context import Context
from noidle.general import heuristic
from noidle.general.budget import Budget
from noidle.general.incumbent import Incumbent
from noidle.general.many_machines.lagrangian import has_lagrangian_bound, over_sets, tuned_bound
from noidle.general.many_machines.sweep import MOST_JOBS, Sweep, Widening
from noidle.instance import MAX_OBJECTIVE, Instance
from noidle.outcome import Outcome
from noidle.result import Status

PARAMETERS = heuristic.PARAMETERS
# Shares of the whole budget.
_FIRST_ORDER, _SHORT_SEARCH, _ATTEMPT, _HEURISTIC = 0.01, 0.02, 0.1, 0.5
SHARE_FOR_LAGRANGIAN = 0.17
_MOST_WORK_FOR_FIRST_ORDER, _MOST_WORK_FOR_SHORT_SEARCH = 20_000, 2_000_000
_SECONDS_TO_PLAN_FOR = 60  # if a proof has no limit
_ALWAYS_WITHIN_REACH = 12


def misfit(instance: Instance) -> str | None:
    return None


def run(instance: Instance, context: Context) -> Outcome:
    if instance.n > MOST_JOBS:
        return run_briefly(instance, context)
    seconds = _SECONDS_TO_PLAN_FOR if math.isinf(context.time_limit) else context.time_limit
    return _Solve(instance, context, math.inf, seconds).prove()


def run_briefly(instance: Instance, context: Context) -> Outcome:
    """The heuristic, after a short try for a proof and for a better bound."""
    if instance.n > MOST_JOBS and not has_lagrangian_bound(instance):
        return heuristic.run(instance, context)
    work, seconds = context.parameters.get("work", math.inf), context.time_limit
    if math.isinf(work) and math.isinf(seconds):
        seconds = heuristic.DEFAULT_SECONDS
    return _Solve(instance, context, work, seconds).approximate()


def is_within_reach(instance: Instance, seconds: float) -> bool:
    """Whether a proof has a fair chance. The rule is fitted to instances like Taillard's."""
    n, m = instance.n, instance.m
    if n > MOST_JOBS:
        return False
    if instance.no_idle:
        at_20_jobs, doublings_per_job = max(0.3, (min(m, 80) / 20) ** 4), min(0.25 * m, 1.3)
    else:
        at_20_jobs, doublings_per_job = 0.6 * (min(m, 40) / 10) ** 4, min(0.16 * m, 1.5)
    return n <= _ALWAYS_WITHIN_REACH or at_20_jobs * 2 ** (doublings_per_job * (n - 20)) <= seconds


def warm_up() -> None:
    heuristic.warm_up()
    for no_idle in (False, True):
        instance, context = Instance([[5, 1, 4, 2], [2, 6, 1, 4], [3, 3, 7, 1]], no_idle), Context()
        if lagrangian := tuned_bound(instance, Budget(context)):
            list(over_sets(instance, lagrangian))
        nothing_known = Incumbent(
            instance, context, np.arange(instance.n), 0, objective=MAX_OBJECTIVE
        )
        list(Sweep(nothing_known).one_pass(1))


class _Solve:
    """The stages of one solve. `work` and `seconds` are the whole budget."""

    def __init__(self, instance: Instance, context: Context, work: float, seconds: float) -> None:
        self._instance, self._context = instance, context
        self._work, self._seconds = work, seconds
        # With few jobs the heuristic soon has nothing left to find, and should not delay the proof.
        self._ample = min(2**instance.n, instance.n**5) * instance.m / 40
        bound = bounds.lower_bound(instance)
        work = min(self._budget(_FIRST_ORDER).size, self._ample / 32, _MOST_WORK_FOR_FIRST_ORDER)
        order = heuristic.improve(instance, context, work=int(work), bound=bound)
        self._best = Incumbent(instance, context, order, bound)
        self._widening = Widening(self._best) if instance.n <= MOST_JOBS else None

    def prove(self) -> Outcome:
        self._search(self._budget(_ATTEMPT), just_one=True)
        self._bound()
        self._search(self._budget(_ATTEMPT, self._ample))
        self._improve(int(self._budget(_HEURISTIC, self._ample).size))
        self._search(Budget(self._context))
        if self._best.goes_on():
            self._context.stop(Status.MEMORY_LIMIT)
        return self._outcome()

    def approximate(self) -> Outcome:
        self._bound()
        self._search(self._budget(_SHORT_SEARCH, _MOST_WORK_FOR_SHORT_SEARCH))
        self._improve(None)
        return self._outcome()

    def _budget(self, share: float, most_work: float = math.inf) -> Budget:
        return Budget(self._context, min(share * self._work, most_work), share * self._seconds)

    def _improve(self, default_work: int | None) -> None:
        if self._best.goes_on():
            best, work = self._best, self._context.parameters.get("work", default_work)
            best.offer(
                heuristic.improve(
                    self._instance, self._context, work=work, start=best.order, bound=best.bound
                )
            )

    def _bound(self) -> None:
        if self._best.goes_on() and (
            lagrangian := tuned_bound(self._instance, self._budget(SHARE_FOR_LAGRANGIAN))
        ):
            self._best.raise_bound(lagrangian.value)
            if self._widening:
                self._widening.sweep.use(lagrangian)

    def _search(self, budget: Budget, *, just_one: bool = False) -> None:
        """Passes until the budget is used. One that is left unfinished gives its memory back."""
        if self._widening and self._best.goes_on():
            for work in self._widening.passes(just_one=just_one):
                budget.spend(work)
                if budget.used >= 1 or not self._best.goes_on():
                    break

    def _outcome(self) -> Outcome:
        labels = self._widening.sweep.labels if self._widening else None
        return Outcome(self._best.order, self._best.bound, nodes=labels)
