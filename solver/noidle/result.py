"""What a solve returns."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Literal

from noidle.schedule import Schedule

Proof = Literal["integer", "floating_point", "unchecked"]


class Status(StrEnum):
    """How a solve ended. `optimal` means that the lower bound has met the objective."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    TIME_LIMIT = "time_limit"
    MEMORY_LIMIT = "memory_limit"
    INTERRUPTED = "interrupted"


@dataclass(frozen=True, kw_only=True)
class SearchStats:
    """Counts of the thesis's search. The tuples go by depth, the number of jobs placed."""

    peak_active: int
    peak_bytes: int
    lp_solves: int
    nodes_by_depth: tuple[int, ...]
    pruned_by_bound: tuple[int, ...]
    pruned_by_rule: tuple[int, ...]
    pruned_by_infeasibility: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class Multipliers:
    """Lagrange multipliers: a job that takes t on machine 2 is priced `prices[t] / scale`."""

    prices: dict[int, int]
    scale: int


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """The best schedule found, and how far it can be from the best there is.

    With `permutation_only`, the status and the bound speak only of schedules in which all
    machines take the jobs in one order. `nodes` and `generated` are None for a method that
    has no search tree. `seconds` leaves out compiling.

    `proof` is None unless the status is optimal. It is "integer" if every bound was computed or
    checked in exact integers, and "floating_point" if it trusts HiGHS's search. `trace` has the
    seconds and the objective of each better schedule, thinned out if there were many.
    """

    schedule: Schedule
    lower_bound: int = 0
    status: Status = Status.FEASIBLE
    method: str = ""
    seconds: float = 0.0
    nodes: int | None = None
    generated: int | None = None
    permutation_only: bool = False
    notes: tuple[str, ...] = ()
    stats: SearchStats | None = None
    multipliers: Multipliers | None = field(default=None, hash=False)
    proof: Proof | None = None
    trace: tuple[tuple[float, int], ...] = field(default=(), compare=False)
    search_seconds: float | None = None

    @property
    def objective(self) -> int:
        """The total completion time of the schedule."""
        return self.schedule.objective

    @property
    def order(self) -> tuple[int, ...]:
        """The jobs in the order of processing, as indices into the caller's jobs."""
        return tuple(self.schedule.orders[-1].tolist())

    @property
    def gap(self) -> float:
        """The share of the objective that is not covered by the lower bound."""
        return (self.objective - self.lower_bound) / max(self.objective, 1)

    def __repr__(self) -> str:
        scope = " among permutation schedules" if self.permutation_only else ""
        return (
            f"<Result {self.status}{scope}: objective {self.objective}, "
            f"lower bound {self.lower_bound}, by {self.method} in {self.seconds:.3g} s>"
        )

    def __str__(self) -> str:
        return "\n".join([repr(self)[len("<Result ") : -1], *self.notes])
