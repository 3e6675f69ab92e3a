"""Picks the children with the least scores, by partly sorting integer keys."""

import numpy as np

from noidle.arrays import Ints
from noidle.runtime.jit import hot_kernel, kernel

_FEW = 8


@hot_kernel
def key_of(score: np.float32, child: int) -> int:
    """No two children have the same key, so ties fall the same way everywhere."""
    bits = np.int64(np.float32(score).view(np.int32))
    return int((bits ^ (bits >> 31 & 0x7FFFFFFF)) << 32 | child)


@hot_kernel
def score_of(key: int) -> np.float32:
    return np.int32(key >> 32 ^ (key >> 63 & 0x7FFFFFFF)).view(np.float32)


@kernel
def bring_least_first(keys: Ints, count: int, keep: int, sorted_from: int, stack: Ints) -> None:
    """Quicksort `keys[:count]`, only as far as to settle the places `sorted_from` to `keep`.

    Keys are in no order that a branch could predict, so the inner loops have none. Their unsigned
    indices spare Numba's test for negative ones.
    """
    low, high, depth = 0, count, 0
    while True:
        wanted = low < keep and high > sorted_from
        if wanted and high - low > _FEW:
            one, two, three = keys[low], keys[(low + high) >> 1], keys[high - 1]
            pivot, split = max(min(one, two), min(max(one, two), three)), low
            for place in range(low, high):
                key = keys[np.uint64(place)]
                keys[np.uint64(place)] = keys[np.uint64(split)]
                keys[np.uint64(split)] = key
                split += key < pivot
            if split - low < high - split:  # the larger part waits, so the stack stays shallow
                stack[depth], stack[depth + 1], high = split, high, split
            else:
                stack[depth], stack[depth + 1], low = low, split, split
            depth += 2
            continue
        for place in range(low + 1, high if wanted else low):
            key = keys[place]
            for earlier in range(low, place):
                other = keys[np.uint64(earlier)]
                keys[np.uint64(earlier)], key = min(key, other), max(key, other)
            keys[place] = key
        if depth == 0:
            return
        depth -= 2
        low, high = stack[depth], stack[depth + 1]
