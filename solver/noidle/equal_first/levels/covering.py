"""Choosing `pieces` that together use every job exactly once, at the least cost.

This exact cover is found by a depth-first search. It is far faster than a MIP for up to some
hundreds of jobs with a wide range of times.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noidle.arrays import Floats, Ints
from noidle.context import Context
from noidle.equal_first.levels.cover_lp import UNFINISHED, CoverLp, new_lp, shorten
from noidle.equal_first.levels.network import Network
from noidle.equal_first.levels.pieces import Pieces
from noidle.equal_first.levels.shortlist import ROUNDING, Finding
from noidle.equal_first.steps import spliced
from noidle.runtime.jit import hot_kernel

_WORK_PER_SLICE = 1_000_000
_SHORT_LIST = 40  # so few pieces are searched faster without the LP
_WORK_PER_COLUMN, _WORK_PER_LP = 200, 30_000


class _Packing(NamedTuple):
    """A number of jobs of each type, packed into a few words."""

    words: Ints  # per type
    ones: Ints  # per type, that word's value for one job
    fields: Ints  # per type, its bits in that word
    guards: Ints  # per word, a bit above each type's, which a subtraction clears if it overdraws


class _Search(NamedTuple):
    """Each depth has the list of pieces that still fit, and tries those with its scarcest type."""

    pieces: Pieces
    packing: _Packing
    lp: CoverLp
    uses: Ints  # per piece, packed
    left: Ints  # per depth, packed
    lists: NDArray[np.int32]  # one after the other, each from the cheapest piece up
    frames: Ints  # per depth: its list's start and stop, the place in it, its type
    spent: Floats  # per depth
    by_type: Floats  # the jobs left, and the pieces that have them
    best: Ints  # the pieces of the best cover, then −1
    gap: Floats


class Cover:
    """The search for the best walk within a gap. It goes on where it was stopped."""

    def __init__(self, network: Network, pieces: Pieces, gap: float) -> None:
        self._network, self._depth = network, 0
        self._search = _new_search(network, pieces, gap + ROUNDING)
        self._stock: Floats | None = np.append(network.counts, [1.0, 1.0])  # until the first LP

    @property
    def is_out_of_room(self) -> bool:
        return self._depth == -2

    def search(self, context: Context) -> Finding:
        """The bound is infinite once the search is finished."""
        search, steps, walk = self._search, self._network.steps, None
        while self._stock is not None and not context.should_stop():
            listed = search.lists[: search.frames[0, 1]]
            kept = shorten(search.lp, 0, search.pieces, listed, self._stock, search.gap[0])
            if kept != UNFINISHED:
                search.frames[0, 1], self._stock = kept, None
        while self._depth >= 0 and not context.should_stop():
            self._depth = _cover(search, self._depth, _WORK_PER_SLICE)
        if search.best[0] >= 0:
            starts, kinds, *_ = search.pieces
            chosen = search.best[: search.best.argmin()]
            parts = [kinds[starts[each] : starts[each + 1]] for each in chosen]
            *cycles, opening, ending = sorted(parts, key=lambda part: part[0])
            path = steps[np.append(opening[1:], ending[:0:-1])]
            walk = spliced(path, ((steps[cycle], 1) for cycle in cycles))
        return Finding(walk, math.inf if self._depth == -1 else -math.inf)


def bytes_for_cover(network: Network) -> int:
    """The most that the search's LPs can take."""
    return 8 * _depths(network) * (len(network.steps) + 2) ** 2


def _depths(network: Network) -> int:
    return int(network.counts.sum()) // 2 + 4  # a cycle has at least two jobs


def _new_search(network: Network, pieces: Pieces, gap: float) -> _Search:
    counts = [*network.counts.tolist(), 1, 1]
    words, ones, fields = np.zeros((3, len(counts)), dtype=np.int64)
    guards, stock, bit = [0], [0], 0
    for kind, count in enumerate(counts):
        if bit + count.bit_length() > 62:
            guards, stock, bit = [*guards, 0], [*stock, 0], 0
        guard = 1 << bit + count.bit_length()
        words[kind], ones[kind], fields[kind] = len(guards) - 1, 1 << bit, guard - (1 << bit)
        guards[-1] |= guard
        stock[-1] |= count << bit | guard
        bit = guard.bit_length()
    packing, size = _Packing(words, ones, fields, np.array(guards)), len(pieces.costs)
    depths = _depths(network)
    uses = np.zeros((size, len(guards)), dtype=np.int64)
    _pack(pieces, packing, uses)
    lists = np.empty(min(depths * size, 8 * size + 4_000_000), dtype=np.int32)
    lists[:size] = pieces.costs.argsort()
    frames = np.zeros((depths, 4), dtype=np.int64)
    # The end with the shorter ramp has the fewer pieces, and settles the sum of the other.
    frames[0] = 0, size, 0, len(counts) - (2 if network.steps @ network.counts >= 0 else 1)
    return _Search(
        pieces=pieces,
        packing=packing,
        lp=new_lp(len(counts), depths, size),
        uses=uses,
        left=np.tile(stock, (depths, 1)),
        lists=lists,
        frames=frames,
        spent=np.zeros(depths),
        by_type=np.zeros((2, len(counts))),
        best=np.full(depths, -1),
        gap=np.array([gap]),
    )


@hot_kernel
def _pack(pieces: Pieces, packing: _Packing, uses: Ints) -> None:
    for piece in range(len(uses)):
        for at in range(pieces.starts[piece], pieces.starts[piece + 1]):
            uses[piece, packing.words[pieces.kinds[at]]] += packing.ones[pieces.kinds[at]]


@hot_kernel
def _has(search: _Search, piece: int, kind: int) -> bool:
    return bool(search.uses[piece, search.packing.words[kind]] & search.packing.fields[kind])


@hot_kernel
def _cover(search: _Search, depth: int, work: int) -> int:
    """Go on searching. The new depth is −1 at the end, and −2 if the lists are out of room."""
    lists, left, costs = search.lists, search.left, search.pieces.costs
    words, ones, fields, guards = search.packing
    while work > 0 and depth >= 0:
        frame = search.frames[depth]
        start, stop, place, scarce = frame[0], frame[1], frame[2], frame[3]
        while place < stop and not _has(search, lists[place], scarce):
            place += 1
        if place == stop or search.spent[depth] + costs[lists[place]] > search.gap[0]:
            depth -= 1
            continue
        frame[2], piece = place + 1, lists[place]
        spent, is_done = search.spent[depth] + costs[piece], True
        for word in range(len(guards)):
            left[depth + 1, word] = left[depth, word] - search.uses[piece, word]
            is_done &= left[depth + 1, word] == guards[word]
        if is_done:
            for above in range(depth + 1):
                search.best[above] = lists[search.frames[above, 2] - 1]
            search.best[depth + 1], search.gap[0] = -1, spent - 1 + ROUNDING
            continue
        if 2 * stop - start > len(lists):
            return -2

        end, room = stop, search.gap[0] - spent
        for index in range(start, stop):
            other, fits = lists[index], True
            if costs[other] > room:
                break
            work -= 1
            for word in range(len(guards)):
                rest = left[depth + 1, word] - search.uses[other, word]
                fits &= rest & guards[word] == guards[word]
            if fits and depth == 0 and _has(search, other, 2 * len(words) - 3 - scarce):
                fits = search.pieces.jumps[piece] == search.pieces.jumps[other]  # the two ends
            # Covers with an earlier piece of the scarce type have been tried.
            if fits and not (index < place and _has(search, other, scarce)):
                lists[end] = other
                end += 1

        jobs_left = search.by_type[0]
        for kind in range(len(jobs_left)):
            jobs_left[kind] = (left[depth + 1, words[kind]] & fields[kind]) // ones[kind]
        work -= 4 * (end - stop) + len(jobs_left)
        scarce = _scarcest(search, stop, end)
        if scarce >= 0 and end - stop > _SHORT_LIST:
            work -= _WORK_PER_LP + _WORK_PER_COLUMN * (end - stop)
            kept = shorten(search.lp, depth + 1, search.pieces, lists[stop:end], jobs_left, room)
            if kept == UNFINISHED:
                frame[2] = place
                break
            end = stop + kept
            scarce = _scarcest(search, stop, end)
        if scarce >= 0:
            depth += 1
            frame, search.spent[depth] = search.frames[depth], spent
            frame[0], frame[1], frame[2], frame[3] = stop, end, stop, scarce
    return depth


@hot_kernel
def _scarcest(search: _Search, start: int, stop: int) -> int:
    """The type with jobs left that is in the fewest pieces of a list, or −1 if it is in none."""
    jobs_left, tally, pieces = search.by_type[0], search.by_type[1], search.pieces
    for kind in range(len(tally)):
        tally[kind] = 0
    for piece in search.lists[start:stop]:
        for at in range(pieces.starts[piece], pieces.starts[piece + 1]):
            tally[pieces.kinds[at]] += 1
    fewest, scarce = math.inf, -1
    for kind in range(len(tally)):
        if jobs_left[kind] and tally[kind] < fewest:
            fewest, scarce = tally[kind], kind
    return scarce if fewest else -1
