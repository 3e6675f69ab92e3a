"""A task is one run that a worker is asked to make, and an answer is how it ended."""

import hashlib
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from noidle import Instance
from noidle.for_runner import HEURISTICS
from noidle_lab.algorithms.protocol import Algorithm


class RunStatus(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    TIME_LIMIT = "time_limit"
    MEMORY_LIMIT = "memory_limit"
    ERROR = "error"
    SKIPPED = "skipped"
    WRONG = "wrong"
    QUOTED = "quoted"  # a published value, not a run


FINISHED = (RunStatus.OPTIMAL, RunStatus.FEASIBLE)
FAILED = (RunStatus.ERROR, RunStatus.WRONG)


class Side(NamedTuple):
    """One side of a comparison with a commit. `files` stands in for the repository's `root`."""

    label: str
    root: Path
    files: Path
    import_path: tuple[str, ...]

    def relocate(self, path: Path) -> Path:
        inside = path.is_relative_to(self.root)
        return self.files / path.relative_to(self.root) if inside else path


Key = tuple[str, str, str, Side | None]


class Task(NamedTuple):
    """`question` is a hash of all that decides the answer, but for the algorithm's code."""

    question: str
    instance: Instance
    algorithm: Algorithm
    seed: int
    time_limit: float | None
    memory_limit: int | None
    side: Side | None = None

    @property
    def key(self) -> Key:
        """Within one call, tasks that have the same key are made only once."""
        return self.question, self.algorithm.version_text, self.algorithm.process, self.side


def question_hash(
    digest: str, algorithm: Algorithm, seed: int, time_limit: float | None, memory_limit: int | None
) -> str:
    text = f"{digest} {algorithm.identity} {seed} {time_limit} {memory_limit}"
    return hashlib.sha256(text.encode()).hexdigest()[:24]


class Answer(NamedTuple):
    """The store holds these fields as JSON, so their names are its format."""

    status: str
    objective: int | None = None  # of the best order that arrived in time
    lower_bound: int | None = None
    nodes: int | None = None
    generated: int | None = None
    seconds: float | None = None
    method: str = ""
    message: str = ""
    stats: dict[str, int | str] | None = None  # the search's columns of the table
    orders_differ: bool = False  # between the machines
    memory_granted: int | None = None  # only for a run that ran out of it
    order: str = ""  # jobs from 0, between spaces; if the machines differ, theirs between " | "
    trace: str = ""  # "seconds:objective" for each better schedule, between spaces
    proof: str = ""
    late_objective: int | None = None  # of a better order that came too late
    cpu_seconds: float | None = None
    search_seconds: float | None = None
    log: str = ""


def is_heuristic(algorithm: Algorithm, answer: Answer) -> bool:
    """Whether the run aimed at no proof, and so was meant to use its whole time limit."""
    if (answer.method or algorithm.method) in HEURISTICS:
        return True
    return not (algorithm.method or answer.lower_bound)
