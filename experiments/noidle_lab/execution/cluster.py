"""Runs on a Dask cluster, by `submit`: joblib's Dask back end hangs when a task kills workers."""

import json
import logging
import queue
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress

import distributed

from noidle import InputError, __version__
from noidle.for_runner import solver_fingerprint
from noidle_lab.execution import remote
from noidle_lab.execution.executor import SECONDS_PER_BATCH, Batch
from noidle_lab.execution.supervisor import Cancelled
from noidle_lab.planning.tasks import Answer, RunStatus, Task
from noidle_lab.storage.provenance import describe_machine
from noidle_lab.storage.store import Stored

_CONNECT_SECONDS = 5
_SECONDS_BETWEEN_COUNTS = 1
_TASKS_PER_THREAD = 16  # submitted at a time


class ClusterExecutor:
    def __init__(self, address: str, say: Callable[[str], None]) -> None:
        self._address = address
        self._say = say
        self._client: distributed.Client | None = None
        self._memory = 0
        self._threads: int | None = None
        self._counted_at = 0.0

    def memory_for(self, task: Task) -> int:
        self._connected()
        return min(self._memory, task.memory_limit or self._memory)

    def perform(self, tasks: Sequence[Task]) -> Generator[Batch, None, None]:
        client = self._connected()
        waiting = deque(tasks)
        running: dict[distributed.Future[Stored], Task] = {}
        done: queue.SimpleQueue[distributed.Future[Stored]] = queue.SimpleQueue()
        while waiting or running:
            threads = self._count_threads(client)
            while waiting and len(running) < _TASKS_PER_THREAD * threads:
                task = waiting.popleft()
                arguments = (task, solver_fingerprint(), threads)
                future = client.submit(remote.perform, *arguments, pure=False)
                running[future] = task
                future.add_done_callback(done.put)
            time.sleep(SECONDS_PER_BATCH)
            batch = []
            for future in [done.get() for _ in range(done.qsize())]:
                task = running.pop(future)
                if stored := self._outcome(future, task):
                    batch.append((task, stored))
                else:
                    waiting.appendleft(task)
            yield batch

    def close(self) -> None:
        """The scheduler cancels the tasks of a client that has left."""
        client, self._client = self._client, None
        if client:
            with suppress(OSError):
                client.close(timeout=1)

    def _connected(self) -> distributed.Client:
        if self._client is None:
            logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # we say it briefly
            try:
                self._client = distributed.Client(
                    self._address, timeout=_CONNECT_SECONDS, set_as_default=False
                )
            except (OSError, ValueError, RuntimeError, TypeError, AssertionError) as error:
                raise InputError(
                    f"--scheduler {self._address}: no Dask scheduler answers there ({error})"
                ) from None
        self._count_threads(self._client)
        return self._client

    def _count_threads(self, client: distributed.Client) -> int:
        if self._threads is None or time.monotonic() - self._counted_at > _SECONDS_BETWEEN_COUNTS:
            if client.status != "running":
                raise self._lost()
            try:
                threads = sum(client.nthreads().values())
                if threads != self._threads:
                    self._vet_workers(client)
            except (OSError, CancelledError):
                raise self._lost() from None
            if threads == 0 and self._threads != 0:
                self._say(f"Waiting for workers to join {self._address}.")
            self._threads, self._counted_at = threads, time.monotonic()
        return self._threads

    def _vet_workers(self, client: distributed.Client) -> None:
        ours, shares = (__version__, solver_fingerprint()), []
        for worker, reply in client.run(remote.introduce, on_error="return").items():
            if isinstance(reply, OSError):  # it has just died
                continue
            if isinstance(reply, BaseException):
                raise InputError(f"the worker at {worker} cannot load noidle: {reply!r}")
            if tuple(reply[:2]) != ours:
                raise InputError(
                    f"the worker at {worker} was refused: it has other solver code (noidle "
                    f"{reply[0]}, fingerprint {reply[1]}; here {ours[0]}, {ours[1]}). "
                    "Install the same noidle there, and restart it."
                )
            shares.append(reply[2])
        self._memory = min(shares, default=0)

    def _outcome(self, future: "distributed.Future[Stored]", task: Task) -> Stored | None:
        """None if the answer was lost with its worker, and the task has to be run again."""
        try:
            stored: Stored = future.result(timeout=_CONNECT_SECONDS)
        except distributed.KilledWorker:
            answer = Answer(status=RunStatus.ERROR, message="its Dask worker died, several times")
            machine = json.dumps(describe_machine() | {"workers": self._threads})
            return Stored(answer, task.algorithm.version, machine)
        except (TimeoutError, Cancelled):
            return None
        except (OSError, CancelledError):
            raise self._lost() from None
        return stored

    def _lost(self) -> InputError:
        return InputError(
            f"--scheduler {self._address}: the connection was lost. "
            "Stored runs are kept; the same command continues."
        )
