"""The feasibility constraints of Chapter 2, checked on any schedule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from noidle.arrays import Ints
from noidle.schedule import Schedule


class Constraint(StrEnum):
    """What a feasible schedule must satisfy."""

    START = "start"
    MACHINE = "machine"
    JOB = "job"
    NO_IDLE = "no-idle"


_WORDING = {
    Constraint.START: "job {job} starts on machine {machine} at {start}, before time {due}",
    Constraint.MACHINE: (
        "job {job} starts on machine {machine} at {start}, while job {other} runs there until {due}"
    ),
    Constraint.JOB: (
        "job {job} starts on machine {machine} at {start}, "
        "before it leaves machine {previous} at {due}"
    ),
    Constraint.NO_IDLE: (
        "machine {machine} is idle from {due} to {start}, between jobs {other} and {job}"
    ),
}


@dataclass(frozen=True)
class Violation:
    """`job` starts on `machine` at `start`, and the constraint measures that against `due`.

    `other_job` is the one before it on the machine, for the machine and no-idle constraints.
    The fields count from 0; the text counts from 1, as people do.
    """

    constraint: Constraint
    machine: int
    job: int
    start: int
    due: int
    other_job: int | None = None

    def describe(self, job_names: Sequence[str] | None = None) -> str:
        """One line, with these names for the jobs or else their numbers from 1."""

        def name(job: int) -> str:
            return str(job + 1 if job_names is None else job_names[job])

        return f"{self.constraint} constraint: " + _WORDING[self.constraint].format(
            job=name(self.job),
            other=None if self.other_job is None else name(self.other_job),
            machine=self.machine + 1,
            previous=self.machine,
            start=self.start,
            due=self.due,
        )

    def __str__(self) -> str:
        return self.describe()


def violations(schedule: Schedule) -> list[Violation]:
    """Every broken constraint, machine by machine; none if the schedule is feasible.

    An operation of zero time still takes its turn: it may not fall strictly inside another,
    and on a no-idle machine it may not stand apart from the rest.
    """
    found: list[Violation] = []
    for machine, start in enumerate(schedule.start):
        found += _too_early(Constraint.START, machine, start, np.zeros_like(start))
        if machine > 0:
            found += _too_early(Constraint.JOB, machine, start, schedule.completion[machine - 1])
        found += _out_of_turn(
            machine, start, schedule.completion[machine], schedule.instance.no_idle
        )
    return found


def _too_early(constraint: Constraint, machine: int, start: Ints, due: Ints) -> Iterator[Violation]:
    for job in np.flatnonzero(start < due).tolist():
        yield Violation(constraint, machine, job, int(start[job]), int(due[job]))


def _out_of_turn(machine: int, start: Ints, completion: Ints, no_idle: bool) -> Iterator[Violation]:
    jobs = np.lexsort((completion, start))
    free_at = np.maximum.accumulate(completion[jobs])
    # A long operation can cover several, so the one in the way need not be the one just before.
    ends_last = np.maximum.accumulate(np.arange(len(jobs)) * (completion[jobs] == free_at))
    pauses = start[jobs[1:]] - free_at[:-1]
    for position in np.flatnonzero(pauses != 0 if no_idle else pauses < 0):
        constraint = Constraint.MACHINE if pauses[position] < 0 else Constraint.NO_IDLE
        job, other = int(jobs[position + 1]), int(jobs[ends_last[position]])
        yield Violation(constraint, machine, job, int(start[job]), int(free_at[position]), other)
