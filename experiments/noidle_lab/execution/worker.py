"""The worker process: it answers its supervisor's requests, one at a time, until told no more."""

import os
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from numba.core import event

from noidle.for_runner import (
    cache_folder,
    edited_since_start,
    loaded_files,
    pause_clock_while_compiling,
    solver_fingerprint,
    trim_cache,
)
from noidle_lab.execution.answering import FunctionSolver, Solver, make_solver
from noidle_lab.execution.messages import Compiling, Prepare, Solve, Unfit
from noidle_lab.execution.own_cache import guard_own_kernels
from noidle_lab.execution.scoring import failure
from noidle_lab.planning.tasks import Algorithm, Answer, RunStatus, Task


class _Line:
    """The way to the supervisor, for any thread of this process but for none of its forks."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._process, self._lock = connection, os.getpid(), threading.Lock()

    def send(self, message: object) -> None:
        if os.getpid() == self._process:
            with self._lock:
                self._connection.send(message)


class _ReportCompiling(event.Listener):  # type: ignore[misc]
    """Compiling is not charged to a run, so the supervisor has to know of it."""

    def __init__(self, line: _Line) -> None:
        self._line = line
        self._depth = 0

    def on_start(self, _: Any) -> None:
        self._step(+1)

    def on_end(self, _: Any) -> None:
        self._step(-1)

    def _step(self, change: int) -> None:
        if threading.current_thread() is threading.main_thread():
            was_compiling = self._depth > 0
            self._depth += change
            if was_compiling != (self._depth > 0):
                self._line.send(Compiling(active=not was_compiling))


class _Worker:
    def __init__(self, line: _Line) -> None:
        self._line = line
        self._prepared: dict[str, tuple[Algorithm, Solver]] = {}
        self._vetted: set[str] = set()
        self._modules = 0

    def reply(self, request: Prepare | Solve) -> Answer | Unfit | None:
        reply = self._prepare(request) if isinstance(request, Prepare) else self._solve(request)
        return Unfit.SOLVER_EDITED if self._loaded_edited_code() else reply

    def _prepare(self, request: Prepare) -> Answer | None:
        try:
            solver = make_solver(request.algorithm, self._line.send)
        except BaseException as error:  # sys.exit in a user's module too
            return failure(error, request.algorithm)
        self._prepared[request.handle] = (request.algorithm, solver)
        return None

    def _solve(self, request: Solve) -> Answer | Unfit:
        algorithm, solver = self._prepared[request.handle]
        limits = (request.time_limit, request.memory_limit)
        try:
            return solver(Task("", request.instance, algorithm, request.seed, *limits))
        except BaseException as error:
            answer = failure(error, algorithm)
        forgot = isinstance(solver, FunctionSolver) and solver.had_to_forget
        is_error = answer.status == RunStatus.ERROR
        return Unfit.FAILED_AFTER_FORGETTING if forgot and is_error else answer

    def _loaded_edited_code(self) -> bool:
        """Methods load on first use, which may be long after the fingerprint was taken."""
        if len(sys.modules) == self._modules:
            return False
        self._modules, new = len(sys.modules), set(loaded_files()) - self._vetted
        self._vetted |= new
        return bool(edited_since_start(new))


def main() -> None:
    connection = Connection(int(sys.argv[1]))
    os.set_inheritable(connection.fileno(), False)
    os.dup2(2, 1)  # what algorithms print is no result
    with suppress(OSError):  # if the machine runs out of memory, Linux should take a worker
        Path("/proc/self/oom_score_adj").write_text("1000")
    line = _Line(connection)
    pause_clock_while_compiling()
    event.register("numba:compiler_lock", _ReportCompiling(line))
    trim_cache()
    guard_own_kernels(cache_folder(), solver_fingerprint())
    worker = _Worker(line)
    with suppress(EOFError, ConnectionError):
        line.send(solver_fingerprint())
        while True:
            line.send(worker.reply(connection.recv()))


if __name__ == "__main__":
    main()
