"""Stores the labels of a layer, and groups the moves that lead to the same sets of jobs."""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.general.many_machines.sweep.shop import BACK, FRONT
from noidle.general.pseudo_random import HASH_FACTOR
from noidle.runtime.intrinsics import lowest_bit
from noidle.runtime.jit import hot_kernel, kernel

# Rows of `fields`. Rows FRONT and BACK have the set of jobs that may be placed next on that side.
UNPLACED, IN_FRONT, BOUND, ORIGIN = 2, 3, 4, 5
FIELDS = 6
# An origin is a label of the layer before, a side and a job, in one integer.
SIDE_BIT, LABEL_BIT, JOB_MASK = 6, 7, 63
# Columns of `arcs`.
FIRST_ORIGIN, END, NEXT = 0, 1, 2
BYTES_PER_ARC = 56  # with up to four slots
NONE = -1


class Layer(NamedTuple):
    """The labels with one number of placed jobs. Those with the same sets stand together."""

    fields: Ints  # [field, label]
    values: Ints  # [label]: a number per machine, then a cost


class Links(NamedTuple):
    """An arc is one job, placed on one side, for a run of labels. Arcs to the same sets chain."""

    arcs: Ints
    slots: Ints  # a hash table of each chain's first arc, plus 1


def new_layer(capacity: int, m: int) -> Layer:
    """The system gives it memory only as it fills."""
    return Layer(np.empty((FIELDS, capacity), np.int64), np.empty((capacity, m + 1), np.int64))


def new_links(arcs: int) -> Links:
    slots = 1 << (2 * arcs).bit_length()
    return Links(np.empty((arcs, 3), dtype=np.int64), np.zeros(slots, dtype=np.int64))


@kernel
def count_arcs(fields: Ints, start: int, stop: int) -> tuple[int, int]:
    """The arcs from these labels, and the labels that they make."""
    arcs = children = 0
    while start < stop:
        end = _end_of_run(fields, start, stop)
        for side in (FRONT, BACK):
            arcs += _size(_union(fields[side], start, end))
            for label in range(start, end):
                children += _size(fields[side, label])
        start = end
    return arcs, children


@kernel
def link(fields: Ints, start: int, stop: int, links: Links, arc: int) -> int:
    """Add the arcs from these labels, numbered from `arc`. Returns the next number."""
    while start < stop:
        end = _end_of_run(fields, start, stop)
        for side in (FRONT, BACK):
            jobs = _union(fields[side], start, end)
            while jobs:
                origin = start << LABEL_BIT | side << SIDE_BIT | lowest_bit(jobs)
                slot = _slot(fields, links, origin)
                links.arcs[arc, FIRST_ORIGIN], links.arcs[arc, END] = origin, end
                links.arcs[arc, NEXT] = links.slots[slot] - 1
                arc += 1
                links.slots[slot] = arc
                jobs &= jobs - 1
        start = end
    return arc


@kernel
def keep_below(
    layer: Layer, span: tuple[int, int], kept: int, cutoff: int, ties: int
) -> tuple[int, int]:
    """Move up the labels with a bound below `cutoff`, and as many as `ties` that equal it."""
    for label in range(span[0], span[1]):
        if layer.fields[BOUND, label] < cutoff + (ties > 0):
            ties -= layer.fields[BOUND, label] == cutoff
            for field in range(FIELDS):
                layer.fields[field, kept] = layer.fields[field, label]
            for i in range(layer.values.shape[1]):
                layer.values[kept, i] = layer.values[label, i]
            kept += 1
    return kept, ties


@hot_kernel
def sets_after(fields: Ints, origin: int) -> tuple[int, int]:
    """The unplaced jobs, and those in front."""
    label, job = origin >> LABEL_BIT, 1 << (origin & JOB_MASK)
    in_front = fields[IN_FRONT, label] | (0 if origin >> SIDE_BIT & 1 else job)
    return fields[UNPLACED, label] ^ job, in_front


@hot_kernel
def _slot(fields: Ints, links: Links, origin: int) -> int:
    sets, last = sets_after(fields, origin), len(links.slots) - 1
    mixed = sets[0] * HASH_FACTOR
    slot: int = (mixed ^ mixed >> 32 ^ sets[1]) * HASH_FACTOR >> 63 - lowest_bit(last + 1) & last
    while links.slots[slot]:
        if sets_after(fields, links.arcs[links.slots[slot] - 1, FIRST_ORIGIN]) == sets:
            break
        slot = slot + 1 & last
    return slot


@hot_kernel
def _end_of_run(fields: Ints, start: int, stop: int) -> int:
    end = start + 1
    while (
        end < stop
        and fields[UNPLACED, end] == fields[UNPLACED, start]
        and fields[IN_FRONT, end] == fields[IN_FRONT, start]
    ):
        end += 1
    return end


@hot_kernel
def _union(sets: Ints, start: int, end: int) -> int:
    jobs = 0
    for label in range(start, end):
        jobs |= sets[label]
    return jobs


@hot_kernel
def _size(jobs: int) -> int:
    count = 0
    while jobs:
        jobs &= jobs - 1
        count += 1
    return count
