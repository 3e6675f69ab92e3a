"""Wall time, less compiling, our own pauses, and the time in which other programs had the core."""

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from numba.core import event


class Reading(NamedTuple):
    """`wall` is what a time limit counts. `own` leaves out the waits for a core as well."""

    returned: Any
    wall: float
    own: float


class Stopwatch(event.Listener):  # type: ignore[misc]
    def __init__(self, on_compiling: Callable[[bool], None]) -> None:
        self.compiling = self.paused = self._started = 0.0
        self._on_compiling = on_compiling
        self._compiles: list[float] = []  # when each began; they nest
        event.register("numba:compiler_lock", self)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started - self.compiling - self.paused

    def time(self, call: Callable[[], Any]) -> Reading:
        self.compiling = self.paused = 0.0
        waited, used = _waited_for_a_core(), time.process_time()
        self._started = time.perf_counter()
        returned = call()
        wall = time.perf_counter() - self._started
        # CPU time is the floor, since the call's threads may have waited for each other.
        used = time.process_time() - used
        own = min(max(wall - (_waited_for_a_core() - waited), used), wall)
        share = max(1 - (self.compiling + self.paused) / wall, 1e-6)
        return Reading(returned, wall * share, own * share)

    def on_start(self, _: object) -> None:
        if threading.current_thread() is threading.main_thread():
            self._compiles.append(time.perf_counter())
            if len(self._compiles) == 1:
                self._on_compiling(True)

    def on_end(self, _: object) -> None:
        if threading.current_thread() is threading.main_thread():
            began = self._compiles.pop()
            if not self._compiles:
                self._on_compiling(False)
                self.compiling += time.perf_counter() - began

    @staticmethod
    def keep_to(core: int) -> None:
        for thread in _threads():
            with suppress(OSError):
                os.sched_setaffinity(thread, {core})


def _threads() -> list[int]:
    try:
        return list(map(int, os.listdir("/proc/self/task")))  # noqa: PTH208 (this is quicker)
    except OSError:  # only Linux tells
        return []


def _waited_for_a_core() -> float:
    nanoseconds = 0
    for thread in _threads():
        with suppress(OSError, IndexError):
            nanoseconds += int(Path(f"/proc/self/task/{thread}/schedstat").read_bytes().split()[1])
    return nanoseconds / 1e9
