"""Makes the next layer of labels from the last, in short slices that can be resumed."""

from collections.abc import Callable
from functools import cache

import numpy as np

from noidle.arrays import Ints
from noidle.general.many_machines.sweep import forward, two_ended
from noidle.general.many_machines.sweep.batch import Batch
from noidle.general.many_machines.sweep.layers import (
    BOUND,
    END,
    FIELDS,
    FIRST_ORIGIN,
    IN_FRONT,
    JOB_MASK,
    LABEL_BIT,
    NEXT,
    NONE,
    ORIGIN,
    SIDE_BIT,
    UNPLACED,
    Layer,
    Links,
    sets_after,
)
from noidle.general.many_machines.sweep.shop import Shop
from noidle.runtime.jit import hot_kernel, kernel

# A cursor has the next slot, the arc and label under way, and the size of the new layer. Labels
# with a bound from CUTOFF up are left out, and LEAST_CUT is the least bound among them.
SLOT, ARC, LABEL, SIZE, CUTOFF, LEAST_CUT = range(6)
_EFFORT_PER_BATCH = 4  # in labels

Extend = Callable[[Shop, Layer, Links, Batch, Layer, Ints, tuple[int, int]], int]


def new_cursor(upper_bound: int) -> Ints:
    return np.array([0, NONE, 0, 0, upper_bound, upper_bound], dtype=np.int64)


@cache
def extender(no_idle: bool) -> Extend:
    """A kernel for each kind of label, so that nobody waits for the other to compile."""
    evaluate_batch = two_ended.evaluate_batch if no_idle else forward.evaluate_batch

    @kernel
    def extend(
        shop: Shop,
        old: Layer,
        links: Links,
        batch: Batch,
        new: Layer,
        cursor: Ints,
        limits: tuple[int, int],
    ) -> int:
        """Go on until the effort is made, or a batch may not fit. Returns the effort."""
        (upper_bound, allowed), effort = limits, 0
        while effort < allowed and cursor[SIZE] + len(batch.kept) <= len(new.values):
            count = _gather(old.fields, links, cursor, batch.fields[ORIGIN])
            if count == 0:
                break
            sets = sets_after(old.fields, batch.fields[ORIGIN, 0])
            _admit(
                batch,
                evaluate_batch(shop, old.values, batch, count, sets, upper_bound),
                sets,
                new,
                cursor,
            )
            effort += count + _EFFORT_PER_BATCH
        return effort

    return extend


@hot_kernel
def _gather(fields: Ints, links: Links, cursor: Ints, origins: Ints) -> int:
    """The next origins that lead to the same sets. Those that do not fit wait for the next batch,
    which costs some dominance and nothing else."""
    slot, arc, label, count = cursor[SLOT], cursor[ARC], cursor[LABEL], 0
    while arc == NONE and slot < len(links.slots):
        arc, slot = links.slots[slot] - 1, slot + 1
    while arc != NONE:
        first = links.arcs[arc, FIRST_ORIGIN]
        step, job = first & (1 << LABEL_BIT) - 1, first & JOB_MASK
        open_jobs, end = fields[first >> SIDE_BIT & 1], links.arcs[arc, END]
        label = max(label, first >> LABEL_BIT)
        while label < end and count < len(origins):
            origins[count] = label << LABEL_BIT | step
            count += open_jobs[label] >> job & 1
            label += 1
        if count == len(origins):
            # Stop only where a label is waiting, so that the next batch is not empty.
            while label < end and not open_jobs[label] >> job & 1:
                label += 1
            if label < end:
                break
        arc, label = links.arcs[arc, NEXT], 0
    cursor[SLOT], cursor[ARC], cursor[LABEL] = slot, arc, label
    return count


@hot_kernel
def _admit(batch: Batch, kept: int, sets: tuple[int, int], new: Layer, cursor: Ints) -> None:
    for at in range(kept):
        column, label = batch.kept[at], cursor[SIZE]
        if batch.fields[BOUND, column] >= cursor[CUTOFF]:
            cursor[LEAST_CUT] = min(cursor[LEAST_CUT], batch.fields[BOUND, column])
            continue
        for field in range(FIELDS):
            new.fields[field, label] = batch.fields[field, column]
        new.fields[UNPLACED, label], new.fields[IN_FRONT, label] = sets
        for i in range(len(batch.values)):
            new.values[label, i] = batch.values[i, column]
        cursor[SIZE] += 1
