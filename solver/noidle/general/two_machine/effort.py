"""How much work a subproblem gets in each turn. This decides the speed, never the answer."""

from dataclasses import dataclass

# These keep each call of a kernel or of NumPy well below a second.
_MOST_TABLE_STEPS = 600_000_000
_MOST_ARCS = 32_000_000
WIDEST = 1 << 24

_MOST_CELLS = 1 << 16
_SHORT_TIME = 2000


@dataclass(frozen=True)
class Effort:
    first_width: int = 256
    growth: int = 4  # of the width, from turn to turn
    first_rounds: int = 20
    first_cells: int = 4096
    arcs_per_label: int = 4  # so many arcs of a new graph take as long as a label of a sweep
    share_of_gap: float = 0.25  # a range of starts is halved if it could cost more than this

    def width(self, turn: int) -> int:
        return int(self.first_width * self.growth**turn)

    def rounds(self, turn: int) -> int:
        """Of the volume algorithm."""
        return self.first_rounds * (self.growth if turn else 1)

    def cells(self, turn: int, jobs: int) -> int:
        wanted = max(self.width(turn), self.first_cells)
        return min(wanted, _MOST_CELLS, _MOST_TABLE_STEPS // jobs**2)

    def arcs(self, turn: int, jobs: int) -> int:
        return min(self.arcs_per_label * jobs * self.width(turn), _MOST_ARCS)


def effort_for(longest_time: int) -> Effort:
    """A table that must skip many lags is slow to price and gains little, so sweeps do more."""
    if longest_time <= _SHORT_TIME:
        return Effort()
    return Effort(first_width=1024, first_cells=2048, share_of_gap=1)
