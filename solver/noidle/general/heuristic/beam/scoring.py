"""Scores every way to add a job to a node, 32 jobs at a time, and finds the best children."""

import numpy as np

from noidle.general.heuristic.beam.selection import bring_least_first, key_of, score_of
from noidle.general.heuristic.beam.state import (
    HARDNESS,
    NODES,
    RANK,
    SIMD_WIDTH,
    SIZE,
    SLOT_BITS,
    SLOTS,
    Beam,
    Pool,
    Weights,
)
from noidle.general.simd import below, larger, load, only, store, total
from noidle.runtime.intrinsics import lowest_bit
from noidle.runtime.jit import hot_kernel


@hot_kernel
def price_jobs(pool: Pool, weights: Weights, step: int, slots: int) -> None:
    """The part of a score that depends on a job alone: for having it placed, and for adding it."""
    columns, m, size = pool.slots, weights.own.shape[1], len(pool.price)
    factor, from_size, from_rank = weights.earliness[step]
    for first in range(0, slots, SIMD_WIDTH):
        traits = m * size + first
        too_large = larger(load(columns, traits + SIZE * size, SIMD_WIDTH) - from_size, 0)
        too_early = larger(load(columns, traits + RANK * size, SIMD_WIDTH) - from_rank, 0)
        price = load(columns, traits + HARDNESS * size, SIMD_WIDTH) * weights.price[step, m]
        price = price - too_large * too_early * factor
        own = only(price, 0)
        for i in range(m):
            time = load(columns, i * size + first, SIMD_WIDTH)
            price = price + time * weights.price[step, i]
            own = own + time * weights.own[step, i]
        store(pool.price, first, price)
        store(pool.own, first, own - price)


@hot_kernel
def best_children(beam: Beam, pool: Pool, weights: Weights, side: int, step: int, keep: int) -> int:
    """Put the keys of the best `keep` children first in `beam.keys`, sorted. Returns how many."""
    rows, sets, keys, columns = beam.rows, beam.sets, beam.keys, pool.slots
    m, size, length = weights.own.shape[1], len(pool.price), rows.shape[2]
    words, back = (
        (beam.counts[SLOTS] + SIMD_WIDTH - 1) // SIMD_WIDTH,
        np.int64(weights.at_back[step]),
    )
    first_row, first_weight = side * rows.shape[1] * length, step * weights.row.shape[1]
    count, cut = 0, np.float32(np.inf)
    for node in range(beam.counts[NODES]):
        # Relative to the first node, so that the floats spend their digits on the differences.
        row, parts = first_row + node * length, only(load(rows, 0, SIMD_WIDTH), 0)
        for i in range(0, length, SIMD_WIDTH):
            change = load(rows, row + i, SIMD_WIDTH) - load(rows, first_row + i, SIMD_WIDTH)
            parts = parts + change * load(weights.row, first_weight + i, SIMD_WIDTH)
        for word in range(words):
            parts = parts - only(
                load(pool.price, word * SIMD_WIDTH, SIMD_WIDTH), sets[side, node, word]
            )
        parent = total(parts)

        for word in range(words):
            first = word * SIMD_WIDTH
            score, delay = load(pool.own, first, SIMD_WIDTH) + parent, only(parts, 0)
            if beam.no_idle:
                for i in range(1, m):
                    time = load(columns, (i - 1 + back) * size + first, SIMD_WIDTH)
                    delay = larger(time - rows[side, node, np.uint64(back * m + i)], 0)
                    score = score + delay * weights.delay[step, np.uint64(i)]
            else:
                time = load(columns, first, SIMD_WIDTH)
                for i in range(1, m):
                    machine = np.uint64(i)
                    late = time - rows[side, node, machine] + delay
                    delay, time = larger(late, 0), load(columns, i * size + first, SIMD_WIDTH)
                    lack = larger(late - delay - (time - weights.safe_gap), 0)
                    risk = lack * lack * weights.risk[step, machine]
                    score = score + (delay * weights.delay[step, machine] + risk)
            promising = below(score, cut) & ~np.int64(sets[side, node, word])
            store(beam.scores, 0, score)
            while promising:
                lane = lowest_bit(promising)
                keys[count] = key_of(beam.scores[lane], node << SLOT_BITS | first + lane)
                # Equal jobs take turns, or copies of one order would fill the beam.
                twin = pool.slot_of[pool.twin[pool.job_in[first + lane]]]
                count += (
                    twin < 0 or sets[side, node, twin // SIMD_WIDTH] >> twin % SIMD_WIDTH & 1 == 1
                )
                promising &= promising - 1
            if count >= 2 * keep:
                bring_least_first(keys, count, keep, keep - 1, beam.stack)
                count, cut = keep, score_of(keys[keep - 1])
    bring_least_first(keys, count, keep, min(keep, 0), beam.stack)  # a literal 0 compiles it twice
    return min(count, keep)
