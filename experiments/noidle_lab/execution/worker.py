"""The worker process: it answers its supervisor's requests, one at a time, until told no more."""

import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from numba.core import event

import noidle.runtime.jit  # noqa: F401 (makes the clock pause while anything is compiled)
from noidle.for_runner import solver_fingerprint, warm_up
from noidle_lab.execution.answering import Solver, failure, make_solver
from noidle_lab.execution.messages import Compiling, Prepare, Solve
from noidle_lab.planning.tasks import Algorithm, Answer, Task


class _ReportCompiling(event.Listener):  # type: ignore[misc]
    """Compiling is not charged to a run, so the supervisor has to know of it."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._process = os.getpid()
        self._depth = 0

    def on_start(self, _: Any) -> None:
        self._step(+1)

    def on_end(self, _: Any) -> None:
        self._step(-1)

    def _step(self, change: int) -> None:
        if threading.current_thread() is threading.main_thread() and os.getpid() == self._process:
            was_compiling = self._depth > 0
            self._depth += change
            if was_compiling != (self._depth > 0):
                self._connection.send(Compiling(active=not was_compiling))


class _Worker:
    def __init__(self) -> None:
        self._prepared: dict[str, tuple[Algorithm, Solver]] = {}

    def reply(self, request: Prepare | Solve) -> Answer | None:
        action: Callable[[], Answer | None]
        if isinstance(request, Prepare):
            algorithm, action = request.algorithm, partial(self._prepare, request)
        else:
            algorithm, solver = self._prepared[request.handle]
            limits = (request.time_limit, request.memory_limit)
            action = partial(solver, Task("", request.instance, algorithm, request.seed, *limits))
        try:
            return action()
        except BaseException as error:  # sys.exit in a user's function too
            return failure(error, algorithm)

    def _prepare(self, request: Prepare) -> None:
        if request.algorithm.code is None and request.algorithm.timed:
            warm_up([(request.algorithm.method_name, request.algorithm.parameters)])
        self._prepared[request.handle] = (request.algorithm, make_solver(request.algorithm))


def main() -> None:
    connection = Connection(int(sys.argv[1]))
    os.set_inheritable(connection.fileno(), False)
    os.dup2(2, 1)  # what algorithms print is no result
    with suppress(OSError):  # if the machine runs out of memory, Linux should take a worker
        Path("/proc/self/oom_score_adj").write_text("1000")
    event.register("numba:compiler_lock", _ReportCompiling(connection))
    worker = _Worker()
    with suppress(EOFError, ConnectionError):
        connection.send(solver_fingerprint())
        while True:
            connection.send(worker.reply(connection.recv()))


if __name__ == "__main__":
    main()
