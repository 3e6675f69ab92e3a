"""`Context`: what `solve` hands to a method, with its limits and a way to report progress."""

from __future__ import annotations

import math
import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from noidle import checks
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
    """The state of a running solve, as `on_progress` gets it up to five times a second.

    Attributes
    ----------
    seconds : float
        The solve time so far.
    objective : int
        The total completion time of the best order so far.
    lower_bound : int
        The best lower bound so far.

    Examples
    --------
    >>> import noidle
    >>> def show(progress: noidle.Progress) -> None:
    ...     print(f"{progress.seconds:.1f} s: {progress.lower_bound} to {progress.objective}")
    >>> show(noidle.Progress(seconds=0.2, objective=140, lower_bound=131))
    0.2 s: 131 to 140
    """

    seconds: float
    objective: int
    lower_bound: int


class Context:
    """The limits and settings of one solve, for those who write a method.

    `solve` makes one and passes it to the method's `run`. The method calls `should_stop` several
    times a second, asks `affords` before it allocates much memory, and calls `report` when it
    improves.

    Parameters
    ----------
    time_limit : float, optional
        In seconds. By default there is none.
    memory_limit : int, optional
        In bytes. By default, half of the free memory.
    seed : int, default 0
        For the method's random choices.
    on_progress : callable, optional
        Called with a `Progress`, from within `should_stop` and `report`.
    start : numpy.ndarray, optional
        A job order that the method may begin from. It need not: `solve` returns the better order.
    parameters : mapping, optional
        Those of the method's `PARAMETERS` that the caller gave.

    Attributes
    ----------
    stopped_by : Status or None
        Why the method has to stop, once it has to.

    Raises
    ------
    InputError
        If a limit or the seed is not a number from 0 up, or `on_progress` cannot be called.

    Examples
    --------
    >>> import noidle
    >>> context = noidle.Context(time_limit=0, memory_limit=1000)
    >>> context.should_stop(), context.affords(2000)
    (True, False)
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
        time_limit = checks.limit("time_limit", time_limit)
        checks.limit("memory_limit", memory_limit)
        if on_progress is not None:
            checks.function("on_progress", on_progress)
        self.time_limit = math.inf if time_limit is None else time_limit
        self.seed = checks.whole_number("seed", seed)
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
        """Seconds since the solve began, without the time spent compiling."""
        return clock.now() - self._started

    @property
    def remaining(self) -> float:
        """Seconds until the time limit; infinite if there is none."""
        return max(self.time_limit - self.elapsed, 0.0)

    @property
    def memory_limit(self) -> int:
        """Bytes that the method may allocate."""
        if self._memory_limit is None:
            self._memory_limit = int(_SHARE_OF_FREE_MEMORY * free_memory())
        return self._memory_limit

    def should_stop(self) -> bool:
        """Whether the method should return now, because of a limit or Ctrl-C."""
        self._tell_caller()
        if self.stopped_by is None and self.elapsed >= self.time_limit:
            self.stop(Status.TIME_LIMIT)
        return self.stopped_by is not None

    def affords(self, size: float) -> bool:
        """Whether the method may hold `size` bytes in all.

        Parameters
        ----------
        size : float
            The memory that it would hold, with what it has already.
        """
        if self._memory_limit is None and size <= _ALWAYS_AFFORDABLE:
            return True
        return size <= self.memory_limit

    def stop(self, reason: Status) -> None:
        """Record why the method ends early.

        Parameters
        ----------
        reason : Status
            The status that the result is to have, such as `Status.MEMORY_LIMIT`.
        """
        if self.stopped_by is not Status.INTERRUPTED:
            self.stopped_by = reason

    def report(self, objective: int, lower_bound: int) -> None:
        """Tell of a better objective or bound, for `Result.trace` and `on_progress`.

        Parameters
        ----------
        objective : int
            The total completion time of the method's best order so far.
        lower_bound : int
            Its best lower bound so far, or 0.
        """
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
