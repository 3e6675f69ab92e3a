"""`Schedule`: when each operation runs. `evaluate` finds the earliest schedule for a job order."""

from __future__ import annotations

from dataclasses import dataclass
from importlib import import_module
from numbers import Integral
from typing import TYPE_CHECKING, cast

import numpy as np
from numpy.typing import ArrayLike

from noidle import checks
from noidle.arrays import Ints
from noidle.errors import InputError
from noidle.instance import MAX_OBJECTIVE, Instance

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False)
class Schedule:
    """When every job runs on every machine.

    Get one from `evaluate`, `solve`, `from_start` or `from_completion`, which check their input.
    Jobs, machines, positions and time all count from 0.

    Attributes
    ----------
    instance : Instance
        The problem that is scheduled.
    orders : numpy.ndarray
        `orders[i]` lists the jobs in the order in which machine i takes them.
    completion : numpy.ndarray
        `completion[i, j]` is the moment at which job j leaves machine i: the thesis's C_ij.

    Examples
    --------
    >>> import noidle
    >>> schedule = noidle.evaluate(noidle.Instance.equal_first(4, [6, 1, 3]), [2, 0, 1])
    >>> schedule.completion.tolist()
    [[8, 12, 4], [14, 15, 8]]
    >>> schedule.objective, schedule.blocking_jobs
    (37, (None, 0))
    """

    instance: Instance
    orders: Ints
    completion: Ints

    @classmethod
    def from_start(cls, instance: Instance, start: ArrayLike) -> Schedule:
        """The schedule with these start times. It need not be feasible: `violations` tells.

        Parameters
        ----------
        instance : Instance
            The problem that is scheduled.
        start : array_like
            Whole numbers, with a row per machine and a column per job.

        Returns
        -------
        Schedule

        Raises
        ------
        InputError
            If the table has another shape than `instance.times`, or a number is not whole.

        Examples
        --------
        >>> import noidle
        >>> instance = noidle.Instance([[4, 4], [6, 1]])
        >>> noidle.Schedule.from_start(instance, [[0, 4], [4, 10]]).objective
        21
        """
        return cls._timed(instance, _checked_moments(instance, start, "start") + instance.times)

    @classmethod
    def from_completion(cls, instance: Instance, completion: ArrayLike) -> Schedule:
        """The schedule with these completion times. It need not be feasible: `violations` tells.

        Parameters
        ----------
        instance : Instance
            The problem that is scheduled.
        completion : array_like
            Whole numbers, with a row per machine and a column per job.

        Returns
        -------
        Schedule

        Raises
        ------
        InputError
            If the table has another shape than `instance.times`, or a number is not whole.

        Examples
        --------
        >>> import noidle
        >>> instance = noidle.Instance([[4, 4], [6, 1]])
        >>> noidle.Schedule.from_completion(instance, [[4, 8], [10, 11]]).objective
        21
        """
        return cls._timed(instance, _checked_moments(instance, completion, "completion"))

    @classmethod
    def _timed(cls, instance: Instance, completion: Ints) -> Schedule:
        # Operations of zero time can tie. They go in the order in which their jobs finish.
        finish = np.broadcast_to(completion[-1], completion.shape)
        orders = np.lexsort((finish, completion, completion - instance.times))
        return cls(instance, orders, completion)

    @property
    def start(self) -> Ints:
        """`start[i, j]` is the moment at which job j starts on machine i."""
        return self.completion - self.instance.times

    @property
    def objective(self) -> int:
        """The total completion time, ΣCj."""
        return int(self.completion[-1].sum())

    @property
    def blocking_positions(self) -> tuple[int | None, ...]:
        """Per machine, the first position whose job starts the moment it arrives.

        That job keeps the machine from starting earlier. The first machine has none.
        """
        waits = self.start[1:] - self.completion[:-1]
        on_arrival = np.take_along_axis(waits, self.orders[1:], axis=1) == 0
        return (None, *(int(row.argmax()) if row.any() else None for row in on_arrival))

    @property
    def blocking_jobs(self) -> tuple[int | None, ...]:
        """Per machine, its blocking job: the one in the blocking position, or None."""
        return tuple(
            None if position is None else int(order[position])
            for order, position in zip(self.orders, self.blocking_positions, strict=True)
        )

    def to_frame(self, *, names: bool = False) -> pandas.DataFrame:
        """The schedule as a table with a row per operation, machine by machine in order of time.

        Parameters
        ----------
        names : bool, default False
            Give jobs and machines by their names, where the instance has any, not by number.

        Returns
        -------
        pandas.DataFrame
            With the columns `job`, `machine`, `start` and `completion`.

        Examples
        --------
        >>> import noidle
        >>> noidle.evaluate(noidle.Instance([[4, 4], [6, 1]]), [1, 0]).to_frame()
           job  machine  start  completion
        0    1        0      0           4
        1    0        0      4           8
        2    1        1      7           8
        3    0        1      8          14
        """
        instance, names = self.instance, checks.flag("names", names)
        jobs, machines = self.orders.ravel(), np.arange(instance.m).repeat(instance.n)

        def named(numbers: Ints, known: tuple[str, ...] | None) -> np.ndarray:
            return np.array(known, dtype=object)[numbers] if names and known else numbers

        columns = {
            "job": named(jobs, instance.job_names),
            "machine": named(machines, instance.machine_names),
            "start": self.start[machines, jobs],
            "completion": self.completion[machines, jobs],
        }
        # By name, or the methods' stored runs would seem to depend on the version of pandas.
        frame: pandas.DataFrame = import_module("pandas").DataFrame(columns)
        return frame


def evaluate(instance: Instance, order: ArrayLike | str) -> Schedule:
    """The earliest schedule that takes the jobs in the given order, computed in exact integers.

    Parameters
    ----------
    instance : Instance
        The problem to schedule.
    order : array_like or str
        The jobs, numbered from 0: one order for all machines, or a table with an order for each.
        Text is read as in the `order` column of `runs.csv`: `"2 0 1"`, or `"2 0 1 | 0 2 1"` for an
        order per machine.

    Returns
    -------
    Schedule
        Its `objective` is the total completion time.

    Raises
    ------
    InputError
        If an order does not list every job exactly once.

    Examples
    --------
    >>> import noidle
    >>> instance = noidle.Instance.equal_first(4, [6, 1, 3])
    >>> noidle.evaluate(instance, [2, 0, 1]).objective
    37
    >>> noidle.evaluate(instance, "0 1 2").objective
    38
    """
    checks.of_type("instance", instance, Instance)
    orders = _checked_orders(instance, order)
    completion = np.empty_like(instance.times)
    arrival = np.zeros(instance.n, dtype=np.int64)
    for machine, jobs in enumerate(orders):
        times = instance.times[machine][jobs]
        work_done = times.cumsum()
        # Each operation needs the machine's clock delayed this much, to meet its job's arrival.
        delay = arrival[jobs] - (work_done - times)
        arrival = completion[machine]
        arrival[jobs] = work_done + (
            delay.max() if instance.no_idle else np.maximum.accumulate(delay)
        )
    return Schedule(instance, orders, completion)


def _checked_orders(instance: Instance, order: ArrayLike | str) -> Ints:
    n, m = instance.n, instance.m
    wanted = f"an order must list the {n} jobs 0 to {n - 1} once each"
    if isinstance(order, str):
        order = _parsed(order, wanted)
    elif n == 1 and isinstance(order, Integral):  # pandas reads the cell "0" as a number
        order = [cast(int, order)]
    orders = checks.array(order, f"{wanted}, on every machine").copy()
    if orders.ndim == 0 or orders.size == 0:  # such as the cell of a run that found no order
        raise InputError(f"{wanted}, not {order!r:.40}")
    if orders.shape not in ((n,), (m, n)):
        raise InputError(f"{wanted}, for all machines or for each of the {m}")
    if orders.dtype.kind not in "iu":
        raise InputError(f"{wanted}, as integers")
    if orders.min() < 0 or orders.max() >= n:
        raise InputError(f"{wanted}; there is no job {orders[(orders < 0) | (orders >= n)][0]}")
    orders = orders.astype(np.int64, copy=False)
    for row in orders.reshape(-1, n):
        uses = np.bincount(row, minlength=n)
        if not uses.all():
            raise InputError(f"{wanted}; job {uses.argmax()} repeats, {uses.argmin()} is missing")
    return np.broadcast_to(orders, (m, n))


def _parsed(text: str, wanted: str) -> ArrayLike:
    rows = [part.split() for part in text.split("|")]
    for word in (word for row in rows for word in row):
        if not (word.isascii() and word.isdigit() and len(word) < 19):
            raise InputError(f"{wanted}, as numbers between spaces; {word[:40]!r} is not one")
    orders = [list(map(int, row)) for row in rows]
    return orders[0] if len(orders) == 1 else orders


def _checked_moments(instance: Instance, moments: ArrayLike, what: str) -> Ints:
    checks.of_type("instance", instance, Instance)
    wanted = f"{what} must have {instance.m} rows, one per machine, of {instance.n} whole numbers"
    table = checks.array(moments, wanted)
    if table.shape != instance.times.shape or table.dtype.kind not in "iuf":
        raise InputError(wanted)
    limit = MAX_OBJECTIVE // instance.n
    for faulty, cause in (
        (table != np.floor(table), "is not a whole number"),
        ((table < -limit) | (table > limit), f"is beyond the limit of {limit:,}"),
    ):
        if faulty.any():
            machine, job = np.argwhere(faulty)[0]
            raise InputError(f"{what}[{machine}][{job}] = {table[machine, job]} {cause}")
    return table.astype(np.int64)
