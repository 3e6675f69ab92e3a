"""Runs on this machine: joblib's threads share out the tasks, each to a process it supervises.

joblib's own process pools would lose a whole batch to one crash, and cannot stop a single task.
"""

import json
import queue
import threading
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import takewhile

import joblib

from noidle.fingerprint import solver_fingerprint
from noidle.memory import free_memory
from noidle_lab.execution.executor import SECONDS_PER_BATCH, Batch, memory_share
from noidle_lab.execution.supervisor import Cancelled, Supervisor
from noidle_lab.provenance import describe_machine
from noidle_lab.store import Stored
from noidle_lab.tasks import Task

_LEAST_MEMORY_PER_RUN = 256 << 20


class LocalExecutor:
    def __init__(self, jobs: int | None, say: Callable[[str], None]) -> None:
        self._jobs: int = jobs or joblib.cpu_count()
        self._say = say
        self._free = free_memory()
        self._supervisors: list[Supervisor] = []

    def memory_for(self, task: Task) -> int:
        share = memory_share(self._free, self._workers_that_fit(task.memory_limit))
        return min(share, task.memory_limit or share)

    def perform(self, tasks: Sequence[Task]) -> Generator[Batch, None, None]:
        if not self._supervisors:
            self._free = free_memory()
        workers = self._workers_that_fit(tasks[0].memory_limit)
        memory = self.memory_for(tasks[0])
        if workers < self._jobs or memory < (tasks[0].memory_limit or 0):
            self._say(
                f"The free memory allows {workers} at a time, with {memory / 1e9:.2g} GB each."
            )
        while len(self._supervisors) < workers:
            self._supervisors.append(Supervisor(solver_fingerprint()))
        machine = json.dumps(describe_machine() | {"workers": workers})
        idle: queue.LifoQueue[Supervisor] = queue.LifoQueue()
        for supervisor in self._supervisors[:workers]:
            idle.put(supervisor)
        finished: Batch = []
        stop = threading.Event()

        def run(task: Task) -> None:
            supervisor = idle.get()
            try:
                if not stop.is_set():
                    answer = supervisor.answer(task, memory, stop.is_set)
                    finished.append((task, Stored(answer, task.algorithm.version, machine)))
            finally:
                idle.put(supervisor)

        def run_all() -> None:
            due = takewhile(lambda _: not stop.is_set(), tasks)
            with suppress(Cancelled):
                joblib.Parallel(workers, backend="threading")(map(joblib.delayed(run), due))

        # joblib works in the background, so that this thread is free to store and to hear Ctrl-C.
        with ThreadPoolExecutor(1) as background:
            try:
                campaign, done = background.submit(run_all), False
                while not done:
                    done = bool(wait([campaign], SECONDS_PER_BATCH).done)
                    batch = finished[:]
                    del finished[: len(batch)]
                    yield batch
                campaign.result()
            finally:
                stop.set()
                for supervisor in [idle.get() for _ in range(workers)]:  # all have let go
                    idle.put(supervisor)

    def close(self) -> None:
        while self._supervisors:
            self._supervisors.pop().close()

    def _workers_that_fit(self, memory_limit: int | None) -> int:
        needed = memory_limit or _LEAST_MEMORY_PER_RUN
        counts = range(self._jobs, 1, -1)
        return next((count for count in counts if memory_share(self._free, count) >= needed), 1)
