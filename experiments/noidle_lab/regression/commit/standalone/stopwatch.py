"""Wall time, less compiling, our own pauses, and the time in which other programs had the core."""

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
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
        self._waits = _Waits()
        event.register("numba:compiler_lock", self)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started - self.compiling - self.paused

    def time(self, call: Callable[[], Any]) -> Reading:
        self.compiling = self.paused = 0.0
        self._waits.restart()
        used = time.process_time()
        self._started = time.perf_counter()
        returned = call()
        wall = time.perf_counter() - self._started
        # CPU time is the floor, since the call's threads may have waited for each other.
        used = time.process_time() - used
        own = min(max(wall - self._waits.seconds(), used), wall)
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


class _Waits:
    """How long this process's threads have been ready to run while something else had the core."""

    def __init__(self) -> None:
        self._ended: dict[int, int] = {}  # nanoseconds, by thread
        self._at_start: dict[int, int] = {}
        start = threading.Thread.start

        def start_watched(thread: Any) -> None:
            thread.run = partial(self._run, thread.run)
            start(thread)

        threading.Thread.start = start_watched  # type: ignore[method-assign, assignment]

    def restart(self) -> None:
        self._ended.clear()
        self._at_start = {thread: _nanoseconds_waited(thread) for thread in _threads()}

    def seconds(self) -> float:
        now = {thread: _nanoseconds_waited(thread) for thread in _threads()} | self._ended
        return sum(max(each - self._at_start.get(key, 0), 0) for key, each in now.items()) / 1e9

    def _run(self, run: Callable[[], None]) -> None:
        """Linux forgets a thread's waits when it ends, and HiGHS gets a new thread each time."""
        try:
            run()
        finally:
            thread = threading.get_native_id()
            self._ended[thread] = _nanoseconds_waited(thread)


def _nanoseconds_waited(thread: int) -> int:
    try:
        return int(Path(f"/proc/self/task/{thread}/schedstat").read_bytes().split()[1])
    except (OSError, IndexError):
        return 0
