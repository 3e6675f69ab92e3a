"""A flowshop instance: processing times, and whether machines may stand idle."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from noidle.arrays import Ints
from noidle.errors import InputError

MAX_JOBS = 10_000_000
MAX_MACHINES = 10_000
MAX_OPERATIONS = 50_000_000
MAX_TIME = 10**12
# Jobs times total work bounds every objective. Kernels add a few such terms in 64 bits.
MAX_OBJECTIVE = 10**18


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """Jobs that visit the machines in one fixed order; the sum of completion times is minimised.

    `times` has a row per machine and a column per job (p_ij of Chapter 2). With `no_idle`, no
    machine may pause between its first operation and its last (the thesis's *nmit*).
    Instances are equal when their times and `no_idle` are; names are only for display.
    """

    times: Ints
    no_idle: bool
    name: str
    job_names: tuple[str, ...] | None
    machine_names: tuple[str, ...] | None = None  # the default serves pickles that lack it

    def __init__(
        self,
        times: ArrayLike,
        no_idle: bool = True,
        *,
        name: str = "",
        job_names: Sequence[str] | None = None,
        machine_names: Sequence[str] | None = None,
    ) -> None:
        table = _checked_times(times)
        jobs = _checked_names(job_names, table.shape[1], "job")
        if jobs and len(set(jobs)) < len(jobs):  # orders are typed by these names
            raise InputError("job names must differ from each other")
        machines = _checked_names(machine_names, table.shape[0], "machine")
        object.__setattr__(self, "times", table)
        object.__setattr__(self, "no_idle", bool(no_idle))
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "job_names", jobs)
        object.__setattr__(self, "machine_names", machines)

    @classmethod
    def equal_first(cls, a: int, b: ArrayLike) -> "Instance":
        """The thesis's problem: every job takes `a` on machine 1 and `b[j]` on machine 2."""
        second = np.asarray(b, dtype=None if isinstance(b, np.ndarray) else object)
        if np.ndim(a) != 0 or second.ndim != 1:
            raise InputError("a must be one number, and b a list with a number per job")
        return cls([[a] * len(second), second.tolist()])

    @property
    def n(self) -> int:
        """The number of jobs."""
        return int(self.times.shape[1])

    @property
    def m(self) -> int:
        """The number of machines."""
        return int(self.times.shape[0])

    @cached_property
    def is_equal_first(self) -> bool:
        """Whether this is the thesis's problem, F2|p1j=a, nmit|ΣCj."""
        return self.m == 2 and self.no_idle and bool((self.times[0] == self.times[0, 0]).all())

    @property
    def a(self) -> int:
        """The time of every job on machine 1, in the thesis's problem."""
        return int(self._equal_first_times()[0, 0])

    @property
    def b(self) -> Ints:
        """The times on machine 2, in the thesis's problem."""
        return self._equal_first_times()[1, :]

    def _equal_first_times(self) -> Ints:
        if not self.is_equal_first:
            raise AttributeError("only F2|p1j=a, nmit|ΣCj has `a` and `b`; use `times`")
        return self.times

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        return self.no_idle == other.no_idle and np.array_equal(self.times, other.times)

    def __hash__(self) -> int:
        return hash((self.no_idle, self.times.shape, self.times.tobytes()))

    def __setstate__(self, state: dict[str, object]) -> None:
        self.__dict__.update(state)
        self.times.flags.writeable = False  # pickling drops the flag

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        return f"<Instance{name}: {self.n} jobs, {self.m} machines, no_idle={self.no_idle}>"


def _checked_times(times: ArrayLike) -> Ints:
    try:
        table = np.asarray(times)
    except ValueError:
        raise InputError("times: every machine's row must have one number per job") from None
    if table.ndim != 2:
        raise InputError("times must be a table with a row per machine and a column per job")
    _check_size(*table.shape)
    if table.dtype.kind not in "iuf":
        table = _numbers(np.asarray(times, dtype=object))
    if table.dtype.kind == "f" or int(table.min()) < 0 or int(table.max()) > MAX_TIME:
        _refuse_first_fault(table)
    if table.shape[1] * table.sum(dtype=np.float64) > MAX_OBJECTIVE:
        raise InputError(
            "the number of jobs times the sum of all times is above the limit of 10^18; "
            "use a coarser unit of time"
        )
    whole = np.array(table, dtype=np.int64, order="C")
    whole.flags.writeable = False
    return whole


def _refuse_first_fault(table: np.ndarray) -> None:
    for faulty, cause in (
        (table != table, "is missing"),
        (table < 0, "is negative"),
        (table > MAX_TIME, f"is above the limit of {MAX_TIME:,}"),
        (table != np.floor(table), "is not whole; multiply all times by 10, 100, … first"),
    ):
        if faulty.any():
            machine, job = np.argwhere(faulty)[0]
            raise InputError(f"times[{machine}][{job}] = {table[machine, job]} {cause}")


def _check_size(machines: int, jobs: int) -> None:
    if machines == 0 or jobs == 0:
        raise InputError("an instance needs at least one job and one machine")
    for count, limit, what in (
        (jobs, MAX_JOBS, "jobs"),
        (machines, MAX_MACHINES, "machines"),
        (jobs * machines, MAX_OPERATIONS, "operations"),
    ):
        if count > limit:
            raise InputError(f"{count:,} {what} are more than the limit of {limit:,}")


def _numbers(cells: np.ndarray) -> np.ndarray:
    for (machine, job), cell in np.ndenumerate(cells):
        if isinstance(cell, bool) or not isinstance(cell, Real):
            raise InputError(f"times[{machine}][{job}] = {cell!r} is not a number")
        if not -MAX_TIME <= cast(float, cell) <= MAX_TIME:
            raise InputError(f"times[{machine}][{job}] is not within 0 to {MAX_TIME:,}")
    return cells.astype(np.float64)


def _checked_names(given: Sequence[str] | None, count: int, what: str) -> tuple[str, ...] | None:
    if given is None:
        return None
    names = tuple(map(str, given))
    if len(names) != count:
        raise InputError(f"there are {len(names)} {what} names for {count} {what}s")
    return names
