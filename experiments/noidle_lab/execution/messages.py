"""What passes between a supervisor and its worker, besides answers."""

from typing import NamedTuple

from noidle import Instance
from noidle_lab.planning.tasks import Algorithm


class Prepare(NamedTuple):
    """Import or compile an algorithm, to be known by `handle`. The reply is None or a failure."""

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
