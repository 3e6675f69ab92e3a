"""Runs one pass of the search through all layers, keeping at most `width` labels in each.

A layer that outgrows the width loses its labels of largest bound, and the pass notes the least
bound that it cut off. So a narrow pass is a beam search, and no optimum lies below the least of
that bound, the upper bound, and the bounds in any one layer. A pass that cuts nothing is a proof.
"""

import math
from collections.abc import Generator, Iterator

import numpy as np

from noidle.arrays import Ints
from noidle.general.incumbent import Incumbent
from noidle.general.many_machines.lagrangian import LagrangianBound, by_sets
from noidle.general.many_machines.sweep import layers
from noidle.general.many_machines.sweep.batch import Batch, new_batch
from noidle.general.many_machines.sweep.extending import (
    CUTOFF,
    LEAST_CUT,
    SIZE,
    extender,
    new_cursor,
)
from noidle.general.many_machines.sweep.layers import BOUND, ORIGIN, UNPLACED, Layer, Links
from noidle.general.many_machines.sweep.shop import BACK, FRONT, new_shop

_ARCS_PER_LABEL = 4  # that the memory allows for at full width; a layer with more is cut
_CELLS_PER_SLICE = 1 << 21
_WORK_PER_SLICE = 20_000
_WORK_PER_ARC, _WORK_PER_TRIAL = 0.05, 0.002  # a trial is one label, job and machine
_MEMORY_PER_TABLE = 4  # the table may take a quarter
_SAMPLE = 4096


class Sweep:
    """Its passes are generators: they yield their work every few hundredths of a second, and can be
    left or resumed there. The incumbent may improve meanwhile."""

    def __init__(self, best: Incumbent) -> None:
        instance = best.instance
        self._n, self._m, self._best = instance.n, instance.m, best
        self._shop, self._no_idle = new_shop(instance), instance.no_idle
        self._slice = _CELLS_PER_SLICE // (self._n + self._m)
        self._least_cut = 0
        self._table_entries, self._work_before_table = 0, math.inf
        self.labels = 0

    def use(self, lagrangian: LagrangianBound) -> None:
        """With idle time, bound by it. Its table is made once the passes have cost as much."""
        self._shop, entries = self._shop._replace(lagrangian=lagrangian), self._n << self._n
        if not self._no_idle and self._best.context.affords(8 * entries * _MEMORY_PER_TABLE):
            self._table_entries = entries
            self._work_before_table = by_sets.WORK_PER_ENTRY * entries

    def tabulate(self) -> Iterator[float]:
        self._work_before_table = math.inf
        lagrangian = yield from by_sets.over_sets(self._best.instance, self._shop.lagrangian)
        self._shop = self._shop._replace(lagrangian=lagrangian)

    def bytes_for(self, width: int) -> int:
        """Two layers, every layer's origins, the links, a batch and the table."""
        n, m = self._n, self._m
        batch = new_batch(n, m, width)
        per_label = 8 * (2 * (layers.FIELDS + m + 1) + n)
        labels = (width + len(batch.kept)) * per_label + sum(array.nbytes for array in batch)
        links = (_ARCS_PER_LABEL * width + n) * layers.BYTES_PER_ARC
        return labels + links + 8 * self._table_entries

    def widest(self, memory: int) -> int:
        """The largest width that fits; 0 if none does."""
        width = 0
        for bit in reversed(range(memory.bit_length())):
            if self.bytes_for(width | 1 << bit) <= memory:
                width |= 1 << bit
        return width

    def one_pass(self, width: int) -> Iterator[float]:
        best, batch, origins = self._best, new_batch(self._n, self._m, width), []
        self._least_cut = best.objective
        layer, size = self._root(), 1
        for left in range(self._n, 0, -1):
            links, size, children = yield from self._link(layer, size, width)
            origins.append(layer.fields[ORIGIN, :size].copy())
            new = layers.new_layer(min(children, width) + len(batch.kept), self._m)
            size = yield from self._extend(layer, links, batch, new, left)
            layer = new
            del links
            self.labels += size
            least = int(layer.fields[BOUND, :size].min(initial=self._least_cut))
            best.raise_bound(min(least, best.objective))
            if size == 0:
                return
        # With one job to go, the least bound is the cost of an order.
        best.offer(self._order(layer, int(layer.fields[BOUND, :size].argmin()), origins))

    def _root(self) -> Layer:
        root = layers.new_layer(1, self._m)
        root.fields[:], root.values[:] = 0, 0
        root.fields[FRONT], root.fields[UNPLACED] = 1 << self._n, (2 << self._n) - 1
        return root

    def _link(
        self, layer: Layer, size: int, width: int
    ) -> Generator[float, None, tuple[Links, int, int]]:
        while True:
            counts = [layers.count_arcs(layer.fields, *span) for span in self._spans(size)]
            arcs, children = map(sum, zip(*counts, strict=True))
            if arcs <= _ARCS_PER_LABEL * width + self._n:
                break
            size, _ = yield from self._cut(layer, size)
        links, arc = layers.new_links(arcs), 0
        for span, (count, _) in zip(self._spans(size), counts, strict=True):
            arc = layers.link(layer.fields, *span, links, arc)
            yield _WORK_PER_ARC * count
        return links, size, children

    def _extend(
        self, old: Layer, links: Links, batch: Batch, new: Layer, left: int
    ) -> Generator[float, None, int]:
        extend, cursor = extender(self._no_idle), new_cursor(self._best.objective)
        work = _WORK_PER_TRIAL * (left + 4) * (self._m + 4)
        while True:
            if self._work_before_table < 0:
                yield from self.tabulate()
            limits = self._best.objective, int(_WORK_PER_SLICE / work) + 1
            if effort := extend(self._shop, old, links, batch, new, cursor, limits):
                self._work_before_table -= effort * work
                yield effort * work
            elif cursor[SIZE] + len(batch.kept) > len(new.values):
                cursor[SIZE], cursor[CUTOFF] = yield from self._cut(new, int(cursor[SIZE]))
            else:
                self._least_cut = min(self._least_cut, int(cursor[LEAST_CUT]))
                return int(cursor[SIZE])

    def _cut(self, layer: Layer, size: int) -> Generator[float, None, tuple[int, int]]:
        """Drop about the worse half of two or more labels. Returns the size, and the cutoff."""
        sample = np.sort(layer.fields[BOUND, : size : size // _SAMPLE + 1])
        cutoff, kept = int(sample[(len(sample) - 1) // 2]), 0
        ties = max(size // 2 - int(np.count_nonzero(layer.fields[BOUND, :size] < cutoff)), 1)
        self._least_cut = min(self._least_cut, cutoff)
        for span in self._spans(size):
            kept, ties = layers.keep_below(layer, span, kept, cutoff, ties)
            yield 0
        return kept, cutoff

    def _spans(self, size: int) -> list[tuple[int, int]]:
        return [(start, min(start + self._slice, size)) for start in range(0, size, self._slice)]

    def _order(self, layer: Layer, label: int, origins: list[Ints]) -> Ints:
        ends: tuple[list[int], list[int]] = [], []  # from the middle outwards
        origin = int(layer.fields[ORIGIN, label])
        for earlier in origins[:0:-1]:
            ends[origin >> layers.SIDE_BIT & 1].append(origin & layers.JOB_MASK)
            origin = int(earlier[origin >> layers.LABEL_BIT])
        middle = int(layer.fields[UNPLACED, label]).bit_length() - 1
        return np.array([*ends[FRONT][::-1], middle, *ends[BACK]])
