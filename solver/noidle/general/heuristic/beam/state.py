"""The arrays of one pass of the beam search: its nodes, their candidate jobs, and its guide.

A node is a partial order. Its *row* has, for each machine, the gap by which its clock is ahead of
that of the machine before, and then the cost so far. Without idle time an order grows at both ends,
and the gaps at its back come between the two. Rows are 32-bit floats that only steer the search:
every order is evaluated again in integers.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noidle.arrays import Flags, Ints
from noidle.general.simd import Singles

SIMD_WIDTH = 32  # jobs scored at once, and bits in a word of a set
SLOT_BITS = 11  # a child's key is its score, its parent and its slot, in 32, 21 and 11 bits
HARDNESS, SIZE, RANK = range(3)  # what a job has after its m times
NODES, SLOTS, QUEUED = range(3)  # the entries of `counts`

Words = NDArray[np.uint32]
Indices = NDArray[np.int32]


class Weights(NamedTuple):
    """The guide for a run of levels, a row each. A node scores its row less its jobs' prices."""

    at_back: Flags  # which end grows
    jobs_after: Ints  # the position that is filled, counted from the end
    row: Singles  # per entry of the parent's row, padded to whole vectors
    price: Singles  # per time of a job, and its hardness
    earliness: Singles  # a factor, and the size and the rank from which a job is early
    own: Singles  # per time of the job that is added
    delay: Singles  # per machine, for the idle time or the later start that this job causes
    risk: Singles  # per machine, for the square of what its gap then lacks of a safe one
    safe_gap: np.float32


class Pool(NamedTuple):
    """The jobs that some node has yet to place, or the next of them, each in a slot."""

    jobs: Singles  # a row per job of the instance
    queue: Ints  # the order in which they get a slot
    twin: Ints  # per job, the last one before it in the queue with the same times, or -1
    slot_of: Ints  # per job, or -1 once it has left; there is an entry for job -1
    slots: Singles  # a column per slot
    job_in: Ints
    price: Singles  # per slot, at this level
    own: Singles
    placed_by_all: Ints


class Beam(NamedTuple):
    no_idle: bool
    counts: Ints
    rows: Singles  # [level % 2, node]
    sets: (
        Words  # [level % 2, node]: a bit for each slot that it has placed, then a hash of its jobs
    )
    keys: Ints  # of the children that may be kept
    buckets: Indices  # by hash, the last node kept
    chain: Indices  # per node, the one before it in its bucket
    scores: Singles
    stack: Ints


def whole_vectors(count: int) -> int:
    return -(-count // SIMD_WIDTH) * SIMD_WIDTH


def new_pool(jobs: Singles, queue: Ints, twin: Ints, slots: int) -> Pool:
    first = queue[: whole_vectors(slots)]
    size = whole_vectors(len(first))
    columns, job_in = np.zeros((jobs.shape[1], size), np.float32), np.zeros(size, np.int64)
    columns[:, : len(first)], job_in[: len(first)] = jobs[first].T, first
    price, own = np.zeros((2, size), np.float32)
    slot_of, by_all = np.full(len(queue) + 1, -1, np.int64), np.zeros(size // SIMD_WIDTH, np.int64)
    slot_of[first] = np.arange(len(first))
    return Pool(jobs, queue, twin, slot_of, columns, job_in, price, own, by_all)


def new_beam(no_idle: bool, root: Singles, pool: Pool, width: int) -> Beam:
    size = len(pool.job_in)
    used = min(size, len(pool.queue))
    # The last node's row is read as whole vectors.
    rows = np.zeros((2, width + SIMD_WIDTH, len(root)), np.float32)
    rows[0, 0] = root
    sets = np.zeros((2, width, size // SIMD_WIDTH + 1), np.uint32)
    sets[0, 0, -2] = (1 << SIMD_WIDTH) - (
        1 << SIMD_WIDTH - (size - used)
    )  # empty slots count as placed
    return Beam(
        no_idle=no_idle,
        counts=np.array([1, used, used], np.int64),
        rows=rows,
        sets=sets,
        keys=np.empty(3 * width + SIMD_WIDTH, np.int64),
        buckets=np.empty(4 * width, np.int32),
        chain=np.empty(width, np.int32),
        scores=np.empty(SIMD_WIDTH, np.float32),
        stack=np.empty(128, np.int64),
    )


def bytes_per_node(n: int, m: int, slots: int) -> int:
    """For each unit of width: the arrays above, and an origin at every level."""
    return 8 * (2 * m + 1) + 8 * (min(n, slots) // SIMD_WIDTH + 2) + 44 + 4 * n
