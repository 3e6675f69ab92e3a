"""Gets an answer to every task, whatever its algorithm does. It holds each run to its limits."""

import json
import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from noidle import InputError
from noidle_lab.algorithms.protocol import Job
from noidle_lab.execution import dependencies
from noidle_lab.execution.limits import Limits, OverLimit
from noidle_lab.execution.process import WorkerProcess
from noidle_lab.execution.scoring import Scorer
from noidle_lab.execution.worker.messages import (
    Ended,
    Failure,
    Load,
    Paused,
    Reported,
    Solve,
    Times,
)
from noidle_lab.planning.tasks import Answer, RunStatus, Task

_NOT_AVAILABLE = "not available: "
_MOST_WORKERS = 12  # kept at a time, each for the code of one file or one side
_POLL_SECONDS = 0.02
_LEAST_IMPORT_SECONDS = 60
_LEAK_ALLOWED = 256 << 20
_SHORT_SECONDS = 0.5  # a first call costs some milliseconds more, which only a short run shows
_SHARE_LOST_TO_COMPILING = 0.05
_OTHER_CODE = (
    "a worker has other solver code than this command started with, and was refused. "
    "Stored runs are kept; run the command again once the code agrees."
)


class Cancelled(Exception):
    """The campaign was stopped, so the run has no answer."""


class Outcome(NamedTuple):
    """`loaded` is the run's record of dependencies, as JSON. `times` are for precise timing."""

    answer: Answer
    loaded: str
    times: Times


class _Worker:
    """A process, and what is known of the algorithms that it has loaded."""

    def __init__(self, task: Task) -> None:
        watches = bool(task.side) or not task.algorithm.is_built_in
        self.process = WorkerProcess(task.side, watches=watches)
        self.declared: dict[str, dependencies.Record] = {}  # by handle
        self.imported: dependencies.Record = {}
        self.records: dict[str, str] = {}  # by handle, while no run has added to them
        self.has_run = False
        self.memory = self.resting_memory = 0
        self.examined_at = 0.0


class Supervisor:
    """Makes one run at a time. Once `core` is set, the runs keep to that core."""

    def __init__(self) -> None:
        self.core: int | None = None
        self._workers: dict[object, _Worker] = {}  # the least recently used comes first
        self._closing = threading.Lock()
        self._cancelled: Callable[[], bool] = lambda: False

    def run(self, task: Task, memory: int, cancelled: Callable[[], bool] = bool) -> Outcome:
        """`memory` is what the machine can spare for this run; the task's limit may be lower."""
        self._cancelled = cancelled
        memory = min(memory, task.memory_limit or memory)
        try:
            outcome, is_worth_repeating = self._run(task, memory)
            if is_worth_repeating:
                outcome, _ = self._run(task, memory)
        except BaseException:
            self.close()
            raise
        if outcome.answer.status == RunStatus.MEMORY_LIMIT:
            return outcome._replace(answer=outcome.answer._replace(memory_granted=memory))
        return outcome

    def load(self, task: Task) -> str | None:
        """Import the task's algorithm ahead of its runs. Returns why this code lacks it, if so."""
        worker = self._worker_for(task)
        with suppress(OverLimit, EOFError, OSError):
            failure = self._load(worker, task)
            if failure is None or failure.startswith(_NOT_AVAILABLE):
                return failure and failure.removeprefix(_NOT_AVAILABLE)
        self._end(task)  # its runs will say what went wrong
        return None

    def close(self) -> None:
        with self._closing:
            while self._workers:
                self._workers.popitem()[1].process.kill()

    def _run(self, task: Task, memory: int) -> tuple[Outcome, bool]:
        algorithm, scorer, times = task.algorithm, Scorer(task), Times()
        worker, must_end = self._worker_for(task), True
        try:
            if failure := self._load(worker, task):
                answer = Answer(RunStatus.ERROR, message=failure)
                must_end = not failure.startswith(_NOT_AVAILABLE)
            else:
                ended = self._solve(worker, task, memory, scorer)
                answer, times, must_end = scorer.ended(ended), ended.times, ended.is_last
        except OverLimit as over:
            worker.process.note_running_code()
            worker.process.ask_to_stop()
            answer = scorer.stopped(over.answer)
            if _handle(task) not in worker.declared:
                answer = Answer(RunStatus.ERROR, message=f"while loading: {answer.message}")
        except (EOFError, OSError):
            answer = Answer(RunStatus.ERROR, message=worker.process.cause_of_death())
        loaded, wrote_over_import = self._record(worker, task)
        if must_end or wrote_over_import:
            self._end(task)
        was_cold, worker.has_run = times.loading > 0 or not worker.has_run, True
        if algorithm.is_built_in:
            again = was_cold and algorithm.is_timed and 0 < times.seconds < _SHORT_SECONDS
        else:  # a call may have effects, but neither side of a check may lose time to compiling
            lost = times.loading / (task.time_limit or math.inf)
            again = bool(task.side) and lost > _SHARE_LOST_TO_COMPILING
        return Outcome(answer, loaded, times), again and answer.objective is not None

    def _worker_for(self, task: Task) -> _Worker:
        """Examining a process takes longer than a tiny run, so it is not done before each."""
        key = (task.algorithm.process, task.side)
        worker = self._workers.get(key)
        if worker and time.monotonic() > worker.examined_at + _POLL_SECONDS:
            worker.memory = worker.process.memory(with_children=False)
            worker.examined_at = time.monotonic()
            has_leaked = worker.memory > worker.resting_memory + _LEAK_ALLOWED
            if (has_leaked and task.algorithm.is_built_in) or not worker.process.is_alive():
                self._end(task)
        if key not in self._workers and len(self._workers) >= _MOST_WORKERS:
            self._workers.pop(next(iter(self._workers))).process.kill()
        self._workers[key] = self._workers.pop(key) if key in self._workers else _Worker(task)
        return self._workers[key]

    def _end(self, task: Task) -> None:
        self._workers.pop((task.algorithm.process, task.side)).process.kill()

    def _load(self, worker: _Worker, task: Task) -> str | None:
        """Why the algorithm could not be loaded, if so."""
        algorithm, limit, handle = task.algorithm, task.time_limit, _handle(task)
        if handle in worker.declared:
            return None
        seconds = max(limit, _LEAST_IMPORT_SECONDS) if limit else math.inf
        worker.process.send(Load(handle, algorithm))
        reply = self._reply(Limits(worker.process, seconds, math.inf), Scorer(task))
        if isinstance(reply, Failure):
            lead = _NOT_AVAILABLE if reply.status == "not available" else "while loading: "
            return lead + reply.message
        if not task.side and reply.fingerprint != algorithm.version.get("solver", ""):
            raise InputError(_OTHER_CODE)
        record = {f"solver:{algorithm.method}": reply.fingerprint} if algorithm.method else {}
        for library in algorithm.libraries:
            record |= dependencies.packages_of(library)
        worker.declared[handle] = record
        worker.memory = worker.resting_memory = worker.process.memory(with_children=False)
        self._record(worker, task)  # now, before the files can change
        return None

    def _solve(self, worker: _Worker, task: Task, memory: int, scorer: Scorer) -> Ended:
        # Code that watches the clock gets a little longer, to say how far it has come.
        seconds = 1.1 * (task.time_limit or math.inf) + (5 if task.algorithm.method else 1)
        if self.core is not None:
            worker.process.keep_to(self.core)
        worker.process.send(
            Solve(_handle(task), Job(task.instance, task.seed, task.time_limit, memory))
        )
        limits = Limits(worker.process, seconds, worker.memory + 1.1 * memory)
        ended: Ended = self._reply(limits, scorer)
        if ended.failure and ended.failure.status == "solver edited":
            raise InputError(_OTHER_CODE)
        if ended.is_last:
            worker.process.wait_for_exit()
        return ended

    def _reply(self, limits: Limits, scorer: Scorer) -> Any:
        """The next message that is neither a report nor a pause."""
        process, polled_at = limits.process, time.monotonic()
        while True:
            if process.has_message(_POLL_SECONDS):
                message = process.receive()
                if isinstance(message, Paused):
                    limits.pause(message.active)
                elif isinstance(message, Reported):
                    limits.credit(message.off_the_clock)
                    if message.orders is not None:
                        scorer.add(message.orders, message.seconds)
                else:
                    return message
                if time.monotonic() < polled_at + _POLL_SECONDS:
                    continue
            polled_at = time.monotonic()
            if self._cancelled():
                raise Cancelled
            if not (process.is_alive() or process.has_message(0)):
                raise EOFError
            limits.check()

    @staticmethod
    def _record(worker: _Worker, task: Task) -> tuple[str, bool]:
        """What the run loaded, and whether it wrote to a file that the import had read."""
        handle = _handle(task)
        notes = worker.process.new_notes() if worker.process.watches else []
        if not notes and handle in worker.records:
            return worker.records[handle], False
        lasting, own = (
            dependencies.record_of(
                [n for n in notes if n.lasting == kind], task.algorithm, task.side
            )
            for kind in (True, False)
        )
        if lasting:
            worker.records.clear()
            worker.imported = lasting | worker.imported
        record = worker.declared.get(handle, {}) | own | worker.imported
        written = {key for key, digest in own.items() if digest == dependencies.WRITTEN}
        loaded = json.dumps(record | dict.fromkeys(written, dependencies.WRITTEN), sort_keys=True)
        if not own:
            worker.records[handle] = loaded
        read = {key for key, digest in worker.imported.items() if digest != dependencies.WRITTEN}
        return loaded, bool(written & read)


def _handle(task: Task) -> str:
    return f"{task.algorithm.identity} {task.algorithm.version_text}"
