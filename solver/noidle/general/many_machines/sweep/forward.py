"""Bounds and dominance when machines may stand idle. A label is the beginning of an order.

A label has the sum F of its completion times, and for each machine i a time t[i] before which it
takes no further job. Say r jobs are unplaced.

Bounds. Each job that could come next is tried, and bounded in two ways. On any one machine, the
jobs after it finish no sooner than in SPT order, and then still have their work on later machines.
The other way is `LagrangianBound`'s. A job whose bound reaches the upper bound begins no good
completion, and is struck out. The label's bound is the least of the others.

Raising. t[i] becomes the earliest start on machine i among the jobs that are left in. That delays
none of them, so every good completion costs what it did.

Dominance. If every t[i] of x is at most δ later than that of y, then after x every operation of any
completion is at most δ later than after y; δ may be negative. So x beats y if F + r · t[i] is no
larger for x on any machine. A label is dropped only for one that is already kept, so of equal
labels one stays.
"""

from noidle.arrays import Ints
from noidle.general.many_machines.sweep.batch import COLUMN_MASK, SIMD_WIDTH, Batch, sort, sort_key
from noidle.general.many_machines.sweep.layers import BOUND, JOB_MASK, LABEL_BIT, ORIGIN
from noidle.general.many_machines.sweep.shop import BACK, FRONT, Shop, is_due, pick
from noidle.runtime.jit import hot_kernel

_NEVER = 1 << 62
_SKETCH_BITS, _MOST_BITS_PER_MACHINE = 60, 6


@hot_kernel
def evaluate_batch(
    shop: Shop, parents: Ints, batch: Batch, count: int, sets: tuple[int, int], upper_bound: int
) -> int:
    """Work out the labels that the batch's origins lead to. Returns how many are kept."""
    unplaced = sets[0]
    _append(shop, parents, batch, count, upper_bound)
    padded = count + -count % SIMD_WIDTH
    for column in range(count, padded):  # hopeless labels, which spare each loop a slow remainder
        batch.values[-1, column] = upper_bound
        for i in range(shop.times.shape[1]):
            batch.by_machine[0, i, column] = 0
    left = _finish_alone(shop, unplaced, batch.by_job)
    lagrangian, value = (
        shop.lagrangian,
        (1 << shop.lagrangian.shift) - 1,
    )  # so that the shift rounds up
    for job in range(shop.n):
        value += lagrangian.job_values[job] * (unplaced >> job & 1)
    for job in range(shop.n):
        if unplaced >> job & 1 and is_due(shop, unplaced, job, FRONT):
            rest = value - lagrangian.job_values[job] + lagrangian.to_go[shop.n - left, job]
            if len(lagrangian.by_set):
                rest += lagrangian.by_set[unplaced ^ 1 << job, job]
            _try_next(shop, batch, padded, job, left, rest, upper_bound)
    return _drop_dominated(batch, count, left, upper_bound)


@hot_kernel
def _append(shop: Shop, parents: Ints, batch: Batch, count: int, upper_bound: int) -> None:
    """The times at which the machines are free go to `by_machine[0]`; `values` gets them raised."""
    m, free = shop.times.shape[1], batch.by_machine[0]
    for column in range(count):
        origin = batch.fields[ORIGIN, column]
        parent, times, clock = parents[origin >> LABEL_BIT], shop.times[origin & JOB_MASK], 0
        for i in range(m):
            clock = max(clock, parent[i]) + times[i]
            free[i, column], batch.values[i, column] = clock, _NEVER
        batch.values[m, column] = parent[m] + clock
        batch.fields[FRONT, column] = batch.fields[BACK, column] = 0
        batch.fields[BOUND, column] = upper_bound


@hot_kernel
def _finish_alone(shop: Shop, unplaced: int, by_job: Ints) -> int:
    """by_job[i, n] is ΣCj of the unplaced jobs in SPT order on machine i from time 0, with their
    later work, and by_job[i, j] what it loses without job j. Returns the number of jobs."""
    jobs, left = by_job[-1], 0
    for i in range(shop.times.shape[1]):
        left, done, total = pick(shop.by_time[i], unplaced, jobs), 0, 0
        for rank in range(left):
            job = jobs[rank]
            done += shop.times[job, i]
            own = done + shop.tails[job, i]
            by_job[i, job] = own + (left - 1 - rank) * shop.times[job, i]
            total += own
        by_job[i, shop.n] = total
    return left


@hot_kernel
def _try_next(
    shop: Shop,
    batch: Batch,
    count: int,
    job: int,
    left: int,
    lagrangian_rest: int,
    upper_bound: int,
) -> None:
    m, lagrangian, position = shop.times.shape[1], shop.lagrangian, shop.n - left
    clock, alone, weighed, barred = batch.rows[0], batch.rows[1], batch.rows[2], batch.rows[3]
    for column in range(count):
        clock[column], alone[column], weighed[column] = 0, 0, lagrangian_rest
    for i in range(m):
        free, starts = batch.by_machine[0, i], batch.by_machine[1, i]
        time, weight = shop.times[job, i], lagrangian.weights[position, i]
        rest = batch.by_job[i, shop.n] - batch.by_job[i, job]
        for column in range(count):
            start = max(clock[column], free[column])
            starts[column], clock[column] = start, start + time
            alone[column] = max(alone[column], (left - 1) * (start + time) + rest)
            weighed[column] += weight * (start + time)

    costs, bounds, jobs, hopeful = batch.values[m], batch.fields[BOUND], batch.fields[FRONT], 0
    for column in range(count):
        bound = (
            costs[column] + clock[column] + max(alone[column], weighed[column] >> lagrangian.shift)
        )
        is_good = int(bound < upper_bound)
        bounds[column] = min(bounds[column], bound)
        jobs[column] |= is_good << job
        barred[column] = (1 - is_good) * _NEVER
        hopeful |= is_good
    for i in range(m * hopeful):
        raised, starts = batch.values[i], batch.by_machine[1, i]
        for column in range(count):
            raised[column] = min(raised[column], starts[column] + barred[column])


@hot_kernel
def _drop_dominated(batch: Batch, count: int, left: int, upper_bound: int) -> int:
    m, scores = len(batch.values) - 1, batch.by_machine[0]
    columns, keys, sketches, winners = batch.rows[0], batch.rows[1], batch.rows[2], batch.rows[3]
    alive = 0
    for column in range(count):
        columns[alive] = column
        alive += batch.fields[BOUND, column] < upper_bound
    for i in range(m):
        for at in range(alive):
            scores[i, at] = batch.values[m, columns[at]] + left * batch.values[i, columns[at]]
    _sketch(scores, alive, sketches, keys)
    sort(keys, alive)

    kept, kept_sketches = 0, batch.by_machine[1, 0]
    for rank in range(alive):
        y = keys[rank] & COLUMN_MASK
        not_passed = ~sketches[y]
        for at in range(kept):
            if kept_sketches[at] & not_passed == 0 and _beats(scores, winners[at], y):
                break
        else:
            winners[kept], kept_sketches[kept], batch.kept[kept] = y, sketches[y], columns[y]
            kept += 1
    return kept


@hot_kernel
def _sketch(scores: Ints, count: int, sketches: Ints, keys: Ints) -> None:
    """A bit for each of some thresholds that a score passes. x cannot beat y with a bit that y
    lacks, and this one test settles most pairs."""
    machines = min(len(scores), _SKETCH_BITS)
    bits = min(_SKETCH_BITS // machines, _MOST_BITS_PER_MACHINE)
    for at in range(count):
        sketches[at] = keys[at] = 0
    for sample in range(machines if count > 1 else 0):
        row, low, high = scores[sample * len(scores) // machines], _NEVER, 0
        for at in range(count):
            low, high = min(low, row[at]), max(high, row[at])
        for at in range(count):
            keys[at] += min(row[at] - low, _NEVER // _SKETCH_BITS)
        for bit in range(bits):
            threshold = low + (high - low) * (bit + 1) // (bits + 1)
            for at in range(count):
                sketches[at] = sketches[at] << 1 | (row[at] > threshold)
    for at in range(count):
        keys[at] = sort_key(keys[at], at)


@hot_kernel
def _beats(scores: Ints, x: int, y: int) -> bool:
    i = len(scores) - 1
    while i >= 0 and scores[i, x] <= scores[i, y]:
        i -= 1
    return i < 0
