"""A node of the tree: packed into words for the active list, and unpacked for branching.

A packed node is a row of equal fields: the job in each position, then k, n_A and n_B. Up to 13
jobs that is one word.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.runtime.intrinsics import lowest_bit
from noidle.runtime.jit import hot_kernel

MAX_JOBS = 63  # a set of jobs is the bits of one word


class Workspace(NamedTuple):
    """The node being branched."""

    steps: Ints
    packed: Ints
    word_of: Ints  # per field
    shift_of: Ints  # per field
    field_mask: int
    sequence: Ints  # the job in each filled position
    free: Ints  # the other jobs, in SPT order
    sums: Ints  # as in Subproblem


class Node(NamedTuple):
    """The fields are those of Subproblem, but here `sums` holds only free jobs."""

    k: int
    open_right: int
    open_left: int
    slack_right: int
    slack_left: int
    sigma: int
    falling: int


def new_workspace(steps: Ints) -> Workspace:
    n = len(steps)
    bits = n.bit_length()
    word_of, place = np.divmod(np.arange(n + 3), 64 // bits)
    packed = np.zeros(word_of[-1] + 1, dtype=np.int64)
    sequence, free, sums = np.zeros((3, n + 2), dtype=np.int64)
    return Workspace(steps, packed, word_of, place * bits, 2**bits - 1, sequence, free, sums)


@hot_kernel
def _field(work: Workspace, field: int) -> int:
    value: int = work.packed[work.word_of[field]] >> work.shift_of[field] & work.field_mask
    return value


@hot_kernel
def add_to_field(work: Workspace, words: Ints, start: int, field: int, amount: int) -> None:
    words[start + work.word_of[field]] += amount << work.shift_of[field]


@hot_kernel
def pack_root(work: Workspace, k: int) -> None:
    n = len(work.steps)
    for word in range(len(work.packed)):
        work.packed[word] = 0
    add_to_field(work, work.packed, 0, n, k)
    add_to_field(work, work.packed, 0, n + 1, n - k + 1)
    add_to_field(work, work.packed, 0, n + 2, k - 1)


@hot_kernel
def place_job(
    work: Workspace, words: Ints, start: int, position: int, job: int, right: bool
) -> None:
    """Turn the copy of a packed node at `words[start:]` into its child."""
    add_to_field(work, words, start, position, job)
    add_to_field(work, words, start, len(work.steps) + (1 if right else 2), -1)


@hot_kernel
def unpack(work: Workspace) -> Node:
    """Read `work.packed`, and fill in `sequence`, `free` and `sums`."""
    n = len(work.steps)
    k, open_right, open_left = _field(work, n), _field(work, n + 1), _field(work, n + 2)
    unplaced = (1 << n) - 1
    slack_right = slack_left = sigma = falling = total = 0
    for position in range(open_left, n - open_right):
        job = work.sequence[position] = _field(work, position)
        unplaced ^= 1 << job
        step = work.steps[job]
        on_right = step if position >= k - 1 else 0
        slack_right += on_right
        slack_left += on_right - step
        sigma -= position * step
    sigma += n * slack_right
    for rank in range(open_right + open_left):
        job = work.free[rank] = lowest_bit(unplaced)
        unplaced &= unplaced - 1
        step = work.steps[job]
        total += step
        work.sums[rank + 1] = total
        sigma += (open_right - rank) * step
        falling += step < 0
    return Node(k, open_right, open_left, slack_right, slack_left, sigma, falling)
