"""Divide the budget among the heuristic, the priced bound and the sweep."""

import math
from collections.abc import Iterator

import numpy as np

from noidle import bounds
from noidle.context import Context
from noidle.general import heuristic
from noidle.general.many_machines.incumbent import Incumbent
from noidle.general.many_machines.priced import could_be_priced, over_sets, priced_bound
from noidle.general.many_machines.share import Share
from noidle.general.many_machines.sweep import MOST_JOBS, Sweep
from noidle.instance import MAX_OBJECTIVE, Instance
from noidle.outcome import Outcome
from noidle.result import Status
from noidle.schedule import evaluate

PARAMETERS = heuristic.PARAMETERS
# Parts of the budget.
_FIRST_ORDER, _GLANCE, _PRICES, _ATTEMPT, _HEURISTIC = 0.01, 0.02, 0.12, 0.1, 0.5
_MOST_WORK_FOR_FIRST_ORDER = 20_000
_SECONDS_TO_PLAN_FOR = 60  # if a proof has no limit
_ALWAYS_WITHIN_REACH = 12
_FIRST_WIDTH, _WIDENING = 256, 16


def misfit(instance: Instance) -> str | None:
    return None


def run(instance: Instance, context: Context) -> Outcome:
    if instance.n > MOST_JOBS:
        return run_briefly(instance, context)
    return _Solve(instance, context, _SECONDS_TO_PLAN_FOR).prove()


def run_briefly(instance: Instance, context: Context) -> Outcome:
    """The heuristic, after a short try for a proof and for a better bound."""
    if instance.n > MOST_JOBS and not could_be_priced(instance):
        return heuristic.run(instance, context)
    return _Solve(instance, context, heuristic.DEFAULT_SECONDS).approximate()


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
    def __init__(self, instance: Instance, context: Context, default_seconds: float) -> None:
        self._instance, self._context = instance, context
        self._work: int | None = context.parameters.get("work")
        self._seconds = context.time_limit
        if math.isinf(self._seconds) and self._work is None:
            self._seconds = default_seconds
        # With few jobs the heuristic soon has nothing left to find, and should not delay the proof.
        self._ample = 2 ** min(instance.n, MOST_JOBS) * instance.m / 20
        bound = bounds.lower_bound(instance)
        work = min(self._share(_FIRST_ORDER).size, self._ample / 64, _MOST_WORK_FOR_FIRST_ORDER)
        order = heuristic.improve(instance, context, work=int(work), bound=bound)
        self._best = Incumbent(instance, context, order, evaluate(instance, order).objective, bound)
        self._sweep = Sweep(self._best) if instance.n <= MOST_JOBS else None

    def prove(self) -> Outcome:
        self._spend(self._passes(_FIRST_WIDTH, _FIRST_WIDTH), self._share(_ATTEMPT))
        self._price()
        passes = self._passes(_FIRST_WIDTH * _WIDENING, math.inf)
        self._spend(passes, self._share(_ATTEMPT, self._ample))
        if self._work is None:
            self._improve(int(self._share(_HEURISTIC, self._ample / 2).size))
        else:
            self._improve(self._work)
        self._spend(passes, Share(self._context, math.inf, math.inf))
        if self._goes_on():
            self._context.stop(Status.MEMORY_LIMIT)
        return self._outcome()

    def approximate(self) -> Outcome:
        self._price()
        self._spend(self._passes(_FIRST_WIDTH, math.inf), self._share(_GLANCE))
        self._improve(self._work)
        return self._outcome()

    def _share(self, part: float, most_work: float = math.inf) -> Share:
        work = math.inf if self._work is None else part * self._work
        return Share(self._context, min(work, most_work), part * self._seconds)

    def _goes_on(self) -> bool:
        return not (self._best.is_proved or self._context.should_stop())

    def _improve(self, work: int | None) -> None:
        if self._goes_on():
            best = self._best
            best.offer(
                heuristic.improve(
                    self._instance, self._context, work=work, start=best.order, bound=best.bound
                )
            )

    def _price(self) -> None:
        if self._goes_on() and (priced := priced_bound(self._instance, self._share(_PRICES))):
            self._best.raise_bound(priced.value)
            if self._sweep:
                self._sweep.use(priced)

    def _spend(self, steps: Iterator[float], share: Share) -> None:
        while self._goes_on() and share.used < 1 and (work := next(steps, None)) is not None:
            share.spend(work)

    def _passes(self, width: int, most: float) -> Iterator[float]:
        """Narrow passes while they find better orders, then the widest that the memory allows."""
        while self._sweep and width:
            if not self._context.affords(self._sweep.bytes_for(width)):
                most = width = self._sweep.widest(self._context.memory_limit)
                if width == 0:
                    return
            before = self._best.objective
            try:
                yield from self._sweep.one_pass(width)
            except MemoryError:  # the system grants less than it seemed to have
                most = width = width // 4
                continue
            if width >= most:
                return
            is_fruitful = width == _FIRST_WIDTH or self._best.objective < before
            width = width * _WIDENING if is_fruitful else self._context.memory_limit

    def _outcome(self) -> Outcome:
        labels = self._sweep.labels if self._sweep else None
        return Outcome(self._best.order, self._best.bound, nodes=labels)
