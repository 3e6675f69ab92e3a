"""Tells from outside when a run has gone over its limit of time or memory, and must be killed."""

import time

from noidle_lab.execution.process import WorkerProcess
from noidle_lab.planning.tasks import Answer, RunStatus

_MEMORY_SLACK = 32 << 20
_CHECKS_PER_SEARCH = 25  # for the run's child processes, which takes some milliseconds
# Compiling is not charged to a run, up to these amounts.
_COMPILER_SECONDS = 600
_COMPILER_BYTES = 1 << 30


class OverLimit(Exception):
    def __init__(self, answer: Answer) -> None:
        self.answer = answer


class Limits:
    """For one request to a worker. `memory` is what it may hold with all its children."""

    def __init__(self, process: WorkerProcess, seconds: float, memory: float) -> None:
        self.process = process
        self._seconds, self._memory = seconds, memory + _MEMORY_SLACK
        self._started = self._paused_at = time.monotonic()
        self._is_paused = self._was_paused = False
        self._in_pauses = self._in_reports = 0.0
        self._checks = self._forgiven = 0
        self._held: int | None = None
        self._cpu_before = 0.0

    def pause(self, active: bool) -> None:
        now = time.monotonic()
        self._in_pauses += now - self._paused_at if self._is_paused else 0.0
        self._paused_at, self._is_paused, self._was_paused = now, active, True

    def credit(self, seconds: float) -> None:
        """For scoring reports. That can at most double the wait, or endless ones would not end."""
        self._in_reports = min(self._in_reports + seconds, self._seconds)

    def check(self) -> None:
        """Call this every few hundredths of a second. It raises `OverLimit`."""
        was_paused = self._was_paused
        self.pause(self._is_paused)
        self._was_paused = self._is_paused
        self._checks += 1
        is_due = self._checks.bit_count() == 1 or self._checks % _CHECKS_PER_SEARCH == 0
        if is_due and self.process.watches:  # built-in methods start no process
            self.process.find_children()
            self.process.note_running_code(programs_only=True)
        spent = time.monotonic() - self._started
        if self._checks == 1:  # so far it is taken to have used one core
            self._cpu_before = self.process.cpu_seconds() - spent
        held = self.process.memory()
        if was_paused and self._held is not None:
            self._forgiven = min(self._forgiven + max(held - self._held, 0), _COMPILER_BYTES)
        self._held = held
        off_the_clock = min(self._in_pauses, _COMPILER_SECONDS) + self._in_reports
        ceiling = self._memory + (_COMPILER_BYTES if was_paused else self._forgiven)
        if spent - off_the_clock > self._seconds:
            status, message = RunStatus.TIME_LIMIT, "it ignored the time limit, and was stopped"
        elif held > ceiling and self.process.memory(exact=True) > ceiling:
            status, message = (
                RunStatus.MEMORY_LIMIT,
                "it went over the memory limit, and was stopped",
            )
        else:
            return
        self.process.find_children()
        cpu = round(max(self.process.cpu_seconds() - self._cpu_before - off_the_clock, 0), 2)
        raise OverLimit(
            Answer(status, seconds=spent - off_the_clock, cpu_seconds=cpu, message=message)
        )
