"""Schedules, and the earliest schedule for given job orders (Chapter 2)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from noidle.arrays import Ints
from noidle.errors import InputError
from noidle.instance import MAX_OBJECTIVE, Instance


@dataclass(frozen=True, eq=False)
class Schedule:
    """When every operation runs. Each array has a row per machine.

    `orders[i]` lists the jobs as machine i takes them. `start[i, j]` and `completion[i, j]`
    (C_ij) belong to job j, wherever it stands in the order. Everything counts from 0.
    Get one from `evaluate`, `from_start` or `from_completion`, which check their input.
    """

    instance: Instance
    orders: Ints
    completion: Ints

    @classmethod
    def from_start(cls, instance: Instance, start: ArrayLike) -> "Schedule":
        """The schedule with these start times, feasible or not: `violations` tells."""
        return cls._timed(instance, _checked_moments(instance, start, "start") + instance.times)

    @classmethod
    def from_completion(cls, instance: Instance, completion: ArrayLike) -> "Schedule":
        """The schedule with these completion times, feasible or not: `violations` tells."""
        return cls._timed(instance, _checked_moments(instance, completion, "completion"))

    @classmethod
    def _timed(cls, instance: Instance, completion: Ints) -> "Schedule":
        # Operations of zero time can tie. They go in the order in which their jobs finish.
        finish = np.broadcast_to(completion[-1], completion.shape)
        orders = np.lexsort((finish, completion, completion - instance.times))
        return cls(instance, orders, completion)

    @property
    def start(self) -> Ints:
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
        """Per machine, the job in the blocking position."""
        return tuple(
            None if position is None else int(order[position])
            for order, position in zip(self.orders, self.blocking_positions, strict=True)
        )


def evaluate(instance: Instance, order: ArrayLike) -> Schedule:
    """The earliest schedule for one job order, or for an order per machine. Jobs count from 0."""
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


def _checked_orders(instance: Instance, order: ArrayLike) -> Ints:
    n, m = instance.n, instance.m
    wanted = f"an order must list the {n} jobs 0 to {n - 1} once each"
    try:
        orders = np.array(order)
    except ValueError:
        raise InputError(f"{wanted}, on every machine") from None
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


def _checked_moments(instance: Instance, moments: ArrayLike, what: str) -> Ints:
    wanted = f"{what} must have {instance.m} rows, one per machine, of {instance.n} whole numbers"
    try:
        table = np.asarray(moments)
    except ValueError:
        raise InputError(wanted) from None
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
