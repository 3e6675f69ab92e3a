"""Runs on this machine: each of joblib's threads feeds tasks to a process that it supervises.

joblib's own process pools would lose a whole batch to one crash, and cannot stop a single task.
"""

import json
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TypeVar

import joblib

from noidle.for_runner import free_memory
from noidle_lab.execution.executor import SECONDS_PER_BATCH, Batch, memory_share, versions_here
from noidle_lab.execution.supervisor import Cancelled, Supervisor
from noidle_lab.planning.tasks import Task
from noidle_lab.storage.provenance import describe_machine
from noidle_lab.storage.store import Stored

_LEAST_MEMORY_PER_RUN = 256 << 20

Item = TypeVar("Item")


class LocalExecutor:
    versions_of = staticmethod(versions_here)

    def __init__(self, jobs: int | None, say: Callable[[str], None]) -> None:
        self._jobs: int = jobs or joblib.cpu_count()
        self._say = say
        self._free = free_memory()
        self._supervisors: list[Supervisor] = []

    def memory_for(self, task: Task) -> int:
        share = memory_share(self._free, self.workers_for(task))
        return min(share, task.memory_limit or share)

    def perform(self, tasks: Sequence[Task]) -> Generator[Batch, None, None]:
        if not self._supervisors:
            self._free = free_memory()
        workers = self.workers_for(tasks[0])
        memory = self.memory_for(tasks[0])
        if workers < self._jobs or memory < (tasks[0].memory_limit or 0):
            self._say(
                f"The free memory allows {workers} at a time, with {memory / 1e9:.2g} GB each."
            )
        while len(self._supervisors) < workers:
            self._supervisors.append(Supervisor())
        machine = json.dumps(describe_machine() | {"workers": workers})
        waiting = deque(tasks)
        finished: deque[tuple[Task, Stored]] = deque()
        stop = threading.Event()

        def work(supervisor: Supervisor) -> None:
            with suppress(Cancelled):
                for task in _taken_from(waiting):
                    answer, loaded, _ = supervisor.run(task, memory, stop.is_set)
                    version = task.algorithm.version_text
                    finished.append((task, Stored(answer, version, machine, loaded)))

        # joblib works in the background, so that this thread is free to store and to hear Ctrl-C.
        lanes = [joblib.delayed(work)(supervisor) for supervisor in self._supervisors[:workers]]
        with ThreadPoolExecutor(1) as background:
            try:
                campaign = background.submit(joblib.Parallel(workers, backend="threading"), lanes)
                while not wait([campaign], SECONDS_PER_BATCH).done:
                    yield list(_taken_from(finished))
                yield list(finished)
                campaign.result()
            finally:
                waiting.clear()
                stop.set()

    def why_not_available(self, task: Task) -> str | None:
        """Why the task's side does not have its algorithm, if so."""
        self._supervisors = self._supervisors or [Supervisor()]
        return self._supervisors[0].load(task)

    def close(self) -> None:
        while self._supervisors:
            self._supervisors.pop().close()

    def workers_for(self, task: Task) -> int:
        """How many such runs the memory allows at a time."""
        needed = task.memory_limit or _LEAST_MEMORY_PER_RUN
        counts = range(self._jobs, 1, -1)
        return next((count for count in counts if memory_share(self._free, count) >= needed), 1)


def _taken_from(shared: deque[Item]) -> Iterator[Item]:
    with suppress(IndexError):
        while True:
            yield shared.popleft()
