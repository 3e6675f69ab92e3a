"""Choosing `pieces` that together use every job exactly once, at the least cost.

This exact cover is found by a depth-first search. It is far faster than a MIP for up to about a
hundred jobs with a wide range of times.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noidle.arrays import Floats, Ints
from noidle.context import Context
from noidle.equal_first.levels.network import Network
from noidle.equal_first.levels.pieces import MOST_JOBS, Pieces
from noidle.equal_first.levels.shortlist import ROUNDING, Finding
from noidle.equal_first.steps import spliced
from noidle.runtime.jit import hot_kernel

_WORK_PER_SLICE = 2_000_000
_PRICE_STEPS, _SHORT_LIST, _LONG_LIST = 60, 100, 10_000  # pricing pays between these lengths


class _Search(NamedTuple):
    """Each depth has the list of pieces that still fit, and tries those with its scarcest type."""

    pieces: Pieces
    order: Ints  # the pieces by cost; the rest of the search numbers them in this order
    costs: Floats
    uses: Ints  # per piece, its number of jobs of each type, packed into words
    copies: Ints  # per piece, at least as many as a walk can have
    ones: Ints  # per type, the word's value for one job
    words: Ints  # per type
    fields: Ints  # per type, its bits in that word
    guards: Ints  # per word, a bit above each type's, which a subtraction clears if it overdraws
    lists: NDArray[np.int32]
    left: Ints  # per depth, packed
    frames: Ints  # per depth: its list's start and stop, the place in it, its type
    spent: Floats  # per depth
    prices: Floats  # per depth and type
    scratch: Floats  # per type: the jobs left, a subgradient, a direction, trial prices
    best: Ints  # the pieces of the best cover, then −1
    gap: Floats


def best_cover(network: Network, pieces: Pieces, gap: float, context: Context) -> Finding:
    """The best walk within the gap. The bound is infinite if the search was finished."""
    search, depth = _new_search(network, pieces, gap + ROUNDING), 0
    while depth >= 0 and not context.should_stop():
        depth = _cover(search, depth, int(network.steps @ network.counts), _WORK_PER_SLICE)
    walk = None
    if search.best[0] >= 0:
        chosen = search.order[search.best[: search.best.argmin()]]
        parts = [pieces.kinds[pieces.starts[each] : pieces.starts[each + 1]] for each in chosen]
        *cycles, opening, ending = sorted(parts, key=lambda kinds: kinds[0])
        path = network.steps[np.append(opening[1:], ending[1:])]
        walk = spliced(path, ((network.steps[cycle], 1) for cycle in cycles))
    return Finding(walk, math.inf if depth == -1 else -math.inf)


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
    order, depths = pieces.costs.argsort(), sum(counts) + 2
    uses, copies = np.zeros((len(order), len(guards)), dtype=np.int64), np.zeros_like(order)
    _pack(pieces, order, np.array(counts), words, ones, uses, copies)
    lists = np.empty(8 * len(order) + 100_000, dtype=np.int32)
    lists[: len(order)] = np.arange(len(order))
    frames, left = np.zeros((depths, 4), dtype=np.int64), np.tile(stock, (depths, 1))
    frames[0] = 0, len(order), 0, len(counts) - 2
    return _Search(
        pieces,
        order,
        pieces.costs[order],
        uses,
        copies,
        ones,
        words,
        fields,
        np.array(guards),
        lists,
        left,
        frames,
        np.zeros(depths),
        np.zeros((depths, len(counts))),
        np.zeros((4, len(counts))),
        np.full(depths, -1),
        np.array([gap]),
    )


@hot_kernel
def _pack(
    pieces: Pieces, order: Ints, counts: Ints, words: Ints, ones: Ints, uses: Ints, copies: Ints
) -> None:
    for rank in range(len(order)):
        copies[rank] = MOST_JOBS
        for at in range(pieces.starts[order[rank]], pieces.starts[order[rank] + 1]):
            kind = pieces.kinds[at]
            uses[rank, words[kind]] += ones[kind]
            copies[rank] = min(copies[rank], counts[kind])


@hot_kernel
def _has(search: _Search, piece: int, kind: int) -> bool:
    return bool(search.uses[piece, search.words[kind]] & search.fields[kind])


@hot_kernel
def _cover(search: _Search, depth: int, total: int, work: int) -> int:
    """Go on searching. The new depth is −1 at the end, and −2 if the lists are out of room."""
    frames, lists, left, sums = search.frames, search.lists, search.left, search.pieces.sums
    while work > 0 and depth >= 0:
        start, stop, place, scarce = (
            frames[depth, 0],
            frames[depth, 1],
            frames[depth, 2],
            frames[depth, 3],
        )
        while place < stop and not _has(search, lists[place], scarce):
            place += 1
        if place == stop or search.spent[depth] + search.costs[lists[place]] > search.gap[0]:
            depth -= 1
            continue
        frames[depth, 2], piece = place + 1, lists[place]
        spent, is_done = search.spent[depth] + search.costs[piece], True
        for word in range(len(search.guards)):
            left[depth + 1, word] = left[depth, word] - search.uses[piece, word]
            is_done &= left[depth + 1, word] == search.guards[word]
        if is_done:
            for above in range(depth + 1):
                search.best[above] = lists[frames[above, 2] - 1]
            search.best[depth + 1], search.gap[0] = -1, spent - 1 + ROUNDING
            continue
        if 2 * stop - start > len(lists):
            return -2

        end, room = stop, search.gap[0] - spent
        for index in range(start, stop):
            other, fits = lists[index], True
            if search.costs[other] > room:
                break
            work -= 1
            for word in range(len(search.guards)):
                rest = left[depth + 1, word] - search.uses[other, word]
                fits &= rest & search.guards[word] == search.guards[word]
            # Covers with an earlier piece of this type have been tried. An ending must suit the
            # opening, which is chosen first.
            if fits and depth == 0 and _has(search, other, scarce + 1):
                fits = sums[search.order[piece]] + sums[search.order[other]] == total
            if fits and not (index < place and _has(search, other, scarce)):
                lists[end] = other
                end += 1

        jobs_left, tally = search.scratch[0], search.scratch[1]
        for kind in range(len(tally)):
            jobs_left[kind] = (
                left[depth + 1, search.words[kind]] & search.fields[kind]
            ) // search.ones[kind]
            search.prices[depth + 1, kind] = search.prices[depth, kind]
        work -= 4 * (end - stop) + len(tally)
        scarce = _scarcest(search, stop, end)
        if scarce >= 0 and _SHORT_LIST < end - stop < _LONG_LIST:
            work -= 4 * _PRICE_STEPS * (end - stop)
            end = _drop_by_prices(search, search.prices[depth + 1], stop, end, room)
            scarce = _scarcest(search, stop, end)
        if scarce >= 0:
            depth += 1
            frames[depth, 0], frames[depth, 1], frames[depth, 2], frames[depth, 3] = (
                stop,
                end,
                stop,
                scarce,
            )
            search.spent[depth] = spent
    return depth


@hot_kernel
def _scarcest(search: _Search, start: int, stop: int) -> int:
    """The type with jobs left that is in the fewest pieces of a list, or −1 if it is in none."""
    jobs_left, tally, pieces = search.scratch[0], search.scratch[1], search.pieces
    for kind in range(len(tally)):
        tally[kind] = 0
    for index in range(start, stop):
        piece = search.order[search.lists[index]]
        for at in range(pieces.starts[piece], pieces.starts[piece + 1]):
            tally[pieces.kinds[at]] += 1
    fewest, scarce = math.inf, -1
    for kind in range(len(tally)):
        if jobs_left[kind] and tally[kind] < fewest:
            fewest, scarce = tally[kind], kind
    return scarce if fewest else -1


@hot_kernel
def _priced(search: _Search, prices: Floats, piece: int) -> float:
    cost, listed = search.costs[piece], search.order[piece]
    for at in range(search.pieces.starts[listed], search.pieces.starts[listed + 1]):
        cost -= prices[search.pieces.kinds[at]]
    return float(cost)


@hot_kernel
def _drop_by_prices(search: _Search, prices: Floats, start: int, stop: int, room: float) -> int:
    """Shorten a list by a Lagrangian bound, whose prices take some subgradient steps."""
    jobs_left, slope, direction, trial = (
        search.scratch[0],
        search.scratch[1],
        search.scratch[2],
        search.scratch[3],
    )
    best = -math.inf
    for kind in range(len(prices)):
        trial[kind], direction[kind] = prices[kind], 0
    for _ in range(_PRICE_STEPS):
        bound = 0.0
        for kind in range(len(prices)):
            slope[kind] = jobs_left[kind]
            bound += jobs_left[kind] * trial[kind]
        for index in range(start, stop):
            piece = search.lists[index]
            cost, listed = _priced(search, trial, piece), search.order[piece]
            if cost < 0:
                bound += cost * search.copies[piece]
                for at in range(search.pieces.starts[listed], search.pieces.starts[listed + 1]):
                    slope[search.pieces.kinds[at]] -= search.copies[piece]
        if bound > room:
            return start
        length = 1e-9
        for kind in range(len(prices)):
            if bound > best:
                prices[kind] = trial[kind]
            direction[kind] = slope[kind] + 0.8 * direction[kind]
            length += direction[kind] ** 2
        best = max(best, bound)
        for kind in range(len(prices)):
            trial[kind] += (room + 0.5 - bound) / max(length, 1.0) * direction[kind]
    end = start
    for index in range(start, stop):
        if best + _priced(search, prices, search.lists[index]) <= room:
            search.lists[end] = search.lists[index]
            end += 1
    return end
