"""The clock for solve times and time limits. It stands still while kernels compile or load."""

import sys
import threading
import time
from importlib import import_module
from types import ModuleType


class SolveClock(threading.local):
    """Seconds of solving in this thread. Pauses may nest."""

    stops = 0  # how often it has stood still
    _pauses = 0
    _paused_at = 0.0
    _paused_for = 0.0

    @property
    def paused(self) -> bool:
        return self._pauses > 0

    def now(self) -> float:
        return (self._paused_at if self.paused else time.perf_counter()) - self._paused_for

    def pause(self) -> None:
        if not self.paused:
            self._paused_at = time.perf_counter()
            self.stops += 1
        self._pauses += 1

    def resume(self) -> None:
        if self._pauses == 1:
            self._paused_for += time.perf_counter() - self._paused_at
        self._pauses = max(self._pauses - 1, 0)


clock = SolveClock()


def import_off_the_clock(module: str) -> ModuleType:
    """Importing is no part of solving."""
    if module in sys.modules:
        return import_module(module)
    clock.pause()
    try:
        return import_module(module)
    finally:
        clock.resume()
