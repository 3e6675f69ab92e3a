"""What a supervisor and its worker tell each other."""

from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:  # importing it would import noidle, before the worker knows which
    from noidle_lab.algorithms.protocol import Algorithm, Job


class Setup(NamedTuple):
    """The first message. With `moved`, modules under its first folder come from its second."""

    import_path: list[str]
    python_path: str | None  # PYTHONPATH for the programs that algorithms start
    moved: tuple[str, str] | None
    watches: bool


class Load(NamedTuple):
    """Import an algorithm, to be known by `handle`. The reply is `Loaded` or a `Failure`."""

    handle: str
    algorithm: "Algorithm"


class Loaded(NamedTuple):
    fingerprint: str


class Solve(NamedTuple):
    """Make a run. The reply is `Ended`, perhaps after some `Paused` and `Reported`."""

    handle: str
    job: "Job"


class Paused(NamedTuple):
    """The run's clock has stopped, or goes on: compiling and importing libraries are not timed."""

    active: bool


class Reported(NamedTuple):
    """A better order, if any, and the seconds spent on reports since the last such message."""

    orders: Any
    seconds: float
    off_the_clock: float


class Failure(NamedTuple):
    status: str  # that of a run, or "not available", or "solver edited"
    message: str


class Times(NamedTuple):
    """Of one run. `seconds` leaves out the two kinds of pause, and `own` also waits for a core."""

    seconds: float = 0.0
    own: float = 0.0
    cpu: float = 0.0
    loading: float = 0.0
    reporting: float = 0.0


class Ended(NamedTuple):
    """`claims` are the fields of a `Result`. After `is_last`, the worker ends."""

    orders: Any
    claims: dict[str, Any] | None
    failure: Failure | None
    times: Times
    log: str
    is_last: bool = False


class Note(NamedTuple):
    """A file that the worker saw used. Notes go through a file, so that a kill loses none.

    `kind` is "read", "written", "sought" (only looked at), "target" (named as a command's output),
    "module", "noidle" (one of its modules), "copy" (a module that was sent along), "library",
    "program" or "absent" (a module that was not found). `lasting` notes hold for all the worker's
    later runs.
    """

    kind: str
    path: str
    detail: str  # a module's or library's name, or "relative" for a file that was named so
    signature: list[int] | None  # what shows a later change; None if there was no such file
    lasting: bool
