"""Times a run: its wall time and its CPU time, without the pauses that are not its fault."""

import os
import resource
import threading
import time
from collections.abc import Callable
from types import TracebackType

from noidle_lab.execution.worker.messages import Paused, Times


class Stopwatch:
    """As a context, it stands still for compiling or importing. Only the main thread stops it."""

    def __init__(self, tell: Callable[[Paused], None]) -> None:
        self._tell = tell
        self._depth = 0
        self.start()

    def start(self, *, can_stop: bool = True) -> None:
        """It cannot stop for a run whose work goes on meanwhile, in other processes."""
        self.can_stop = can_stop
        self.reporting = self._loading = self._cpu_in_pauses = 0.0
        self._waits, self._children = _seconds_waited(), children_cpu_seconds()
        self._cpu = time.process_time()
        self._started = time.perf_counter()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started - self._loading - self.reporting

    def read(self) -> Times:
        """`cpu` is that of this process alone."""
        seconds = max(self.elapsed, 1e-9)
        cpu = max(time.process_time() - self._cpu - self._cpu_in_pauses, 0.0)
        share = seconds / (seconds + self._loading + self.reporting)
        # CPU time is the floor, since the run's own threads may have kept each other waiting.
        own = min(max(seconds - share * (_seconds_waited() - self._waits), cpu, 1e-9), seconds)
        return Times(seconds, own, cpu, self._loading, self.reporting)

    def cpu_of_children(self) -> float:
        """Of those that have ended since the start, and have been waited for."""
        return children_cpu_seconds() - self._children

    def credit_report(self, seconds: float, cpu: float) -> None:
        self.reporting += seconds if self.can_stop and is_main_thread() else 0.0
        self._cpu_in_pauses += cpu

    def __enter__(self) -> None:
        if is_main_thread():
            self._depth += 1
            if self._depth == 1:
                self._paused_at = time.perf_counter(), time.thread_time()
                self._tell(Paused(active=True))

    def __exit__(
        self,
        kind: type[BaseException] | None = None,
        error: BaseException | None = None,
        traceback: TracebackType | None = None,
    ) -> None:
        if is_main_thread() and self._depth:
            self._depth -= 1
            if not self._depth:
                self._tell(Paused(active=False))
                self._cpu_in_pauses += time.thread_time() - self._paused_at[1]
                self._loading += self.can_stop * (time.perf_counter() - self._paused_at[0])


def is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _seconds_waited(open_file: Callable[[str, int], int] = os.open) -> float:
    """How long this thread has been ready to run while something else had the core."""
    try:
        file = open_file("/proc/thread-self/schedstat", os.O_RDONLY)
    except OSError:  # only Linux tells
        return 0.0
    try:
        return int(os.read(file, 100).split()[1]) / 1e9
    finally:
        os.close(file)
