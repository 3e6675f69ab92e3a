"""A node of the tree: packed into words for the active list, and unpacked for branching.

A packed node is a row of equal fields: the job in each position, then k, n_A and n_B. Up to 13
jobs that is one word.
"""

from typing import Annotated, NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.equal_first.search.job_sets import MAX_JOBS, Jobs, first_jobs
from noidle.equal_first.search.record import Indices, new_record
from noidle.runtime.intrinsics import lowest_bit
from noidle.runtime.jit import hot_kernel

_MAX_FIELDS = MAX_JOBS + 3


class Workspace:
    """The node being branched."""

    words: int
    packed: Annotated[Ints, _MAX_FIELDS]
    word_of: Annotated[Indices, _MAX_FIELDS]
    shift_of: Annotated[Ints, _MAX_FIELDS]
    field_mask: int
    sequence: Annotated[Ints, MAX_JOBS]  # the job in each filled position
    levels: Annotated[Ints, MAX_JOBS + 1]  # the sum of the placed steps before each position
    sums: Annotated[Ints, MAX_JOBS + 2]  # as in Subproblem


class UnpackedNode(NamedTuple):
    """The fields are those of Subproblem, but here `sums` holds only free jobs."""

    k: int
    open_right: int
    open_left: int
    slack_right: int
    slack_left: int
    sigma: int
    falling: int
    free: int  # a set of jobs


def new_workspace(n: int) -> Workspace:
    work, bits = new_record(Workspace), n.bit_length()
    word_of, place = np.divmod(np.arange(_MAX_FIELDS), 64 // bits)
    work.word_of[:], work.shift_of[:] = word_of, place * bits
    work.words, work.field_mask = word_of[n + 2] + 1, 2**bits - 1
    return work


@hot_kernel
def _field(work: Workspace, field: int) -> int:
    word = work.packed[work.word_of[np.uint8(field)]]
    value: int = word >> work.shift_of[np.uint8(field)] & work.field_mask
    return value & MAX_JOBS  # tells the compiler that it is not negative


@hot_kernel
def pack_root(work: Workspace, n: int, k: int) -> None:
    for word in range(work.words):
        work.packed[word] = 0
    for field, value in ((n, k), (n + 1, n - k + 1), (n + 2, k - 1)):
        work.packed[work.word_of[field]] += value << work.shift_of[field]


@hot_kernel
def place_job(work: Workspace, n: int, words: Ints, start: int, position: int, sign: int) -> None:
    """Make the copy of the node at `words[start:]` its child, with `work.sequence[position]`."""
    open_side = n + (1 if sign > 0 else 2)
    words[start + work.word_of[position]] += work.sequence[position] << work.shift_of[position]
    words[start + work.word_of[open_side]] -= 1 << work.shift_of[open_side]


@hot_kernel
def unpack(work: Workspace, jobs: Jobs) -> UnpackedNode:
    """Read `work.packed`, and fill in `sequence`, `levels` and `sums`."""
    n = jobs.n
    k, open_right, open_left = _field(work, n), _field(work, n + 1), _field(work, n + 2)
    free = first_jobs(n)
    level = work.levels[open_left] = sigma = 0
    for position in range(open_left, n - open_right):
        job = work.sequence[position] = _field(work, position)
        free ^= 1 << job
        level += jobs.steps[job]
        work.levels[position + 1] = level
        sigma += level
    slack_left = -work.levels[k - 1]
    slack_right = level + slack_left
    sigma += n * slack_left + open_right * level
    rest, rank, total, falling = free, 0, 0, 0
    while rest:
        step = jobs.steps[lowest_bit(rest)]
        rest &= rest - 1
        sigma += (open_right - rank) * step
        falling += step < 0
        rank += 1
        total += step
        work.sums[rank] = total
    return UnpackedNode(k, open_right, open_left, slack_right, slack_left, sigma, falling, free)


def sigma_order(sequence: list[int], open_right: int, open_left: int) -> list[int]:
    """σ(B, A): the free jobs in SPT order fill the right side, then wrap round to the left."""
    placed = sequence[open_left : len(sequence) - open_right]
    free = sorted(set(range(len(sequence))) - set(placed))
    return free[open_right:] + placed + free[:open_right]
