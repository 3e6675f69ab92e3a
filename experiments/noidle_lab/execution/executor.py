"""What this machine's workers and a cluster have in common: both take tasks and give back runs."""

from collections.abc import Collection, Generator, Sequence
from typing import Protocol

from noidle_lab.execution.dependencies import version_of
from noidle_lab.planning.tasks import Task
from noidle_lab.storage.store import Stored

SECONDS_PER_BATCH = 0.05
_SHARE_OF_FREE_MEMORY = 0.8
_IDLE_WORKER_BYTES = 250 << 20

Batch = list[tuple[Task, Stored]]


class Executor(Protocol):
    def perform(self, tasks: Sequence[Task]) -> Generator[Batch, None, None]:
        """What has finished, several times a second. Closing the generator stops the runs."""

    def memory_for(self, task: Task) -> int:
        """The bytes that the task would be granted."""

    def versions_of(self, package: str) -> Collection[str]:
        """The versions of an installed package that a run might get."""

    def close(self) -> None:
        """Stop the workers. They start again when needed."""


def versions_here(package: str) -> Collection[str]:
    return [version_of(package)]


def memory_share(free: int, workers: int) -> int:
    """What one run may allocate, so that all the workers together fit in `free` bytes."""
    each = int(_SHARE_OF_FREE_MEMORY * free) // workers
    return max(each - _IDLE_WORKER_BYTES, each // 4)
