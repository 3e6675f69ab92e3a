"""Closing the gap between the LP's bound and the best walk, on longer and longer shortlists.

A shortlist is searched by HiGHS, or by `covering` where there are few jobs and a wide range.
"""

import math
from fractions import Fraction

from noidle.context import Context
from noidle.equal_first.levels.covering import best_cover
from noidle.equal_first.levels.limits import for_at_most
from noidle.equal_first.levels.mip import best_flow
from noidle.equal_first.levels.network import Network
from noidle.equal_first.levels.pieces import MOST_JOBS, all_pieces
from noidle.equal_first.levels.pricing import Duals
from noidle.equal_first.levels.shortlist import Finding, items_within
from noidle.equal_first.steps import cost_of

_SECONDS_FOR_HIGHS_TO_STOP = 0.3
_FEW_PIECES = 3000


class Closing:
    """`value` is the bound that `duals` prove."""

    def __init__(self, network: Network, duals: Duals, value: Fraction) -> None:
        self._network, self._duals, self._value = network, duals, value
        self.lists_pieces = network.is_wide and network.counts.sum() <= MOST_JOBS
        self.has_failed = False  # HiGHS gave no bound that can be trusted
        self.was_stopped = False  # HiGHS was told to stop, a little before the time limit
        self._width = 0

    def search(self, lower: int, upper: int, context: Context) -> Finding:
        """Search all walks that cost little more than `lower`. The bound holds for all walks."""
        network, covered = self._network, min(lower + self._width, upper - 1)
        gap = float(covered - self._value)
        items = items_within(gap, network, self._duals)
        if self.lists_pieces:
            pieces = all_pieces(network, self._duals, items, gap, context)
            if pieces is None:
                self.lists_pieces = context.should_stop()
                return Finding(None, lower)
            walk, bound = best_cover(network, pieces, gap, context)
            # The work grows exponentially with the gap.
            self._width = self._width + 1 if len(pieces.costs) < _FEW_PIECES else 0
        else:
            spare = min(_SECONDS_FOR_HIGHS_TO_STOP, context.time_limit / 8)
            with for_at_most(context.remaining - spare, context):
                walk, bound = best_flow(network, items, context)
                self.was_stopped = context.should_stop()
                self.has_failed = bound == -math.inf and not self.was_stopped
            if bound > covered or (walk is not None and bound >= cost_of(walk)):
                self._width = 2 * self._width + 1
        return Finding(
            walk, max(lower, min(bound, covered + 1, upper if walk is None else cost_of(walk)))
        )
