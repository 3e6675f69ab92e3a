"""Bounds and dominance without idle time. A label is a beginning and an end of an order.

Machine i + 1 starts D[i] after machine i, and ΣCj is n · ΣD plus the last machine's own sum from
time 0. Each position asks that D[i] be at least machine i's work up to and including it, less
machine i + 1's work before it. That demand, and the position's term in the sum, depend only on its
job and on the set of jobs before it. So jobs can be placed at either end, which matters: D[i] is
decided early if machine i + 1 has more work, and late if it has less. A label has the largest
demands D so far, and the sum C of its positions' terms.

Bounds. Each unplaced job is tried at each end. The others then demand at least what they do in
Johnson's order, pair by pair of machines, and add at least what they do in SPT order. A job whose
bound reaches the upper bound stands there in no good completion, and is struck out. Every
completion has a job at each end, so either end's least bound holds for the label, and it need
branch at only one. It takes the end whose jobs leave less room below the upper bound in all.

Raising. D[i] becomes the least that it will be with any job that is left in at one end. A good
completion makes D[i] at least that anyway, so it costs what it did.

Dominance. After x, any completion makes D[i] larger than after y by at most max(0, x's − y's). So x
beats y if C plus n times the sum of these is at most y's C. A label is dropped only for one that is
already kept, so of equal labels one stays.
"""

from noidle.arrays import Ints
from noidle.general.many_machines.sweep.batch import COLUMN_MASK, Batch, sort, sort_key
from noidle.general.many_machines.sweep.layers import BOUND, JOB_MASK, LABEL_BIT, ORIGIN, SIDE_BIT
from noidle.general.many_machines.sweep.shop import BACK, FRONT, Shop, is_due, pick
from noidle.runtime.jit import hot_kernel

_NEVER = 1 << 62
# Rows of `by_job` after those of the machines. Its columns are 2 · (rank by SPT) + side.
_OWN_SUMS, _TRIAL, _RANKS, _JOBS = -4, -3, -2, -1


@hot_kernel
def evaluate_batch(
    shop: Shop, parents: Ints, batch: Batch, count: int, sets: tuple[int, int], upper_bound: int
) -> int:
    """Work out the labels that the batch's origins lead to. Returns how many are kept."""
    unplaced, in_front = sets
    m, work = shop.times.shape[1], batch.by_machine[0]
    for i in range(m):  # work[i, side] is the machine's work in front of the gap at that side
        front = rest = 0
        for job in range(shop.n):
            front += shop.times[job, i] * (in_front >> job & 1)
            rest += shop.times[job, i] * (unplaced >> job & 1)
        work[i, FRONT], work[i, BACK] = front, front + rest
    left = _prepare_trials(shop, unplaced, work, batch.by_job)

    keys, alive = batch.rows[0], 0
    for column in range(count):
        _place(shop, parents, work, batch, column)
        if _try_both_ends(shop, batch, column, unplaced, left, upper_bound):
            cost = batch.values[m, column]
            for i in range(m - 1):
                cost += shop.n * batch.values[i, column]
            keys[alive], batch.rows[1, alive] = cost, column
            alive += 1
    return _drop_dominated(shop.n, batch, alive)


@hot_kernel
def _place(shop: Shop, parents: Ints, work: Ints, batch: Batch, column: int) -> None:
    origin, m = batch.fields[ORIGIN, column], shop.times.shape[1]
    parent, times = parents[origin >> LABEL_BIT], shop.times[origin & JOB_MASK]
    side = origin >> SIDE_BIT & 1  # the job's own times are in `work` only at the front
    for i in range(m - 1):
        demand = work[i, side] - work[i + 1, side] + times[i + 1 - side]
        batch.values[i, column] = max(parent[i], demand)
    batch.values[m - 1, column] = 0
    batch.values[m, column] = parent[m] + work[m - 1, side] + side * times[m - 1]


@hot_kernel
def _prepare_trials(shop: Shop, unplaced: int, work: Ints, by_job: Ints) -> int:
    """The least demands and own sum of the unplaced jobs, for each of them at each end."""
    last, jobs, ranks = shop.times.shape[1] - 1, by_job[_JOBS], by_job[_RANKS]
    left = pick(shop.by_time[last], unplaced, jobs)
    done, total, own_sums = work[last, FRONT], 0, by_job[_OWN_SUMS]
    for rank in range(left):
        ranks[jobs[rank]], time = 2 * rank, shop.times[jobs[rank], last]
        done += time
        total += done
        own_sums[2 * rank + FRONT] = (rank + 1) * time - done + work[last, FRONT]
        own_sums[2 * rank + BACK] = (rank + 1 - left) * time - done + work[last, BACK]
    for trial in range(2 * left):
        own_sums[trial] += total

    order, demands = by_job[_TRIAL], by_job[_TRIAL, shop.n + 1 :]
    for i in range(last):
        pick(shop.by_johnson[i], unplaced, order)
        first, final = work[i, FRONT] - work[i + 1, FRONT], work[i, BACK] - work[i + 1, BACK]
        lead, largest, row = first, -_NEVER, by_job[i]
        # A job that moves to an end shifts the demands of those that it passes.
        for rank in range(left):
            job = order[rank]
            here, there = shop.times[job, i], shop.times[job, i + 1]
            row[ranks[job] + FRONT] = max(first + here, largest + here - there)
            row[ranks[job] + BACK] = max(final + there, largest)
            demands[rank] = lead + here
            lead, largest = lead + here - there, max(largest, lead + here)
        largest = -_NEVER
        for rank in range(left - 1, -1, -1):
            job = order[rank]
            at, shift = ranks[job], shop.times[job, i] - shop.times[job, i + 1]
            row[at + FRONT] = max(row[at + FRONT], largest)
            row[at + BACK] = max(row[at + BACK], largest - shift)
            largest = max(largest, demands[rank])
    return left


@hot_kernel
def _try_both_ends(
    shop: Shop, batch: Batch, column: int, unplaced: int, left: int, upper_bound: int
) -> bool:
    """Set the label's bound and next jobs, and raise it. False if it has no good completion."""
    m, by_job, fields = shop.times.shape[1], batch.by_job, batch.fields
    trials, jobs, own_sums = by_job[_TRIAL], by_job[_JOBS], by_job[_OWN_SUMS]
    for trial in range(2 * left):
        trials[trial] = 0
    for i in range(m - 1):
        delay, demands = batch.values[i, column], by_job[i]
        for trial in range(2 * left):
            trials[trial] += max(delay, demands[trial])

    fields[BOUND, column], lean = 0, 0.0
    for side in (FRONT, BACK):
        least, open_jobs = upper_bound, 0
        for rank in range(left):
            trial = 2 * rank + side
            bound = batch.values[m, column] + shop.n * trials[trial] + own_sums[trial]
            is_good = bound < upper_bound and is_due(shop, unplaced, jobs[rank], side)
            trials[trial] = 0 if is_good else _NEVER
            if is_good:
                least, open_jobs = min(least, bound), open_jobs | 1 << jobs[rank]
                lean += upper_bound - bound if side == FRONT else bound - upper_bound
        if not open_jobs:
            return False
        fields[side, column], fields[BOUND, column] = open_jobs, max(fields[BOUND, column], least)
    fields[FRONT if lean > 0 else BACK, column] = 0

    for i in range(m - 1):
        front, back, demands = _NEVER, _NEVER, by_job[i]
        for rank in range(left):
            front = min(front, demands[2 * rank + FRONT] + trials[2 * rank + FRONT])
            back = min(back, demands[2 * rank + BACK] + trials[2 * rank + BACK])
        batch.values[i, column] = max(batch.values[i, column], front, back)
    return True


@hot_kernel
def _drop_dominated(n: int, batch: Batch, alive: int) -> int:
    """`rows[0]` has C + n · ΣD, which a winner cannot have more of, and `rows[1]` the columns."""
    keys, least = batch.rows[0], _NEVER
    for at in range(alive):
        least = min(least, keys[at])
    for at in range(alive):
        keys[at] = sort_key(keys[at] - least, batch.rows[1, at])
    sort(keys, alive)
    kept = 0
    for rank in range(alive):
        y = keys[rank] & COLUMN_MASK
        for at in range(kept):
            if _beats(n, batch.values, batch.kept[at], y):
                break
        else:
            batch.kept[kept] = y
            kept += 1
    return kept


@hot_kernel
def _beats(n: int, values: Ints, x: int, y: int) -> bool:
    m = len(values) - 1
    lead, i = values[m, y] - values[m, x], 0
    while lead >= 0 and i < m - 1:
        lead -= n * max(values[i, x] - values[i, y], 0)
        i += 1
    return bool(lead >= 0)
