"""`Instance`: the data of one flowshop problem, checked when it is made."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from noidle import checks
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
    """A flowshop problem: jobs that all visit the same machines in the same order.

    The aim is the least total completion time: the sum, over the jobs, of the moment at which each
    leaves the last machine. An instance cannot be changed. Two are equal if their times and
    `no_idle` are; names are only for display.

    Parameters
    ----------
    times : array_like
        The processing times, with a row per machine and a column per job. They are whole numbers
        from 0 to 10^12. Kept as a read-only array of int64.
    no_idle : bool, default True
        If true, no machine may pause between its first operation and its last (the thesis's
        *nmit*). If false, this is the ordinary flowshop.
    name : str, optional
        Shown in summaries, tables and charts.
    job_names : sequence of str, optional
        A different name for each job. Kept as a tuple.
    machine_names : sequence of str, optional
        A name for each machine. Kept as a tuple.

    Raises
    ------
    InputError
        If a time is missing, negative, not whole or too large, if the rows differ in length, if the
        names do not match the table, or if `no_idle` is anything but one truth value.

    Examples
    --------
    >>> import noidle
    >>> noidle.Instance([[3, 5, 2], [4, 1, 6]], no_idle=False, name="shop")
    <Instance 'shop': 3 jobs, 2 machines, no_idle=False>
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
        object.__setattr__(self, "no_idle", _checked_no_idle(no_idle))
        object.__setattr__(self, "name", "" if name is None else str(name))
        object.__setattr__(self, "job_names", jobs)
        object.__setattr__(self, "machine_names", machines)

    @classmethod
    def equal_first(cls, a: int, b: ArrayLike) -> Instance:
        """The thesis's problem: two machines that never idle, and equal times on the first.

        Parameters
        ----------
        a : int
            The time of every job on machine 1.
        b : array_like
            The time of each job on machine 2.

        Returns
        -------
        Instance

        Raises
        ------
        InputError
            If `a` is not one number, `b` not a list of them, or a time is not valid.

        Examples
        --------
        >>> import noidle
        >>> noidle.Instance.equal_first(4, [6, 1, 3]).times.tolist()
        [[4, 4, 4], [6, 1, 3]]
        """
        second = b if isinstance(b, np.ndarray) else np.asarray(b, dtype=object)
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


def _checked_no_idle(no_idle: object) -> bool:
    if isinstance(no_idle, list | tuple) or getattr(no_idle, "ndim", False):
        raise InputError(
            "no_idle must be one True or False for all machines, not a list; shops in which only "
            "some machines may stand idle are not covered"
        )
    return checks.flag("no_idle", no_idle)


def _checked_times(times: ArrayLike) -> Ints:
    table = checks.array(times, "times: every machine's row must have one number per job")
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
        if isinstance(cell, bool | np.bool_) or not isinstance(cell, Real):
            raise InputError(f"times[{machine}][{job}] = {cell!r} is not a number")
        if not -MAX_TIME <= cast(float, cell) <= MAX_TIME:
            raise InputError(f"times[{machine}][{job}] is not within 0 to {MAX_TIME:,}")
    return cells.astype(np.float64)


def _checked_names(given: Sequence[str] | None, count: int, what: str) -> tuple[str, ...] | None:
    if given is None:
        return None
    names = tuple(map(str, checks.sequence(f"{what}_names", given)))
    if len(names) != count:
        raise InputError(f"there are {len(names)} {what} names for {count} {what}s")
    return names
