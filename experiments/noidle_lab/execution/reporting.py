"""`report`: a user's function tells us each better order, and keeps the best if it is killed."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

import noidle
from noidle import InputError
from noidle.for_runner import Trace, clock
from noidle_lab.execution.messages import Reported
from noidle_lab.execution.scoring import answer_for, trace_text
from noidle_lab.planning.tasks import FAILED, Answer, RunStatus, Task

_SECONDS_BETWEEN_CREDITS = 0.1


class BestReported:
    def __init__(self) -> None:
        self.answer: Answer | None = None
        self._trace = Trace()

    def add(self, answer: Answer) -> None:
        if answer.objective is not None and answer.objective < self._trace.best:
            self.answer = answer
            self._trace.add(answer.seconds or 0.0, answer.objective)

    def joined(self, ending: Answer) -> Answer:
        """How the run ended, with the best order that it reported or returned."""
        if ending.status in FAILED:
            return ending
        self.add(ending)
        if (best := self.answer) is None or best.objective is None:
            return ending
        if (ending.lower_bound or 0) > best.objective and best is not ending:
            message = f"it claims a bound of {ending.lower_bound}, but reported {best.objective}"
            ending = ending._replace(status=RunStatus.WRONG, message=message)
        return ending._replace(
            objective=best.objective,
            order=best.order,
            orders_differ=best.orders_differ,
            trace=trace_text(self._trace.points, ending.seconds),
        )


class Reporter:
    """The callable that the function gets. Its clock stands still while we score an order."""

    def __init__(self, task: Task, tell: Callable[[Reported], None]) -> None:
        self.best = BestReported()
        self._task, self._tell = task, tell
        self._lock = threading.Lock()
        self._thread = threading.get_ident()
        self._scoring = self._credited = 0.0
        self._ended = False
        self._wall_start, self._start = time.perf_counter(), clock.now()

    def __call__(self, order: Any) -> None:
        clock.pause()
        entered = time.perf_counter()
        try:
            with self._lock:
                # Each thread has a clock of its own.
                is_callers = threading.get_ident() == self._thread
                seconds = clock.now() - self._start if is_callers else entered - self._wall_start
                better = None if self._ended else self._improvement(order, seconds)
                self._scoring += time.perf_counter() - entered if is_callers else 0.0
                if better or self._scoring > self._credited + _SECONDS_BETWEEN_CREDITS:
                    self._tell(Reported(better, self._scoring - self._credited))
                    self._credited = self._scoring
        finally:
            clock.resume()

    def end(self) -> None:
        """A thread that the function left behind must not report into the next run."""
        with self._lock:
            self._ended = True

    def _improvement(self, order: Any, seconds: float) -> Answer | None:
        best = self.best.answer
        if best and seconds > (self._task.time_limit or math.inf):
            return None  # the grace before the kill is for returning, not for searching
        if isinstance(order, noidle.Result):
            order = order.schedule.orders
        order = list(order) if isinstance(order, Iterator) else order
        try:
            schedule = noidle.evaluate(self._task.instance, order)
        except InputError as error:
            raise InputError(f"it reported {repr(order)[:60]}, but {error}") from None
        if best and best.objective is not None and schedule.objective >= best.objective:
            return None
        self.best.add(answer_for(schedule)._replace(seconds=seconds))
        return self.best.answer
