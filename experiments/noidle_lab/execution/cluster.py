"""Runs on a Dask cluster, by `submit`: joblib's Dask back end hangs when a task kills workers."""

import json
import queue
import time
import uuid
from collections import deque
from collections.abc import Callable, Collection, Generator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress

import distributed

from noidle_lab.execution import remote
from noidle_lab.execution.connection import CONNECT_SECONDS, Connection, Scheduler
from noidle_lab.execution.dependencies import version_of
from noidle_lab.execution.executor import SECONDS_PER_BATCH, Batch, versions_here
from noidle_lab.execution.supervisor import Cancelled
from noidle_lab.planning.tasks import Answer, RunStatus, Task
from noidle_lab.storage.provenance import describe_machine
from noidle_lab.storage.store import Stored

_TASKS_PER_THREAD = 16  # submitted at a time


class ClusterExecutor:
    def __init__(self, scheduler: Scheduler, say: Callable[[str], None]) -> None:
        self._scheduler = scheduler
        self._say = say
        self._campaign = uuid.uuid4().hex
        self._versions: dict[str, Collection[str]] = {}
        self._connection: Connection | None = None

    def memory_for(self, task: Task) -> int:
        memory = self._connected().memory
        return min(memory, task.memory_limit or memory)

    def versions_of(self, package: str) -> Collection[str]:
        """Ours, until there are workers to ask."""
        if package not in self._versions:
            replies = self._connected().client.run(version_of, package, on_error="ignore")
            self._versions[package] = set(replies.values()) or versions_here(package)
        return self._versions[package]

    def perform(self, tasks: Sequence[Task]) -> Generator[Batch, None, None]:
        connection = self._connected()
        connection.expect_new_workers()
        waiting = deque(tasks)
        running: dict[distributed.Future[Stored], Task] = {}
        done: queue.SimpleQueue[distributed.Future[Stored]] = queue.SimpleQueue()
        try:
            while waiting or running:
                connection.count_workers()
                # Also with no worker: an adaptive cluster starts one only for a queued task.
                threads = max(connection.threads, 1)
                while waiting and len(running) < _TASKS_PER_THREAD * threads:
                    task = waiting.popleft()
                    arguments = (task, self._campaign, threads)
                    future = connection.client.submit(remote.perform, *arguments, pure=False)
                    running[future] = task
                    future.add_done_callback(done.put)
                time.sleep(SECONDS_PER_BATCH)
                batch = []
                for future in [done.get() for _ in range(done.qsize())]:
                    task = running.pop(future)
                    if stored := _outcome(connection, future, task):
                        batch.append((task, stored))
                    else:
                        waiting.appendleft(task)
                yield batch
        finally:
            for future in running:  # the caller's own client stays open
                with suppress(OSError, RuntimeError):
                    future.release()

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            connection.close()

    def _connected(self) -> Connection:
        if self._connection is None:
            self._connection = Connection(self._scheduler, self._say)
            self._connection.count_workers()
        return self._connection


def _outcome(
    connection: Connection, future: "distributed.Future[Stored]", task: Task
) -> Stored | None:
    """None if the answer was lost with its worker, and the task has to be run again."""
    try:
        stored: Stored = future.result(timeout=CONNECT_SECONDS)
    except distributed.KilledWorker:
        answer = Answer(status=RunStatus.ERROR, message="its Dask worker died, several times")
        machine = json.dumps(describe_machine() | {"workers": connection.threads})
        return Stored(answer, task.algorithm.version_text, machine)
    except (TimeoutError, Cancelled):
        return None
    except (OSError, CancelledError):
        raise connection.lost() from None
    except Exception:
        connection.vet_workers()  # a worker that has just joined may not be fit
        raise
    finally:
        future.release()
    return stored
