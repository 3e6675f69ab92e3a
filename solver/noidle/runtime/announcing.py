"""Tells the user that kernels are being compiled, so that a first solve does not seem to hang."""

import sys
import threading
import time
from contextlib import suppress

_SECONDS_BETWEEN_LINES = 2


class Announcer(threading.local):
    """Prints the lines. `method` is what this thread solves with, as the user would name it."""

    method = "the solver"
    _announced = ""
    _kernels = 0
    _started = _spoke = 0.0

    def begins(self, kernel: str, is_kept: bool) -> None:
        if self._announced != self.method:
            self._announced, self._kernels = self.method, 0
            self._started = self._spoke = time.monotonic()
            when = "once, until its code changes" if is_kept else "they cannot be kept"
            say(f"compiling kernels for {self.method} ({when}; not counted as solve time)")
        self._progress(f"now {kernel}")

    def ends(self, kernel: str) -> None:
        self._kernels += 1
        self._progress(f"the last was {kernel}")

    def _progress(self, detail: str) -> None:
        if (now := time.monotonic()) >= self._spoke + _SECONDS_BETWEEN_LINES:
            self._spoke = now
            say(f"  {self._kernels} done after {now - self._started:.0f} s, {detail}")


def say(text: str) -> None:
    """Print a line on standard error."""
    with suppress(OSError, ValueError):  # a closed stream is no reason to fail
        if sys.stderr:
            print(f"noidle: {text}", file=sys.stderr, flush=True)


announcer = Announcer()
