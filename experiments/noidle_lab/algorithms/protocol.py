"""What the runner needs of an algorithm, whatever its kind, and what it hands to one."""

import math
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple, Protocol

from noidle import Instance

Call = Callable[[], object]  # returns a job order, a `Result`, or None if it reported its orders
Relocate = Callable[[Path], Path]  # from a path in the working tree to the same one in a commit


class Job(NamedTuple):
    """What one run is given. The limits are in seconds and bytes."""

    instance: Instance
    seed: int
    time_limit: float | None
    memory_limit: int


class Reporter(Protocol):
    """Takes the orders that a run finds on its way. `log` is text to store with the run."""

    log: str

    def __call__(self, order: Any, *, age: float = 0.0) -> None:
        """`age` is the seconds since the order arrived, if it has had to wait."""


class Source(NamedTuple):
    """A module's file and its text when the call began. A bare folder has no text."""

    path: str
    text: bytes | None


class NotAvailable(Exception):
    """This version of the code does not have the algorithm, or refuses its parameters."""


class DoesNotFit(Exception):
    """The algorithm is not meant for this instance, so the run is skipped."""


class RunFailed(Exception):
    """The run failed, and the message says all that the user needs."""


class Algorithm(Protocol):
    """One algorithm of a config, with its parameters. It is pickled and sent to the workers."""

    name: str
    entry: str  # the name in the config, which all the algorithms of a grid share
    parameters: dict[str, Any]  # as JSON values, for the table
    identity: str  # tells it from other algorithms, in any version of its code; stored with runs
    version: dict[str, str]  # hashes of what is known before it runs, by what they are of
    process: str  # algorithms that have the same may share a worker process

    # Built-in methods keep no state and read no file, so they need no fork and no watching.
    is_built_in: bool = False
    is_timed: bool = True  # False for a run whose time nobody will read
    method: str = ""  # noidle's method, if one does the work; its `Result` then has the times
    libraries: tuple[str, ...] = ()  # packages that it depends on, beside those it is seen to load
    runs_outside: bool = False  # whether other processes do its work, which we cannot pause
    needs_time_limit: bool = False
    table: Path | None = None  # a file of values to quote, in place of any run

    folder: Path = Path()  # the files that it loads are stored by their paths from here
    working_folder: Path = Path()
    files: tuple[Path, ...] = ()  # those that the config names as its code
    sources: Mapping[str, Source] = MappingProxyType({})  # by module name; they travel with it
    depends_on: tuple[str, ...] = ()  # absolute patterns

    @cached_property
    def version_text(self) -> str:
        return " ".join(f"{name}={digest}" for name, digest in self.version.items())

    def load(self) -> str:
        """In a worker, once: import it. Returns the fingerprint of its method there, if any."""
        return ""

    def prepared(self, job: Job, report: Reporter) -> AbstractContextManager[Call]:
        """In a worker, for each run: the call to time. What surrounds the call is not timed."""

    def relocated(self, relocate: Relocate) -> "Algorithm":
        """The same algorithm, as it is in a commit's copy of the repository."""


def latest_arrival(time_limit: float | None) -> float:
    """The seconds within which an order must arrive to count, for every kind of algorithm."""
    return math.inf if time_limit is None else 1.1 * time_limit + 0.02
