"""A clock that stands still while kernels are compiled or loaded."""

import threading
import time


class SolveClock(threading.local):
    """Seconds of solving in this thread. Pauses may nest."""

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
        self._pauses += 1

    def resume(self) -> None:
        if self._pauses == 1:
            self._paused_for += time.perf_counter() - self._paused_at
        self._pauses = max(self._pauses - 1, 0)


clock = SolveClock()
