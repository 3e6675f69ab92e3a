"""Turns the best children into the next level's nodes, leaving out those that another beats."""

import numpy as np

from noidle.general.heuristic.beam.state import SIMD_WIDTH, SLOT_BITS, SLOTS, Beam, Indices, Pool
from noidle.general.simd import Singles
from noidle.runtime.jit import hot_kernel

_MOST_COMPARISONS = 8  # per child; one set can have very many nodes that do not beat each other
_MIXER = 0x2545F4914F6CDD1D


@hot_kernel
def keep_children(
    beam: Beam, pool: Pool, level: int, place: tuple[bool, int], count: int, origins: Indices
) -> int:
    """Fill `origins`, as far as `count` children allow, with parent · n + job. Returns how far."""
    rows, sets, buckets, side = beam.rows, beam.sets, beam.buckets, level & 1
    n, words = len(pool.jobs), (beam.counts[SLOTS] + SIMD_WIDTH - 1) // SIMD_WIDTH
    mask = 1
    while mask < 2 * len(origins) - 1:
        mask = 2 * mask + 1
    for bucket in range(mask + 1):
        buckets[bucket] = -1
    for word in range(words):
        pool.placed_by_all[word] = -1
    # Clocks and costs count from those of the first parent, to stay small.
    first_clock, first_cost = rows[side, 0, 0], rows[side, 0, -1]
    if not beam.no_idle:
        for i in range(rows.shape[2] - 1):
            first_cost += rows[side, 0, i]

    kept = 0
    for index in range(count):
        child = beam.keys[index] & 0xFFFFFFFF
        parent, slot = child >> SLOT_BITS, child & (1 << SLOT_BITS) - 1
        job, old, new = pool.job_in[slot], rows[side, parent], rows[1 - side, kept]
        if beam.no_idle:
            cost = _add_without_idle(old, new, pool.jobs[job], place, n)
        else:
            cost = _add_with_idle(old, new, pool.jobs[job])
        new[0] -= first_clock
        new[-1] = old[-1] - first_cost + cost

        mixed = (job + 1) * _MIXER
        tag = (sets[side, parent, -1] ^ (mixed ^ mixed >> 29) * _MIXER >> 32) & 0xFFFFFFFF
        rival, beaten = buckets[tag & mask], False
        for _ in range(_MOST_COMPARISONS):
            if rival < 0 or beaten:
                break
            if sets[1 - side, rival, -1] == tag:
                beaten = _beats(rows[1 - side, rival], new, beam.no_idle, n, n - level - 1)
            rival = beam.chain[rival]
        if beaten:
            continue

        beam.chain[kept], buckets[tag & mask] = buckets[tag & mask], kept
        for word in range(words):
            placed = sets[side, parent, word] | (word == slot // SIMD_WIDTH) << slot % SIMD_WIDTH
            sets[1 - side, kept, word] = placed
            pool.placed_by_all[word] &= placed
        sets[1 - side, kept, -1] = tag
        origins[kept] = parent * n + job
        kept += 1
        if kept == len(origins):
            break
    return kept


@hot_kernel
def _add_with_idle(old: Singles, new: Singles, times: Singles) -> np.float32:
    """Set the new gaps, and return the job's completion time."""
    zero = idle = np.float32(0)
    new[0] = old[0] + times[0]
    clock: np.float32 = new[0]
    for i in range(1, len(old) - 1):
        late = times[np.uint64(i - 1)] - old[np.uint64(i)] + idle
        idle = late if late > zero else zero
        gap = idle - late + times[np.uint64(i)]
        new[np.uint64(i)] = gap
        clock += gap
    return clock


@hot_kernel
def _add_without_idle(
    old: Singles, new: Singles, times: Singles, place: tuple[bool, int], n: int
) -> np.float32:
    """Set the new gaps at both ends, and return the cost. A later start delays all n jobs."""
    m, back = len(old) // 2, np.int64(place[0])
    zero = delays = np.float32(0)
    new[0] = zero
    for i in range(1, m):
        near, far = np.uint64(back * m + i), np.uint64(m - back * m + i)
        late = times[np.uint64(i - 1 + back)] - old[near]
        delay = late if late > zero else zero
        new[near] = delay - late + times[np.uint64(i - back)]
        new[far] = old[far] + delay
        delays += delay
    cost: np.float32 = np.float32(n) * delays + np.float32(place[1] + 1) * times[m - 1]
    return cost


@hot_kernel
def _beats(one: Singles, other: Singles, no_idle: bool, n: int, jobs_left: int) -> bool:
    """Whether, of two nodes with the same jobs, one does at least as well whatever is added."""
    zero = behind = worst = np.float32(0)
    if no_idle:  # it can start each machine later, until both gaps are as wide as the other's
        m = len(one) // 2
        for i in range(1, m):
            worst += max(other[i] - one[i], other[m + i] - one[m + i], zero)
    else:  # no job loses more than its clocks are behind
        for i in range(len(one) - 1):
            behind += one[i] - other[i]
            worst = max(worst, behind)
    return bool(one[-1] + np.float32(n if no_idle else jobs_left) * worst <= other[-1])
