"""Branch and bound on the `ring`, which proves the optimum of few jobs with a wide range.

The case with the least bound is searched for a walk that costs little more, by a `covering` with
its pieces. If they are too many, the case is split in two, and each half gets its own LP.
"""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np

from noidle.arrays import Flags, Floats
from noidle.context import Context
from noidle.equal_first.levels.covering import Cover, bytes_for_cover
from noidle.equal_first.levels.network import Network
from noidle.equal_first.levels.pieces import all_pieces
from noidle.equal_first.levels.pricing import Duals
from noidle.equal_first.levels.ring import JUMP, Ring, new_ring, repriced
from noidle.equal_first.levels.shortlist import ROUNDING, Finding
from noidle.equal_first.steps import cost_of

MOST_JOBS = 600
_FIRST_GAP = 8
_FEW_PIECES, _PIECES_BEFORE_A_SPLIT, _MOST_PIECES = 3000, 8000, 1_000_000
_BYTES_PER_ARC = 35  # of a case that waits
_SOME_FLOW = 0.02
_MOST_NODES, _SECONDS_FOR_AN_LP = 2500, 3.0


@dataclass(order=True)
class _Case:
    lower: int  # no walk in it costs less, or else one as good is known
    rank: int  # among equals, the case that was split most often comes first
    value: float  # a walk costs this plus its reduced costs
    ring: Ring = field(compare=False)
    is_priced: bool = field(compare=False, default=False)
    split: tuple[Flags, Flags] | None = field(compare=False, default=None)  # each half's arcs
    width: int = field(compare=False, default=0)  # how far past `lower` its next search goes
    cover: tuple[int, Cover] | None = field(compare=False, default=None)  # and up to what cost


class RingSearch:
    """`value` is the bound that `duals` prove. It goes on where it was stopped."""

    def __init__(self, network: Network, duals: Duals, value: float, context: Context) -> None:
        self._network, self._duals, self._value = network, duals, value
        self._cases: list[_Case] = []
        self._top = 0  # the cases hold all optimal walks up to this cost
        is_suited = network.is_wide and network.counts.sum() <= MOST_JOBS
        self.can_go_on = bool(is_suited and context.affords(bytes_for_cover(network)))

    def step(self, lower: int, upper: int, context: Context) -> Finding:
        """Work on the case with the least bound. The bound that it returns holds for all walks."""
        if not self._cases:
            self._top = min(math.floor(2 * lower - self._value) + _FIRST_GAP, upper - 1)
            ring = new_ring(self._network, self._duals, self._top - self._value)
            self._cases = [_Case(lower, 0, self._value, ring)]
        self._top = min(self._top, upper - 1)
        case, walk = heapq.heappop(self._cases), None
        halves = [case]
        if not case.is_priced:
            self._price(case, context)
        elif not case.cover:
            halves = self._list_pieces(case, context)
        if case.cover:
            covered, cover = case.cover
            walk, bound = cover.search(context)
            self.can_go_on = not cover.is_out_of_room
            if bound == math.inf:
                case.lower, case.cover = covered + 1, None
            self._top = self._top if walk is None else min(self._top, cost_of(walk) - 1)
        for each in halves:
            heapq.heappush(self._cases, each)
        if self._cases[0].lower > self._top:
            self._cases = []
        return Finding(walk, self._cases[0].lower if self._cases else self._top + 1)

    def _price(self, case: _Case, context: Context) -> None:
        case.ring = case.ring.within(self._top - case.value)
        case.is_priced = True
        if JUMP not in case.ring.kinds:
            case.lower = self._top + 1
        elif case.ring.nodes > _MOST_NODES:
            return
        elif found := repriced(case.ring, self._network.counts, context):
            case.ring, gain, flow = found
            case.value += gain
            case.lower = max(case.lower, math.ceil(case.value - ROUNDING))
            case.split = _split(case.ring, flow, self._network)
        else:  # if it may have lacked time, it is tried again
            case.is_priced = context.remaining > _SECONDS_FOR_AN_LP

    def _list_pieces(self, case: _Case, context: Context) -> list[_Case]:
        """The case with a cover to search, or its two halves."""
        covered = min(case.lower + case.width, self._top)
        gap, most = covered - case.value, _PIECES_BEFORE_A_SPLIT if case.split else _MOST_PIECES
        if pieces := all_pieces(case.ring, self._network.counts, gap, most, context):
            case.cover = covered, Cover(self._network, pieces, gap)
            case.width = case.width + 1 if len(pieces.costs) < _FEW_PIECES else 0
        elif case.width:
            case.width = 0
        elif not context.should_stop():
            held = sum(len(each.ring.costs) for each in self._cases) * _BYTES_PER_ARC
            if case.split and context.affords(held + bytes_for_cover(self._network)):
                return [
                    _Case(case.lower, case.rank - 1, case.value, case.ring.at(arcs))
                    for arcs in case.split
                ]
            self.can_go_on = False
        return [case]


def _split(ring: Ring, flow: Floats, network: Network) -> tuple[Flags, Flags] | None:
    """Part the arcs of the jump, or of a type with one job, so that each half has some flow.

    The jump comes first. Then a large move is best, with its flow parted evenly and far apart.
    """
    best, most = None, 0.0
    for kind in [JUMP, *np.flatnonzero(network.counts == 1)]:
        own = np.flatnonzero((ring.kinds == kind) & (flow > _SOME_FLOW))
        own = own[ring.tails[own].argsort()]
        tails, below = ring.tails[own], flow[own].cumsum()[:-1]
        weight = 1e9 if kind == JUMP else abs(network.steps[kind])
        scores = weight * below * (1 - below) * np.sqrt(np.diff(tails))
        if scores.max(initial=0) > most:
            best, most = (kind, tails[scores.argmax() :][:2].mean()), scores.max()
    if best is None:
        return None
    others, lower = ring.kinds != best[0], ring.tails < best[1]
    return others | lower, others | ~lower
