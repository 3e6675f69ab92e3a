"""What a method hands back to `solve`, which alone evaluates it and names its status."""

from __future__ import annotations

from dataclasses import dataclass

from noidle.arrays import Ints
from noidle.result import Multipliers, Proof, SearchStats


@dataclass(frozen=True)
class Outcome:
    """What a method returns: a job order and a proved lower bound.

    `solve` evaluates the order itself, and calls it optimal only if the bound meets its objective.

    Attributes
    ----------
    order : ndarray of int
        The jobs in the order of processing, counted from 0.
    lower_bound : int
        No schedule has a smaller total completion time. 0 is always safe.
    method : str, optional
        The method that did the work, if this one handed it on.
    proof : {"integer", "floating_point", "unchecked"}, default "integer"
        What the bound rests on. See `Result`.
    nodes, generated, notes, stats, multipliers, search_seconds : optional
        They become the fields of `Result` with these names.

    Examples
    --------
    >>> import noidle
    >>> import numpy as np
    >>> noidle.Outcome(np.array([2, 0, 1]), lower_bound=0).proof
    'integer'
    """

    order: Ints
    lower_bound: int
    method: str | None = None
    nodes: int | None = None
    generated: int | None = None
    notes: tuple[str, ...] = ()
    stats: SearchStats | None = None
    multipliers: Multipliers | None = None
    proof: Proof = "integer"
    search_seconds: float | None = None
