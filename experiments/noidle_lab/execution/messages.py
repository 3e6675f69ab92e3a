"""What passes between a supervisor and its worker, besides answers."""

from enum import Enum, auto
from typing import NamedTuple

from noidle import Instance
from noidle_lab.planning.tasks import Algorithm, Answer


class Prepare(NamedTuple):
    """Import an algorithm, to be known by `handle`. The reply is None or a failure."""

    handle: str
    algorithm: Algorithm


class Solve(NamedTuple):
    handle: str
    instance: Instance
    seed: int
    time_limit: float | None
    memory_limit: int


class Compiling(NamedTuple):
    active: bool


class Reported(NamedTuple):
    """A better order, if there is one, and the seconds that scoring took since the last message."""

    better: Answer | None
    off_the_clock: float


class Unfit(Enum):
    """Why a worker has no answer, though a new one may."""

    SOLVER_EDITED = auto()  # it has loaded code that the fingerprint does not describe
    FAILED_AFTER_FORGETTING = auto()  # the function may have set something up for the second time
