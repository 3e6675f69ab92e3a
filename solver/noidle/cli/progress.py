"""Signs of life during a long solve, on standard error."""

import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from noidle.cli import terminal
from noidle.context import Progress

_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_REDRAWS = 0.25
_LONGEST_SECONDS_BETWEEN_LINES = 60


@contextmanager
def showing_progress() -> Iterator[Callable[[Progress], None]]:
    """Gives the callback for `solve`. A thread draws, so the clock ticks if a method is silent."""
    ticker = _Ticker()
    ticker.start()
    try:
        yield ticker.update
    finally:
        ticker.done.set()
        ticker.join()


class _Ticker(threading.Thread):
    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.done = threading.Event()
        self._latest: Progress | None = None
        self._began = self._heard = time.monotonic()

    def update(self, progress: Progress) -> None:
        self._latest, self._heard = progress, time.monotonic()

    def run(self) -> None:
        if self.done.wait(_QUIET_SECONDS):
            return
        if sys.stderr is not None and sys.stderr.isatty():
            self._redraw_one_line()
        else:
            self._log_ever_less_often()

    def _redraw_one_line(self) -> None:
        width = shutil.get_terminal_size().columns - 1
        while not self.done.wait(_SECONDS_BETWEEN_REDRAWS):
            terminal.status(f"\r{self._state()} (Ctrl-C stops)".ljust(width)[:width] + "\r")
        terminal.status("\r" + " " * width + "\r")

    def _log_ever_less_often(self) -> None:
        due, had_news = 0.0, False
        while not self.done.wait(_QUIET_SECONDS):
            elapsed = time.monotonic() - self._began
            if elapsed >= due or (self._latest and not had_news):
                had_news = self._latest is not None
                terminal.warn(self._state())
                due = elapsed + min(elapsed, _LONGEST_SECONDS_BETWEEN_LINES)

    def _state(self) -> str:
        if (latest := self._latest) is None:
            return f"{time.monotonic() - self._began:.0f} s: working"
        # The solve's own clock leaves out compiling. It runs on since the last report.
        elapsed = f"{latest.seconds + time.monotonic() - self._heard:.0f} s"
        gap = (latest.objective - latest.lower_bound) / max(latest.objective, 1)
        return f"{elapsed}: best {latest.objective}, bound {latest.lower_bound}, gap {gap:.2%}"
