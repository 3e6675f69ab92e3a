"""What a method hands back to `solve`, which alone evaluates it and names its status."""

from dataclasses import dataclass

from noidle.arrays import Ints
from noidle.result import Multipliers, Proof, SearchStats


@dataclass(frozen=True)
class Outcome:
    """A job order and a proved lower bound. `method` is set by a method that delegates.

    `proof` says what the bound rests on.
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
