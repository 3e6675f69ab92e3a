"""What the caller grants a method: time, memory, a seed, settings, and an ear for progress."""

import math
import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from noidle.arrays import Ints
from noidle.result import Status
from noidle.runtime.clock import clock
from noidle.runtime.memory import free_memory
from noidle.trace import Trace

_SHARE_OF_FREE_MEMORY = 0.5
_ALWAYS_AFFORDABLE = 16 << 20  # asking the system would take longer than a small solve
_SECONDS_BETWEEN_REPORTS = 0.2


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a running solve."""

    seconds: float
    objective: int
    lower_bound: int


class Context:
    """Methods poll `should_stop` several times a second, and ask `affords` before allocating.

    A method may begin from `start`, but need not: `solve` returns it if it is the better order.
    `parameters` has those of the method's `PARAMETERS` that the caller gave.
    """

    def __init__(
        self,
        time_limit: float | None = None,
        memory_limit: int | None = None,
        seed: int = 0,
        on_progress: Callable[[Progress], None] | None = None,
        *,
        start: Ints | None = None,
        parameters: Mapping[str, Any] | None = None,
    ) -> None:
        self.time_limit = math.inf if time_limit is None else time_limit
        self.seed = seed
        self.start = start
        self.parameters = parameters or {}
        self.trace = Trace()
        self.stopped_by: Status | None = None
        self._memory_limit = memory_limit
        self._on_progress = on_progress
        self._started = clock.now()
        self._bound = 0
        self._next_report = _SECONDS_BETWEEN_REPORTS

    @property
    def elapsed(self) -> float:
        return clock.now() - self._started

    @property
    def remaining(self) -> float:
        return max(self.time_limit - self.elapsed, 0.0)

    @property
    def memory_limit(self) -> int:
        """Bytes that the method may allocate."""
        if self._memory_limit is None:
            self._memory_limit = int(_SHARE_OF_FREE_MEMORY * free_memory())
        return self._memory_limit

    def should_stop(self) -> bool:
        self._tell_caller()
        if self.stopped_by is None and self.elapsed >= self.time_limit:
            self.stop(Status.TIME_LIMIT)
        return self.stopped_by is not None

    def affords(self, size: float) -> bool:
        """Whether the method may hold `size` bytes in all."""
        if self._memory_limit is None and size <= _ALWAYS_AFFORDABLE:
            return True
        return size <= self.memory_limit

    def stop(self, reason: Status) -> None:
        if self.stopped_by is not Status.INTERRUPTED:
            self.stopped_by = reason

    def report(self, objective: int, lower_bound: int) -> None:
        """The caller hears the best objective and bound so far, while the method keeps polling."""
        if objective < self.trace.best:
            self.trace.add(self.elapsed, int(objective))
        self._bound = max(self._bound, int(lower_bound))
        self._tell_caller()

    def _tell_caller(self) -> None:
        if self._on_progress and self.trace.points and self.elapsed >= self._next_report:
            seconds, objective, bound = self.elapsed, int(self.trace.best), self._bound
            self._next_report = seconds + _SECONDS_BETWEEN_REPORTS
            self._on_progress(Progress(seconds=seconds, objective=objective, lower_bound=bound))

    @contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """Turn Ctrl-C into a request to stop, unless the program handles it in its own way."""
        if (
            threading.current_thread() is not threading.main_thread()
            or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
        ):
            yield
            return
        signal.signal(signal.SIGINT, self._interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _interrupt(self, *_: object) -> None:
        self.stop(Status.INTERRUPTED)
        if clock.paused:  # the compiler does not poll
            raise KeyboardInterrupt
