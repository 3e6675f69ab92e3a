"""Dynamic programming over sets of jobs, a position at a time, with a cap on each layer.

An order is missed only if a beginning of it was cut off, so the least bound that was cut off
holds for all that are missed. A narrow sweep finds good orders; a wide one proves them.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.context import Context
from noidle.general.two_machine import labels
from noidle.general.two_machine.labels import (
    COLUMNS,
    COST,
    EMPTY,
    JOB_SLOTS,
    ORIGIN,
    Children,
    Parents,
)
from noidle.general.two_machine.network import NEVER, SCALE, Network, fill, first_cost
from noidle.result import Status

WIDEST = 1 << 24  # keeps ORIGIN within 32 bits, and each array operation far below a second
_BINS = 256
_ROWS_PER_SLICE = 50_000
_SLOTS_PER_LABEL = 2
_BYTES_PER_LABEL = 8 * COLUMNS + 4 * _SLOTS_PER_LABEL + 4


class Swept(NamedTuple):
    order: Ints | None  # the best that was found below the objective to beat
    bound: int  # on the orders of this network that are better still
    labels: int


def sweep(
    network: Network, objective: int, width: int, context: Context, on_slice: Callable[[], None]
) -> Swept:
    """Look for an order below `objective`, with at most `width` labels a layer."""

    def slices(parents: Parents) -> Iterator[tuple[int, int]]:
        for first in range(0, len(parents.labels), _ROWS_PER_SLICE):
            on_slice()
            if not context.should_stop():
                yield first, min(first + _ROWS_PER_SLICE, len(parents.labels))

    lowest, useless = fill(network), SCALE * (objective - 1) + 1
    shift = (max(useless - lowest, 0) // _BINS).bit_length()
    after, least_dropped = _precedences(network), np.array([NEVER])
    everyone, slack = (1 << len(network.a)) - 1, network.latest - network.earliest
    layer = np.array([[everyone, network.latest, slack, first_cost(network), 0]])
    origins: list[np.ndarray] = []
    made = 0
    for position in range(len(network.a)):
        parents = Parents(network, after, position, layer)
        counts = np.zeros(_BINS + 1, dtype=np.int64)
        for first, last in slices(parents):
            labels.survey(parents, first, last, lowest, shift, counts)
        bins, room = _bins_that_fit(counts[: ((useless - 1 - lowest) >> shift) + 1], width)
        if not context.affords(
            network.rest.nbytes + 4 * made + _BYTES_PER_LABEL * (len(layer) + room)
        ):
            context.stop(Status.MEMORY_LIMIT)
            room = 0
        children = Children(
            labels=np.empty((room, COLUMNS), dtype=np.int64),
            slots=np.full(_SLOTS_PER_LABEL * room, EMPTY, dtype=np.int32),
            cutoff=min(lowest + (bins << shift), useless),
            least_dropped=least_dropped,
        )
        size = 0
        for first, last in slices(parents):
            size = labels.extend(parents, first, last, children, size)
        if context.should_stop():
            return Swept(None, whole_bound(lowest), made)
        layer, made = children.labels[:size], made + size
        if size == 0:
            return Swept(None, whole_bound(int(least_dropped[0])), made)
        origins.append(layer[:, ORIGIN].astype(np.int32))
    return Swept(_best_order(layer, origins), whole_bound(int(least_dropped[0])), made)


def whole_bound(scaled: int) -> int:
    return -(-scaled // SCALE)


def _precedences(network: Network) -> Ints:
    """Of jobs with one time on machine 2, the shorter on machine 1 can always go first."""
    jobs = np.lexsort((network.a, network.b))
    after = np.zeros_like(jobs)
    after[jobs[1:]] = (np.diff(network.b[jobs]) == 0) * (1 << jobs[:-1])
    return after


def _bins_that_fit(counts: Ints, width: int) -> tuple[int, int]:
    """How many bins to keep, the first that has children at least, and the rows they need."""
    totals = counts.cumsum()
    bins = int(max(totals.searchsorted(width, "right"), totals.searchsorted(0, "right") + 1))
    return bins, min(int(counts[:bins].sum()), width)


def _best_order(last_layer: Ints, origins: list[np.ndarray]) -> Ints:
    row = int(
        np.where(last_layer[:, ORIGIN] == labels.DOMINATED, NEVER, last_layer[:, COST]).argmin()
    )
    order = np.empty(len(origins), dtype=np.int64)
    for position in reversed(range(len(origins))):
        row, order[position] = divmod(int(origins[position][row]), JOB_SLOTS)
    return order
