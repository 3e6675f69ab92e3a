"""Makes one run of an algorithm, and turns what it reports, returns or raises into plain data."""

import dataclasses
import math
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

import noidle
from noidle_lab.algorithms.protocol import Algorithm, DoesNotFit, Job, NotAvailable, RunFailed
from noidle_lab.execution.worker.messages import Ended, Failure, Reported, Times
from noidle_lab.execution.worker.stopwatch import Stopwatch
from noidle_lab.execution.worker.watching import library_of

_LONGEST_MESSAGE = 500
_SECONDS_BETWEEN_CREDITS = 0.1
_CLAIMS = ("objective", "lower_bound", "nodes", "generated")
_STATUSES: dict[type, str] = {
    NotAvailable: "not available",
    DoesNotFit: "skipped",
    RunFailed: "error",
}


def run(
    algorithm: Algorithm, job: Job, stopwatch: Stopwatch, tell: Callable[[Reported], None]
) -> Ended:
    reporter = _Reporter(job.instance, stopwatch, tell)
    times = Times()
    try:
        with algorithm.prepared(job, reporter) as call:
            stopwatch.start(can_stop=not algorithm.runs_outside)
            try:
                returned = call()
            finally:
                times = stopwatch.read()
        reporter.end()
        if isinstance(returned, noidle.Result):
            orders = _compact(returned.schedule.orders)
            return Ended(orders, _claims(returned), None, times, reporter.log)
        # The scorer evaluates it anyway, and a new fork is slow at anything that it does.
        if order := _as_whole_numbers(returned):
            return Ended(order, None, None, times, reporter.log)
        if returned is not None or reporter.best == math.inf:
            returned = _compact(_evaluated(job.instance, returned, "returned", RunFailed).orders)
        return Ended(returned, None, None, times, reporter.log)
    except BaseException as error:  # sys.exit in a user's function too
        reporter.end()
        return Ended(None, None, failure(error, algorithm), times, reporter.log)


def failure(error: BaseException, algorithm: Algorithm) -> Failure:
    """The message names the last line of the user's own code, or of ours if there is none."""
    if status := _STATUSES.get(type(error)):
        return Failure(status, str(error))
    message = " ".join(f"{type(error).__name__}: {error}".split())[:_LONGEST_MESSAGE]
    ours = str(Path(noidle.__file__).parent)
    lines = [
        f" ({Path(file).name}, line {line})"
        for frame, line in traceback.walk_tb(error.__traceback__)
        for file in [frame.f_code.co_filename]
        if algorithm.is_built_in
        or file in map(str, algorithm.files)
        or (library_of(file) is None and not file.startswith((ours, "<frozen")))
    ]
    status = "memory_limit" if isinstance(error, MemoryError) else "error"
    return Failure(status, message + "".join(lines[-1:]))


class _Reporter:
    """The `report` that a run gets. It passes on each better order, with its time of arrival."""

    def __init__(
        self, instance: noidle.Instance, stopwatch: Stopwatch, tell: Callable[[Reported], None]
    ) -> None:
        self.log, self.best = "", math.inf
        self._instance, self._stopwatch = instance, stopwatch
        self._tell = tell
        self._lock = threading.Lock()
        self._credited, self._has_ended = 0.0, False

    def __call__(self, order: Any, *, age: float = 0.0) -> None:
        stopwatch = self._stopwatch
        seconds, cpu = stopwatch.elapsed, time.thread_time()
        with self._lock:
            if self._has_ended:
                return
            schedule = _evaluated(self._instance, order, "reported", noidle.InputError)
            uncredited = stopwatch.reporting - self._credited
            is_better = schedule.objective < self.best
            if is_better or uncredited > _SECONDS_BETWEEN_CREDITS:
                self.best, self._credited = min(self.best, schedule.objective), stopwatch.reporting
                orders = _compact(schedule.orders) if is_better else None
                self._tell(Reported(orders, seconds - age, uncredited))
            stopwatch.credit_report(stopwatch.elapsed - seconds, time.thread_time() - cpu)

    def end(self) -> None:
        """A thread that the run left behind must not report after it."""
        with self._lock:
            self._has_ended = True


def _evaluated(
    instance: noidle.Instance, order: Any, verb: str, fault: type[Exception]
) -> noidle.Schedule:
    if isinstance(order, noidle.Result):
        order = order.schedule.orders
    order = list(order) if isinstance(order, Iterator) else order
    try:
        return noidle.evaluate(instance, order)
    except noidle.InputError as error:
        raise fault(f"it {verb} {repr(order)[:60]}, but {error}") from None


def _as_whole_numbers(order: Any) -> list[int] | None:
    jobs = order.tolist() if type(order) is np.ndarray else order
    is_plain = type(jobs) in (list, tuple, range) and set(map(type, jobs)) == {int}
    return list(jobs) if is_plain else None


def _compact(orders: Any) -> Any:
    """One order, if it is the same on every machine."""
    return orders[0] if orders.strides[0] == 0 else orders


def _claims(result: Any) -> dict[str, Any]:
    """An older noidle lacks some of these fields."""
    if result.status == "interrupted":
        raise KeyboardInterrupt
    counts = {key: int(count) for key in _CLAIMS if (count := getattr(result, key)) is not None}
    if huge := [count for count in counts.values() if abs(count) >= 2**63]:
        raise OverflowError(f"the result holds the number {huge[0]}, which is beyond 64 bits")
    stats = result.stats
    return counts | {
        "status": str(result.status),
        "method": str(result.method),
        "message": " ".join(result.notes),
        "proof": str(getattr(result, "proof", None) or ""),
        "seconds": float(result.seconds),
        "search_seconds": getattr(result, "search_seconds", None),
        "trace": list(getattr(result, "trace", ())),
        "stats": stats
        and {each.name: getattr(stats, each.name) for each in dataclasses.fields(stats)},
    }
