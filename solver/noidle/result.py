"""What a solve returns: the schedule, how good it is proved to be, and what the work took."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Literal

from noidle.schedule import Schedule

Proof = Literal["integer", "floating_point", "unchecked"]


class Status(StrEnum):
    """How a solve ended. Each member equals its name in lower case.

    Attributes
    ----------
    OPTIMAL
        The lower bound has met the objective. `Result.proof` says what that rests on.
    FEASIBLE
        The method ran to its end without a proof, as a heuristic does.
    TIME_LIMIT, MEMORY_LIMIT
        That limit ended the solve before it had a proof.
    INTERRUPTED
        Ctrl-C ended the solve.

    Examples
    --------
    >>> import noidle
    >>> noidle.solve(noidle.Instance.equal_first(4, [1, 1, 6])).status == "optimal"
    True
    """

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    TIME_LIMIT = "time_limit"
    MEMORY_LIMIT = "memory_limit"
    INTERRUPTED = "interrupted"


@dataclass(frozen=True, kw_only=True)
class SearchStats:
    """What a variant of the thesis's search did, in counts.

    Each tuple has an entry for each *depth* from 0 to n: the number of jobs placed in the node
    that is counted.

    Attributes
    ----------
    peak_active : int
        The most nodes that waited in the active list at one time.
    peak_bytes : int
        The memory of that list, with any remembered LP values.
    lp_solves : int
        The LPs solved for bound L.
    nodes_by_depth : tuple of int
        The nodes that were branched. They add up to `Result.nodes`.
    pruned_by_bound : tuple of int
        The nodes whose bound had reached the best objective so far when they were made.
    pruned_by_rule : tuple of int
        The children that a dominance rule discarded.
    pruned_by_infeasibility : tuple of int
        The children that hold no schedule.
    tested_by_bound : tuple of int
        The nodes for which the variant's bound was computed: those that the simple bound left open.
    tested_by_rule : tuple of int
        The children that a rule could have discarded. The thesis's rules need a second job on the
        child's side of the blocking position.

    Examples
    --------
    >>> import noidle
    >>> result = noidle.solve(noidle.Instance.equal_first(44, [30, 43, 49, 57, 59]), "I22")
    >>> sum(result.stats.nodes_by_depth) == result.nodes == 35
    True
    """

    peak_active: int
    peak_bytes: int
    lp_solves: int
    nodes_by_depth: tuple[int, ...]
    pruned_by_bound: tuple[int, ...]
    pruned_by_rule: tuple[int, ...]
    pruned_by_infeasibility: tuple[int, ...]
    tested_by_bound: tuple[int, ...] = ()
    tested_by_rule: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Multipliers:
    """The Lagrange multipliers behind a lower bound of `levels`, for checking it yourself.

    Attributes
    ----------
    prices : dict of int to int
        A job that takes t on machine 2 is priced ``prices[t] / scale``.
    scale : int
        The common denominator of the prices.
    tree : tuple of dict
        The whole proof, as the splits and cases of a certificate. `lagrangian_bound` follows it
        if it is there, and otherwise uses the prices alone.

    Examples
    --------
    >>> import noidle
    >>> instance = noidle.Instance.equal_first(44, [30, 43, 49, 57, 59])
    >>> result = noidle.solve(instance, "levels")
    >>> noidle.lagrangian_bound(instance, result.multipliers) <= result.objective
    True
    """

    prices: dict[int, int]
    scale: int
    tree: tuple[dict[str, Any], ...] = field(default=(), repr=False)


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """The best schedule that a solve found, and how far it can be from the best there is.

    Attributes
    ----------
    schedule : Schedule
        The schedule, with the start and completion of every operation.
    lower_bound : int
        No schedule has a smaller total completion time.
    status : Status
        How the solve ended.
    method : str
        The method that ran. For ``"auto"``, the one that it chose.
    seconds : float
        The time of the whole solve, without compiling.
    nodes : int or None
        The nodes of the search tree that were branched. None if the method has no tree.
    generated : int or None
        The nodes that were made, apart from those found dominated or infeasible at once.
    permutation_only : bool
        If true, `status` and `lower_bound` speak only of schedules in which all machines take the
        jobs in one order. Another schedule may be better.
    notes : tuple of str
        Sentences on anything else that you should know about this result.
    stats : SearchStats or None
        More counts, from the variants of the thesis's search.
    multipliers : Multipliers or None
        What `levels` derived its lower bound from.
    proof : {"integer", "floating_point", "unchecked"} or None
        What an optimal status rests on, and None for any other status. ``"integer"``: every bound
        was computed or checked in exact integers. ``"floating_point"``: a search in floating
        point, such as that of HiGHS, is trusted. ``"unchecked"``: your own `bound` or `rule` is
        trusted, so the result is optimal only if that is valid.
    trace : tuple of (float, int)
        The seconds and the objective of each better schedule, thinned out if there were many.
    search_seconds : float or None
        The time of the search itself, without the fixed cost of a solve: checking the input,
        setting up, and evaluating the answer. For ``"mip"``, the time to build and solve the
        model. None for the other methods.

    Examples
    --------
    >>> import noidle
    >>> result = noidle.solve(noidle.Instance.equal_first(4, [1, 1, 6]), "I22")
    >>> result.objective, result.order, result.gap, result.proof
    (36, (2, 0, 1), 0.0, 'integer')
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
    search_seconds: float | None = field(default=None, compare=False)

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
        scope += " (unchecked)" if self.proof == "unchecked" else ""
        return (
            f"<Result {self.status}{scope}: objective {self.objective}, "
            f"lower bound {self.lower_bound}, by {self.method} in {self.seconds:.3g} s>"
        )

    def __str__(self) -> str:
        return "\n".join([repr(self)[len("<Result ") : -1], *self.notes])
