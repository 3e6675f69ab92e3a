"""Get an answer to every task, whatever the code that runs it does."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any

from noidle import InputError
from noidle_lab.execution.messages import Compiling, Prepare, Reported, Solve, Unfit
from noidle_lab.execution.process import WorkerProcess
from noidle_lab.execution.reporting import BestReported
from noidle_lab.planning.tasks import Algorithm, Answer, RunStatus, Task

_POLL_SECONDS = 0.02
_POLLS_PER_CENSUS = 25  # finding a worker's children means reading every process of the machine
_LEAST_IMPORT_SECONDS = 60
_MEMORY_SLACK = 32 << 20
_LEAK_ALLOWED = 256 << 20
# Compiling is not charged to a run, up to these amounts.
_COMPILER_SECONDS = 600
_COMPILER_BYTES = 1 << 30
_OTHER_CODE = (
    "a worker has other solver code than this command started with, and was refused. "
    "Stored runs are kept; run the command again once the code agrees."
)


class Cancelled(Exception):
    """The campaign was stopped, so the run has no answer."""


class _WorkerLost(Exception):
    def __init__(self, status: RunStatus, message: str, seconds: float | None = None) -> None:
        self.answer = Answer(status=status, message=message, seconds=seconds)


class Supervisor:
    """Owns one worker process at a time, and replaces it when it has to be killed."""

    def __init__(self, fingerprint: str) -> None:
        self.fingerprint = fingerprint
        self._process: WorkerProcess | None = None
        self._closing = threading.Lock()
        self._prepared: set[str] = set()
        self._cancelled: Callable[[], bool] = lambda: False
        self._resting_memory = 0
        self._memory = 0
        self._examined_at = 0.0
        self._reported = BestReported()
        self._scoring = 0.0

    def answer(self, task: Task, memory: int, cancelled: Callable[[], bool]) -> Answer:
        """`memory` is what the machine can spare for this run; the task's limit may be lower."""
        self._cancelled = cancelled
        memory = min(memory, task.memory_limit or memory)
        try:
            answer = self._solve(task, memory)
        except _WorkerLost as lost:
            answer = self._reported.joined(lost.answer)
            self.close()
        except BaseException:
            self.close()
            raise
        if answer.status == RunStatus.MEMORY_LIMIT:
            return answer._replace(memory_granted=memory)
        return answer

    def close(self) -> None:
        with self._closing:
            process, self._process = self._process, None
        self._prepared.clear()
        if process:
            process.kill()

    def _solve(self, task: Task, memory: int) -> Answer:
        self._reported = BestReported()
        process = self._healthy_process()
        handle = f"{task.algorithm.identity} {task.algorithm.version}"
        if handle not in self._prepared:
            self._prepare(process, Prepare(handle, task.algorithm), task.time_limit)
        request = Solve(handle, task.instance, task.seed, task.time_limit, memory)
        deadline = _deadline(task.algorithm, task.time_limit)
        reply: Answer | Unfit = self._ask(process, request, deadline, 1.1 * memory + _MEMORY_SLACK)
        if isinstance(reply, Unfit):
            self.close()
            return self._solve(task, memory)
        return reply

    def _healthy_process(self) -> WorkerProcess:
        """Examining a process takes longer than a tiny run, so it is not done before each."""
        if self._process and time.monotonic() > self._examined_at + _POLL_SECONDS:
            self._memory, self._examined_at = self._process.memory(), time.monotonic()
            if self._memory > self._resting_memory + _LEAK_ALLOWED or not self._process.is_alive():
                self.close()
        if self._process is None:
            self._process = WorkerProcess()
            if self._ask(self._process, None) != self.fingerprint:
                raise InputError(_OTHER_CODE)
        return self._process

    def _prepare(self, process: WorkerProcess, request: Prepare, time_limit: float | None) -> None:
        is_own = request.algorithm.code is not None
        deadline = max(time_limit, _LEAST_IMPORT_SECONDS) if is_own and time_limit else math.inf
        if failure := self._ask(process, request, deadline):
            raise _WorkerLost(RunStatus.ERROR, f"while loading: {failure.message}")
        self._prepared.add(request.handle)
        self._memory = self._resting_memory = process.memory()

    def _ask(
        self,
        process: WorkerProcess,
        request: Prepare | Solve | None,
        seconds: float = math.inf,
        memory: float = math.inf,
    ) -> Any:
        """The worker's reply, unless it first takes this much time or more memory."""
        try:
            ceiling = self._memory + memory
            if request:
                process.send(request)
            started, compiling, self._scoring = time.monotonic(), 0.0, 0.0
            while True:
                reply = self._reply(process, started + compiling, seconds, ceiling)
                if reply is Unfit.SOLVER_EDITED:
                    raise InputError(_OTHER_CODE)
                if not isinstance(reply, Compiling):
                    return reply
                paused, memory_at_pause = time.monotonic(), process.memory()
                patience = seconds + _COMPILER_SECONDS
                self._reply(process, started, patience, self._memory + memory + _COMPILER_BYTES)
                compiling += time.monotonic() - paused
                ceiling += max(process.memory() - memory_at_pause, 0)
        except (EOFError, OSError):
            raise _WorkerLost(RunStatus.ERROR, process.cause_of_death()) from None

    def _reply(self, process: WorkerProcess, started: float, seconds: float, memory: float) -> Any:
        """The next message that is not a report. The limits hold however fast reports come."""
        polls, polled_at = 0, time.monotonic()
        while True:
            if process.has_message(_POLL_SECONDS):
                if not isinstance(message := process.receive(), Reported):
                    return message
                self._scoring += message.off_the_clock
                if message.better:
                    self._reported.add(message.better)
                if time.monotonic() < polled_at + _POLL_SECONDS:
                    continue
            polls, polled_at = polls + 1, time.monotonic()
            # Scoring can at most double the wait, or endless reports would never end.
            elapsed = polled_at - started - min(self._scoring, seconds)
            if self._cancelled():
                raise Cancelled
            if not (process.is_alive() or process.has_message(0)):
                raise EOFError
            if elapsed > seconds:
                message = "it ignored the time limit, and was stopped"
                raise _WorkerLost(RunStatus.TIME_LIMIT, message, elapsed)
            if process.memory(with_children=polls % _POLLS_PER_CENSUS == 0) > memory:
                message = "it went over the memory limit, and was stopped"
                raise _WorkerLost(RunStatus.MEMORY_LIMIT, message, elapsed)


def _deadline(algorithm: Algorithm, time_limit: float | None) -> float:
    """Code that watches the clock gets a little longer, to hand in its best schedule."""
    if time_limit is None:
        return math.inf
    return 1.1 * time_limit + (1 if algorithm.code else 5)
