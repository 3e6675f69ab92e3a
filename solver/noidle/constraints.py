"""Checks whether a schedule is feasible, by the constraints of the thesis's Chapter 2."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from noidle import checks
from noidle.arrays import Ints
from noidle.errors import InputError
from noidle.schedule import Schedule


class Constraint(StrEnum):
    """The four things that a feasible schedule must satisfy.

    Attributes
    ----------
    START
        Nothing starts before time 0.
    MACHINE
        A machine works on one job at a time.
    JOB
        A job starts on a machine only after it has left the one before.
    NO_IDLE
        A machine does not pause between two jobs. Only for instances with `no_idle`.

    Examples
    --------
    >>> import noidle
    >>> noidle.Constraint.NO_IDLE == "no-idle"
    True
    """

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
    """One place where a schedule breaks a constraint. `violations` finds them.

    The fields count jobs and machines from 0. The text counts from 1, as people do.

    Attributes
    ----------
    constraint : Constraint
        Which constraint is broken.
    machine, job : int
        The operation that breaks it.
    start : int
        When that operation starts.
    due : int
        The earliest start that the constraint allows; for `NO_IDLE`, the only one.
    other_job : int or None
        For `MACHINE` and `NO_IDLE`, the job before it on the machine.

    Examples
    --------
    >>> import noidle
    >>> print(noidle.Violation(noidle.Constraint.JOB, machine=1, job=0, start=3, due=4))
    job constraint: job 1 starts on machine 2 at 3, before it leaves machine 1 at 4
    """

    constraint: Constraint
    machine: int
    job: int
    start: int
    due: int
    other_job: int | None = None

    def describe(self, job_names: Sequence[str] | None = None) -> str:
        """The violation in one line of text.

        Parameters
        ----------
        job_names : sequence of str, optional
            What to call the jobs. By default, their numbers from 1.

        Returns
        -------
        str
        """
        names = (
            job_names
            if isinstance(job_names, Sequence | None)
            else checks.sequence("job_names", job_names)
        )
        if names is not None and len(names) <= max(self.job, self.other_job or 0):
            raise InputError("job_names must have a name for every job")

        def name(job: int) -> str:
            return str(job + 1 if names is None else names[job])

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
    """Check a schedule, such as one from another program, against all constraints.

    An operation of zero time still takes its turn: it may not fall strictly inside another,
    and on a no-idle machine it may not stand apart from the rest.

    Parameters
    ----------
    schedule : Schedule
        The schedule to check.

    Returns
    -------
    list of Violation
        Every broken constraint, machine by machine. Empty if the schedule is feasible.

    Raises
    ------
    InputError
        If `schedule` is not a `Schedule`.

    Examples
    --------
    >>> import noidle
    >>> instance = noidle.Instance([[4, 4], [1, 6]])
    >>> print(*noidle.violations(noidle.Schedule.from_start(instance, [[0, 4], [4, 8]])))
    no-idle constraint: machine 2 is idle from 5 to 8, between jobs 1 and 2
    """
    checks.of_type("schedule", schedule, Schedule)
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
