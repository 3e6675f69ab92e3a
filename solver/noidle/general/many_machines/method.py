"""Divide the budget among the heuristic, the priced bound and the sweep."""

import math

import numpy as np

from noidle import bounds
from noidle.context import Context
from noidle.general import heuristic
from noidle.general.many_machines.incumbent import Incumbent
from noidle.general.many_machines.priced import could_be_priced, over_sets, priced_bound
from noidle.general.many_machines.share import Share
from noidle.general.many_machines.sweep import MOST_JOBS, Sweep, Widening
from noidle.instance import MAX_OBJECTIVE, Instance
from noidle.outcome import Outcome
from noidle.result import Status
from noidle.schedule import evaluate

PARAMETERS = heuristic.PARAMETERS
# Parts of the budget.
_FIRST_ORDER, _GLANCE, _ATTEMPT, _HEURISTIC = 0.01, 0.02, 0.1, 0.5
SHARE_FOR_PRICES = 0.17
_MOST_WORK_FOR_FIRST_ORDER, _MOST_WORK_FOR_GLANCE = 20_000, 2_000_000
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
    if instance.n > MOST_JOBS and not could_be_priced(instance):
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
        if priced := priced_bound(instance, Share(context, math.inf, math.inf)):
            list(over_sets(instance, priced))
        nothing_known = Incumbent(instance, context, np.arange(instance.n), MAX_OBJECTIVE, 0)
        list(Sweep(nothing_known).one_pass(1))


class _Solve:
    """`work` and `seconds` are the budget that the shares are parts of."""

    def __init__(self, instance: Instance, context: Context, work: float, seconds: float) -> None:
        self._instance, self._context = instance, context
        self._work, self._seconds = work, seconds
        # With few jobs the heuristic soon has nothing left to find, and should not delay the proof.
        self._ample = min(2**instance.n, instance.n**5) * instance.m / 40
        bound = bounds.lower_bound(instance)
        work = min(self._share(_FIRST_ORDER).size, self._ample / 32, _MOST_WORK_FOR_FIRST_ORDER)
        order = heuristic.improve(instance, context, work=int(work), bound=bound)
        self._best = Incumbent(instance, context, order, evaluate(instance, order).objective, bound)
        self._widening = Widening(self._best) if instance.n <= MOST_JOBS else None

    def prove(self) -> Outcome:
        self._search(self._share(_ATTEMPT), just_one=True)
        self._price()
        self._search(self._share(_ATTEMPT, self._ample))
        self._improve(int(self._share(_HEURISTIC, self._ample).size))
        self._search(Share(self._context, math.inf, math.inf))
        if self._goes_on():
            self._context.stop(Status.MEMORY_LIMIT)
        return self._outcome()

    def approximate(self) -> Outcome:
        self._price()
        self._search(self._share(_GLANCE, _MOST_WORK_FOR_GLANCE))
        self._improve(None)
        return self._outcome()

    def _share(self, part: float, most_work: float = math.inf) -> Share:
        return Share(self._context, min(part * self._work, most_work), part * self._seconds)

    def _goes_on(self) -> bool:
        return not (self._best.is_proved or self._context.should_stop())

    def _improve(self, default_work: int | None) -> None:
        if self._goes_on():
            best, work = self._best, self._context.parameters.get("work", default_work)
            best.offer(
                heuristic.improve(
                    self._instance, self._context, work=work, start=best.order, bound=best.bound
                )
            )

    def _price(self) -> None:
        if self._goes_on() and (
            priced := priced_bound(self._instance, self._share(SHARE_FOR_PRICES))
        ):
            self._best.raise_bound(priced.value)
            if self._widening:
                self._widening.sweep.use(priced)

    def _search(self, share: Share, *, just_one: bool = False) -> None:
        """Passes until the share is used. One that is left unfinished gives its memory back."""
        if self._widening and self._goes_on():
            for work in self._widening.passes(just_one=just_one):
                share.spend(work)
                if share.used >= 1 or not self._goes_on():
                    break

    def _outcome(self) -> Outcome:
        labels = self._widening.sweep.labels if self._widening else None
        return Outcome(self._best.order, self._best.bound, nodes=labels)
