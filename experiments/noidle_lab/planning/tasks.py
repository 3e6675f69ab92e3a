"""What a worker is asked to do, and what comes back."""

import hashlib
import json
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple

from noidle import Instance
from noidle_lab.planning.own_code import OwnCode
from noidle_lab.planning.versions import version_of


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


@dataclass(frozen=True)
class Algorithm:
    """A method of noidle or, with `code`, a user's function.

    An algorithm that is not `timed` needs no warming up, and compiles only what it comes to use.
    """

    name: str
    code: OwnCode | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    timed: bool = True
    method: str = ""  # the canonical name, where `name` is only a label

    @property
    def method_name(self) -> str:
        return self.method or self.name

    @cached_property
    def identity(self) -> str:
        """What tells it from other algorithms, whichever version of its code there is."""
        if self.code is None:
            settings = f" {json.dumps(self.parameters, sort_keys=True)}" if self.parameters else ""
            return ("" if self.timed else "untimed ") + self.method_name + settings
        return json.dumps([self.code.main, self.code.function, self.parameters], sort_keys=True)

    @cached_property
    def version(self) -> str:
        return version_of(self.method_name, self.parameters, self.code)


class Task(NamedTuple):
    """One run. `question` is a hash of all that decides its answer, but for the code."""

    question: str
    instance: Instance
    algorithm: Algorithm
    seed: int
    time_limit: float | None
    memory_limit: int | None

    @property
    def key(self) -> tuple[str, str]:
        return self.question, self.algorithm.version


def question_hash(
    digest: str, algorithm: Algorithm, seed: int, time_limit: float | None, memory_limit: int | None
) -> str:
    text = f"{digest} {algorithm.identity} {seed} {time_limit} {memory_limit}"
    return hashlib.sha256(text.encode()).hexdigest()[:24]


class Answer(NamedTuple):
    """How a run ended. The store holds these fields as JSON, so their names are its format."""

    status: str
    objective: int | None = None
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
