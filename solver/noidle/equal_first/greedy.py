"""A good schedule and a valid bound for the thesis's problem, at once and for times of any size."""

import numpy as np

from noidle.arrays import Ints
from noidle.equal_first.steps import Types, base_cost, cost_of
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.runtime.jit import kernel


def first_answer(instance: Instance, types: Types) -> Outcome:
    total = int(types.steps @ types.counts)
    order = types.order_for(greedy_walk(types.steps, types.counts) - types.steps[0])
    lowest_end = max(total, min(int(types.steps[0]), 0))
    return Outcome(order, base_cost(instance) + _least_cost(types, total, lowest_end))


def greedy_walk(steps: Ints, counts: Ints) -> Ints:
    """The steps, which come in ascending order, of a walk that stays as low as it can."""
    total = int(steps @ counts)
    lowest_end = max(total, int(steps.min(initial=0)))
    walks = [_walk(steps, counts.copy(), max(-total, 0))]
    if lowest_end < 0:  # only the last job may end below level 0, so save the steepest for that
        others = counts.copy()
        others[0] -= 1
        walks.append(np.append(_walk(steps, others, lowest_end - total), 0))
    return min((steps[walk] for walk in walks), key=cost_of)


def _least_cost(types: Types, total: int, lowest_end: int) -> int:
    """A job costs its rise, if it rises, plus the lower of its two levels.

    The walk starts or ends at some height. Counted from that end, the k-th step of those that
    lead there has its lower level at most the k largest steps below that height.
    """
    steps = np.repeat(types.steps, types.counts)
    height, largest = (total, steps[::-1]) if total >= 0 else (lowest_end - total, -steps)
    lower_levels = np.maximum(height - np.maximum(largest, 0).cumsum(), 0)
    return int(steps[steps > 0].sum()) + int(lower_levels.sum()) + min(lowest_end, 0)


@kernel
def _walk(steps: Ints, left: Ints, level: int) -> Ints:
    """Always take the lowest step that stays at level 0 or above."""
    walk = np.empty(left.sum(), dtype=np.int64)
    next_in_stock = np.arange(len(steps) + 1)
    for position in range(len(walk)):
        kind = _first_in_stock(next_in_stock, left, int(np.searchsorted(steps, -level)))
        if kind == len(steps):  # nothing fits, which only delays machine 2
            kind = _first_in_stock(next_in_stock, left, 0)
        walk[position] = kind
        left[kind] -= 1
        level += steps[kind]
    return walk


@kernel
def _first_in_stock(next_in_stock: Ints, left: Ints, start: int) -> int:
    kind = start
    while kind < len(left) and left[kind] == 0:
        kind = max(next_in_stock[kind], kind + 1)
    while start < kind:  # shorten the way for later searches
        following = max(next_in_stock[start], start + 1)
        next_in_stock[start] = kind
        start = following
    return kind
