"""Closing the gap in integers: a tree of cases, each with multipliers of its own.

Where the LP's flow gives some count a value that is not whole, the walks are split into those with
a smaller count and those with a larger one. The case with the least bound is split first, so the
tree proves as much as it can whenever it is stopped. `checker` follows the same tree.
"""

import heapq
import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from noidle.context import Context
from noidle.equal_first import checker
from noidle.equal_first.levels.network import BAND, Network
from noidle.equal_first.levels.pricing import Count, Relaxed
from noidle.equal_first.levels.proof import Case, Condition, proved, split_of
from noidle.equal_first.levels.simplex import GrowingLp, Limits

_TRIES = 10  # counts tried for each split
_MOST_IDLE_ROWS = 60
_MOST_ENTRIES = 4000
_WHOLE = 1e-4


@dataclass
class _Node:
    conditions: tuple[Condition, ...]
    bound: Fraction
    entry: Case  # of the certificate: its multipliers, or its split once it has sides
    relaxed: Relaxed | None
    sides: list["_Node"] = field(default_factory=list)


class CaseTree:
    def __init__(self, network: Network, root: Relaxed, lp: GrowingLp) -> None:
        self._network, self._lp = network, lp
        self._root = _Node((), *proved(network, root.duals), root)
        self._open: list[tuple[Fraction, int, _Node]] = [(self._root.bound, 0, self._root)]
        self._gains: dict[Count, float] = {}
        self._size = 0
        self._work_per_condition = len(network.steps) * len(network.levels) + 1000
        self._work = self._work_per_condition
        self._draw = np.random.default_rng(0)

    @property
    def bound(self) -> int:
        return math.ceil(self._open[0][2].bound)

    def entries(self) -> Iterator[Case]:
        waiting = [self._root]
        while waiting:
            yield (node := waiting.pop()).entry
            waiting += node.sides[::-1]

    def grow(self, upper: int, context: Context) -> bool:
        """Split the case with the least bound, and say whether that could be done."""
        node = self._open[0][2]
        self._work += 2 * self._work_per_condition * (len(node.conditions) + 2)
        if self._work > checker.MOST_WORK or self._size > _MOST_ENTRIES or context.should_stop():
            return False
        if self._lp.counts_tried > _MOST_IDLE_ROWS + len(node.conditions):
            self._lp.forget_counts(_limits(node.conditions))
        chosen = self._best_split(node, upper, context)
        if chosen is None:
            return False
        sides = [self._solved(node, (*chosen, more), upper, context) for more in (False, True)]
        heapq.heappop(self._open)
        node.entry, node.relaxed, node.sides = split_of(*chosen), None, sides
        for side in sides:
            self._size += 1
            heapq.heappush(self._open, (side.bound, -self._size, side))
        return True

    def _solved(self, parent: _Node, condition: Condition, upper: int, context: Context) -> _Node:
        conditions = (*parent.conditions, condition)
        inherited = parent.entry | {"weights": [*parent.entry["weights"], 0]}
        node = _Node(conditions, parent.bound, inherited, parent.relaxed)
        self._lp.limit(_limits(conditions))
        for node.relaxed in deque(self._lp.rounds(context), maxlen=1):
            bound, case = proved(self._network, node.relaxed.duals, conditions)
            if bound > node.bound:
                node.bound, node.entry = bound, case
        if node.bound > upper - 1:
            node.relaxed = None
        return node

    def _best_split(self, node: _Node, upper: int, context: Context) -> tuple[Count, int] | None:
        """Try some counts on both sides, and take the one that raises both bounds most."""
        assert node.relaxed is not None
        candidates = list(_fractional_counts(self._network, node.relaxed))
        if not candidates:
            return None
        self._draw.shuffle(candidates)
        known = sorted(
            (c for c in candidates if c[0] in self._gains), key=lambda c: -self._gains[c[0]]
        )
        fresh = sorted(
            (c for c in candidates if c[0] not in self._gains),
            key=lambda c: (c[0].part == BAND, abs(c[1] % 1 - 0.5) > 0.3),
        )
        known = known[: _TRIES // 2]
        best, most, needed = None, -1.0, upper - 1 + 0.01 - node.bound
        for count, value in known + fresh[: _TRIES - len(known)]:
            score = 1.0
            for more in (False, True):
                self._lp.limit(_limits((*node.conditions, (count, int(value), more))))
                gain = self._lp.solve(context) - node.bound
                score *= max(min(gain, needed), 0) + 0.01
            if context.should_stop():
                return None
            self._gains[count] = (score + self._gains.get(count, score)) / 2
            if score > most:
                best, most = (count, int(value)), score
            if score >= needed**2:
                break
        return best


def _limits(conditions: tuple[Condition, ...]) -> Limits:
    limits: dict[Count, tuple[float, float]] = {}
    for count, at_most, more in conditions:
        least, most = limits.get(count, (-math.inf, math.inf))
        limits[count] = (at_most + 1, most) if more else (least, at_most)
    return limits


def _fractional_counts(network: Network, relaxed: Relaxed) -> Iterator[tuple[Count, float]]:
    """Counts from some level or step on, with their values. If all are whole, so is the flow."""
    items, flow, _ = relaxed
    steps, top = network.steps.tolist(), len(network.levels)
    every_step, every_level = (steps[0], steps[-1]), (0, top)

    def fractional(amounts: NDArray[Any]) -> Iterator[tuple[int, float]]:
        sums = amounts.cumsum()
        for index in np.flatnonzero((amounts > _WHOLE) & (np.abs(sums - np.rint(sums)) > _WHOLE)):
            yield int(index), float(sums[index])

    for ramp in network.ramps:
        own = items.part == ramp.end
        for level, value in fractional(np.bincount(items.where[own], flow[own], top)[::-1]):
            yield Count(ramp.end, (top - 1 - level, top), every_step), value
        own = items.part == ramp.part
        untouched = np.ones(ramp.usual_length + 1)
        untouched[items.where[own & (items.where <= ramp.usual_length)]] = untouched[0] = 0
        amounts = np.bincount(items.what[own], flow[own], len(steps)) + np.bincount(
            ramp.usual[: len(untouched)], untouched, len(steps)
        )
        for line, value in fractional(amounts[ramp.kinds]):
            low, high = sorted((steps[ramp.kinds[0]], steps[ramp.kinds[line]]))
            yield Count(ramp.part, every_level, (low, high)), value

    own = (items.part == BAND) & (flow > _WHOLE)
    where, what, flow = items.where[own], items.what[own], flow[own]
    rising = network.steps[what] > 0
    for chosen, within in (rising, (1, steps[-1])), (~rising, (steps[0], -1)):
        for level, value in fractional(np.bincount(where[chosen], flow[chosen], 1)):
            yield Count(BAND, (0, level), within), value
    visits = np.bincount(where, flow, 1)
    for level in np.flatnonzero(np.abs(visits - np.rint(visits)) > _WHOLE).tolist():
        yield Count(BAND, (level, level), every_step), float(visits[level])
    for kind in np.unique(what[np.abs(flow - np.rint(flow)) > _WHOLE]).tolist():
        for level, value in fractional(np.bincount(where[what == kind], flow[what == kind])):
            yield Count(BAND, (0, level), (steps[kind], steps[kind])), value
