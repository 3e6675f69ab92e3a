"""Closing the gap between the LP's bound and the best walk, on longer and longer shortlists.

A shortlist is searched by HiGHS, or by `covering` where there are few jobs and a wide range.
"""

import math
from fractions import Fraction

from noidle.arrays import Ints
from noidle.context import Context
from noidle.equal_first.levels.covering import Cover
from noidle.equal_first.levels.limits import for_at_most
from noidle.equal_first.levels.mip import best_flow
from noidle.equal_first.levels.network import Network
from noidle.equal_first.levels.pieces import MOST_JOBS, Pieces, all_pieces
from noidle.equal_first.levels.pricing import Duals
from noidle.equal_first.levels.shortlist import Finding, items_within
from noidle.equal_first.steps import cost_of

_SECONDS_FOR_HIGHS_TO_STOP = 0.3
_POOL_PIECES = 10_000
_FEW_PIECES, _SECONDS_PER_PIECE = 3000, 3e-7


class Closing:
    """`value` is the bound that `duals` prove."""

    def __init__(self, network: Network, duals: Duals, value: Fraction) -> None:
        self._network, self._duals, self._value = network, duals, value
        self.lists_pieces = network.is_wide and network.counts.sum() <= MOST_JOBS
        self.has_failed = False  # HiGHS gave no bound that can be trusted
        self.was_stopped = False  # the last search ended early, so as to keep the time limit
        self._width = 0
        self._cover: tuple[int, Cover] | None = None  # an unfinished one, and up to what cost
        self._pool: tuple[Pieces, float] | None = None  # for `try_pieces`, and their gap
        self._trial: Cover | None = None
        self._extra = 3

    def search(self, lower: int, upper: int, context: Context) -> Finding:
        """Search all walks that cost little more than `lower`. The bound holds for all walks."""
        covered = self._cover[0] if self._cover else min(lower + self._width, upper - 1)
        walk, bound = (self._by_pieces if self.lists_pieces else self._by_mip)(covered, context)
        if walk is not None:
            upper = min(upper, cost_of(walk))
        return Finding(walk, max(lower, min(bound, covered + 1, upper)))

    def try_pieces(self, upper: int, context: Context) -> Ints | None:
        """A better walk from pieces that were listed for a smaller gap, if one is found in time.

        Most pieces of a good walk are cheap, even if they add up to more than that gap.
        """
        walk = None
        while self._pool and not context.should_stop():
            pieces, gap = self._pool
            most = float(upper - 1 - self._value)
            self._trial = self._trial or Cover(self._network, pieces, min(gap + self._extra, most))
            found, bound = self._trial.search(context)
            if found is not None and cost_of(found) < upper:
                walk, upper = found, cost_of(found)
            if bound == math.inf or self._trial.is_out_of_room:
                self._trial, self._extra = None, self._extra * 3 // 2
                if walk is not None or gap + self._extra > 1.5 * most:
                    self._pool, self._extra = None, 3
        return walk

    def _by_pieces(self, covered: int, context: Context) -> Finding:
        if not self._cover:
            network, gap = self._network, float(covered - self._value)
            items = items_within(gap, network, self._duals)
            pieces = all_pieces(network, self._duals, items, gap, context)
            if pieces is None or context.remaining < _SECONDS_PER_PIECE * len(pieces.costs):
                self.was_stopped = self.lists_pieces = pieces is not None or context.should_stop()
                return Finding(None, -math.inf)
            self._cover = covered, Cover(network, pieces, gap)
            if len(pieces.costs) < _POOL_PIECES or not (self._pool or self._trial):
                self._pool, self._trial = (pieces, gap), None
            # The work grows exponentially with the gap.
            self._width = self._width + 1 if len(pieces.costs) < _FEW_PIECES else 0
        finding = self._cover[1].search(context)
        self.lists_pieces, self.was_stopped = not self._cover[1].is_out_of_room, False
        if finding.bound == math.inf or not self.lists_pieces:
            self._cover = None
        return finding

    def _by_mip(self, covered: int, context: Context) -> Finding:
        items = items_within(float(covered - self._value), self._network, self._duals)
        spare = min(_SECONDS_FOR_HIGHS_TO_STOP, context.time_limit / 8)
        with for_at_most(context.remaining - spare, context):
            finding = best_flow(self._network, items, context)
            self.was_stopped = context.should_stop()
        self.has_failed = finding.bound == -math.inf and not self.was_stopped
        if not self.was_stopped:
            self._width = 2 * self._width + 1
        return finding
