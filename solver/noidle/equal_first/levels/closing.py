"""Closing the gap between the LP's bound and the best walk, on longer and longer shortlists.

A shortlist is searched by HiGHS, or by `ring_search` where there are few jobs and a wide range.
"""

import math
from fractions import Fraction

from noidle.context import Context
from noidle.equal_first.levels.limits import for_at_most
from noidle.equal_first.levels.mip import best_flow
from noidle.equal_first.levels.network import Network
from noidle.equal_first.levels.pricing import Duals
from noidle.equal_first.levels.ring_search import RingSearch
from noidle.equal_first.levels.shortlist import Finding, items_within
from noidle.equal_first.steps import cost_of

_SECONDS_FOR_HIGHS_TO_STOP = 0.3


class Closing:
    """`value` is the bound that `duals` prove."""

    def __init__(self, network: Network, duals: Duals, value: Fraction, context: Context) -> None:
        self._network, self._duals, self._value = network, duals, value
        self.has_failed = False  # HiGHS gave no bound that can be trusted
        self.was_stopped = False  # the last search ended early, so as to keep the time limit
        self._width = 0
        self.by_ring = RingSearch(network, duals, float(value), context)

    def search(self, lower: int, upper: int, context: Context) -> Finding:
        """Search walks that cost little more than `lower`. The bound holds for all walks."""
        if self.by_ring.can_go_on:
            walk, bound = self.by_ring.step(lower, upper, context)
        else:
            walk, bound = self._by_mip(min(lower + self._width, upper - 1), context)
        if walk is not None:
            upper = min(upper, cost_of(walk))
        return Finding(walk, max(lower, min(bound, upper)))

    def _by_mip(self, covered: int, context: Context) -> Finding:
        items = items_within(float(covered - self._value), self._network, self._duals)
        spare = min(_SECONDS_FOR_HIGHS_TO_STOP, context.time_limit / 8)
        with for_at_most(context.remaining - spare, context):
            finding = best_flow(self._network, items, context)
            self.was_stopped = context.should_stop()
        self.has_failed = finding.bound == -math.inf and not self.was_stopped
        if not self.was_stopped:
            self._width = 2 * self._width + 1
        return Finding(finding.walk, min(finding.bound, covered + 1))
