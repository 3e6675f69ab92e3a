"""Makes each level of the beam from the one before, and reads an order back at the end.

A node does not hold its order, only its *origin*: its parent, and the job that was added.
"""

from noidle.arrays import Ints
from noidle.general.heuristic.beam.nodes import keep_children
from noidle.general.heuristic.beam.scoring import best_children, price_jobs
from noidle.general.heuristic.beam.state import (
    NODES,
    QUEUED,
    SIMD_WIDTH,
    SLOTS,
    Beam,
    Indices,
    Pool,
    Weights,
)
from noidle.runtime.jit import hot_kernel, kernel


@hot_kernel
def advance(beam: Beam, pool: Pool, weights: Weights, first: int, origins: Indices) -> None:
    """Make a level for each row of `origins`, from level `first` on, as wide as that row."""
    width = origins.shape[1]
    keep = width + width // 3  # some will be dominated
    for step in range(len(origins)):
        level, place = first + step, (weights.at_back[step], weights.jobs_after[step])
        price_jobs(pool, weights, step, beam.counts[SLOTS])
        count = best_children(beam, pool, weights, level & 1, step, keep)
        beam.counts[NODES] = keep_children(beam, pool, level, place, count, origins[step])
        _reuse_slots(beam, pool, 1 - (level & 1))


@hot_kernel
def _reuse_slots(beam: Beam, pool: Pool, side: int) -> None:
    """A job that all nodes have placed gives way to the next in the queue, or to the last one."""
    sets, counts = beam.sets, beam.counts
    for word in range((counts[SLOTS] - 1) // SIMD_WIDTH, -1, -1):
        if pool.placed_by_all[word] == 0:
            continue
        for bit in range(min(counts[SLOTS] - word * SIMD_WIDTH, SIMD_WIDTH) - 1, -1, -1):
            if not pool.placed_by_all[word] >> bit & 1:
                continue
            leaving = pool.job_in[word * SIMD_WIDTH + bit]
            if counts[QUEUED] < len(pool.queue):
                job = pool.queue[counts[QUEUED]]
                counts[QUEUED] += 1
                for node in range(counts[NODES]):
                    sets[side, node, word] ^= 1 << bit
            else:
                counts[SLOTS] -= 1
                job = pool.job_in[counts[SLOTS]]
                last_word, last_bit = counts[SLOTS] // SIMD_WIDTH, counts[SLOTS] % SIMD_WIDTH
                for node in range(counts[NODES]):
                    sets[side, node, word] ^= (~sets[side, node, last_word] >> last_bit & 1) << bit
                    sets[side, node, last_word] |= 1 << last_bit
            pool.job_in[word * SIMD_WIDTH + bit], pool.slot_of[job] = job, word * SIMD_WIDTH + bit
            pool.slot_of[leaving] = -1
            for trait in range(len(pool.slots)):
                pool.slots[trait, word * SIMD_WIDTH + bit] = pool.jobs[job, trait]


@kernel
def follow(origins: Indices, node: int, n: int, jobs: Ints) -> int:
    """Write down the jobs that led to a node of the last row. Returns its ancestor before them."""
    for step in range(len(origins) - 1, -1, -1):
        node, jobs[step] = origins[step, node] // n, origins[step, node] % n
    return node
