"""The names of the algorithms of Chapter 6: a bound, and how far the dominance rules reach."""

import re
from dataclasses import dataclass

BOUNDS = "BIL"
_NAME = re.compile(rf"(?:A\^)?([{BOUNDS}])(?:_?([0-9])([0-9]))?")


@dataclass(frozen=True)
class Variant:
    """A^bound_βγ: rules D_ij for blocks 1 ≤ i ≤ `max_block` (β), gaps 0 ≤ j ≤ `max_gap` (γ)."""

    bound: str
    max_block: int = 0
    max_gap: int = 0

    @classmethod
    def parse(cls, name: str) -> "Variant | None":
        """Read `I22`, `i22`, `A^I_22` or `A^{I}_{22}`. β = 0 means no rule."""
        match = _NAME.fullmatch(re.sub(r"[{}\s]", "", name).upper())
        if match is None:
            return None
        bound, max_block, max_gap = match[1], int(match[2] or 0), int(match[3] or 0)
        return cls(bound, max_block, max_gap if max_block else 0)

    @property
    def name(self) -> str:
        return f"{self.bound}{self.max_block}{self.max_gap}" if self.max_block else self.bound


THESIS_VARIANTS = tuple(
    variant.name
    for bound in "BIL"
    for variant in (Variant(bound), *(Variant(bound, i, j) for i in (1, 2, 3, 4) for j in range(4)))
)
