"""Run a baseline in short slices of work, and look at the limits between them."""

from collections.abc import Iterator

import numpy as np

from noidle import spt
from noidle.arrays import Ints
from noidle.context import Context
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.result import Status
from noidle.schedule import evaluate

WORK_PER_SLICE = 2_000_000  # a unit of work schedules one operation; a slice takes 1 to 4 ms
_SECONDS_PER_WORK, _SECONDS_TO_EVALUATE = 2e-9, 6e-8  # per operation, on large instances
_WORK_TO_SET_UP, _BYTES_PER_OPERATION = 20, 40  # likewise


class Run:
    """One run of a baseline. Unlike an `Incumbent`, it has no order until the method offers one.

    A baseline is a generator that yields before each slice, with about how much work the slice
    will be, and offers its orders to the run.
    """

    def __init__(self, instance: Instance, context: Context) -> None:
        self.instance, self.context = instance, context
        self.bound = _busiest_machine_bound(instance.times)
        self.totals = instance.times.sum(axis=0)
        self.by_total = spt.spt_order(self.totals)
        self.order: Ints | None = None
        self.objective = 0

    def offer(self, order: Ints, objective: int | None = None) -> int:
        """Keep a copy of the order if it is the best so far. Returns its objective."""
        if objective is None:
            objective = evaluate(self.instance, order).objective
        if self.order is None or objective < self.objective:
            self.order, self.objective = order.copy(), objective
            self.context.report(objective, self.bound)
        return objective

    def complete(self, slices: Iterator[int], most_work: float = np.inf) -> bool:
        """Whether the generator came to its end before a limit, Ctrl-C or `most_work`."""
        context = self.context
        if not context.affords(_BYTES_PER_OPERATION * self.instance.times.size):
            context.stop(Status.MEMORY_LIMIT)
        evaluating = _SECONDS_TO_EVALUATE * self.instance.times.size  # `solve` does that after us
        work: int | None = _WORK_TO_SET_UP * self.instance.times.size
        while work is not None:
            # One step can be longer than a slice, and is not begun if it would end late.
            if context.remaining < evaluating + _SECONDS_PER_WORK * max(work - WORK_PER_SLICE, 0):
                context.stop(Status.TIME_LIMIT)
            if context.should_stop() or most_work <= 0:
                return False
            most_work -= work
            work = next(slices, None)
        return True

    def outcome(self, *notes: str) -> Outcome:
        order = self.by_total if self.order is None else self.order
        return Outcome(order, self.bound, notes=notes)


def _busiest_machine_bound(times: Ints) -> int:
    """Weaker than `bounds.lower_bound`, which would take longer than NEH and spoil its timing."""
    work = times.sum(axis=1)
    busiest = int(work.argmax())
    start = int(times[:busiest].sum(axis=0).min())
    alone = spt.total_completion(np.sort(times[busiest]))
    return int(times.shape[1]) * start + alone + int(work[busiest + 1 :].sum())
