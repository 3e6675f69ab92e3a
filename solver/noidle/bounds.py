"""A quick lower bound and a quick first order, for any instance.

Both speak of permutation schedules. docs/many-machines.md derives the bound.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from noidle import checks, spt
from noidle.arrays import Floats, Ints
from noidle.instance import MAX_OBJECTIVE, Instance
from noidle.schedule import evaluate

_MOST_ROUNDS = 40
_WORK = 6_000_000  # array elements that a call may pass over, beyond what one round needs
_SORT_COST = 15  # in passes over an array
_FINEST_WEIGHT = 1 << 16


def lower_bound(instance: Instance) -> int:
    """A quick lower bound: no job order, used on all machines, has a smaller objective.

    Parameters
    ----------
    instance : Instance
        Any flowshop, with or without idle time.

    Returns
    -------
    int

    Raises
    ------
    InputError
        If `instance` is not an `Instance`.

    Examples
    --------
    >>> import noidle
    >>> noidle.lower_bound(noidle.Instance.equal_first(4, [6, 1, 3]))
    34
    """
    checks.of_type("instance", instance, Instance)
    times, n = instance.times, instance.n
    if not instance.no_idle or instance.m == 1:
        return _blended_bound(times, times[:-1])[0]
    delays = least_delays(times)[:, None]
    work = times.sum(axis=1, keepdims=True)
    start_by_last_job = np.maximum(work[:-1] - work[1:] + times[1:], delays).sum(axis=0)
    by_last_job = n * start_by_last_job + spt.totals_by_last_job(times[-1], np.argsort(times[-1]))
    return max(int(by_last_job.min()), _blended_bound(times, np.maximum(times[:-1], delays))[0])


def machine_shares(times: Ints) -> Floats:
    """How much each machine counts in the bound with idle time. The shares sum to 1."""
    return _blended_bound(times, times[:-1])[1]


def first_order(instance: Instance) -> Ints:
    """A quick job order to start from: the best that a few sorting rules give.

    Parameters
    ----------
    instance : Instance
        Any flowshop, with or without idle time.

    Returns
    -------
    numpy.ndarray
        The jobs, numbered from 0.

    Raises
    ------
    InputError
        If `instance` is not an `Instance`.

    Examples
    --------
    >>> import noidle
    >>> noidle.first_order(noidle.Instance.equal_first(4, [6, 1, 3])).tolist()
    [0, 2, 1]
    """
    checks.of_type("instance", instance, Instance)
    orders = _sorted_orders(instance)
    count = _WORK // (instance.n * (3 * instance.m + _SORT_COST))
    tried = [order for _, order in zip(range(max(count, 1)), orders, strict=False)]
    if len(tried) == 1:
        return tried[0]
    return min(tried, key=lambda order: evaluate(instance, order).objective)


def _sorted_orders(instance: Instance) -> Iterator[Ints]:
    times, m = instance.times, instance.m
    yield spt.spt_order(times.sum(axis=0))
    if m == 1:
        return
    early, late = np.arange(m - 1, -1, -1.0) @ times, np.arange(float(m)) @ times
    for share in (0.0, 1.0, 0.25, 0.75):
        yield np.argsort(share * early + (1 - share) * late, kind="stable")
    yield johnson_order(early, late)
    yield np.argsort(early - late, kind="stable")


def johnson_order(first: np.ndarray, second: np.ndarray) -> Ints:
    """The order in which the second of two machines can start soonest and never pause."""
    return np.argsort(np.where(first < second, first - first.max() - 1, second.max() - second))


def least_delays(times: Ints) -> Ints:
    """Per machine but the first, how long after its predecessor it starts at the least."""
    work: Ints = times.sum(axis=1)
    if times.size * _SORT_COST > 5 * _WORK:
        shortest: Ints = times.min(axis=1)
        return np.maximum(shortest[:-1], work[:-1] - work[1:] + shortest[1:])
    delays = np.empty(len(times) - 1, dtype=np.int64)
    for machine in range(len(delays)):
        pair = times[machine : machine + 2]
        first, second = pair[:, johnson_order(*pair)]
        delays[machine] = ((first - second).cumsum() + second).max()
    return delays


def _blended_bound(times: Ints, lags: Ints) -> tuple[int, Floats]:
    """The best weighted mean of one-machine bounds that a short ascent finds, and its last weights.

    Machine i + 1 starts at least `lags[i, j]` after machine i if job j is first. Any order costs
    at least n · start + ΣCj on machine i alone + the work on later machines, for each i. A mean of
    these with one order for all is again a one-machine problem, which SPT solves.
    """
    m, n = times.shape
    starts = np.zeros_like(times)
    np.cumsum(lags, axis=0, out=starts[1:])
    work = times.sum(axis=1)
    later_work = work.sum() - work.cumsum()
    scale = min(_FINEST_WEIGHT, 2 * MAX_OBJECTIVE // max(n * int(work.sum()), 1))

    def blend(weights: Ints) -> tuple[int, Ints]:
        used = np.flatnonzero(weights)
        rows = used if len(used) < m else slice(None)
        blended = weights[rows] @ times[rows]
        order = np.argsort(blended)
        totals = n * (weights[rows] @ starts[rows]) + spt.totals_by_first_job(blended, order)
        total = int(totals.min()) + int(weights @ later_work)
        return -(-total // int(weights.sum())), spt.with_first(order, int(totals.argmin()))

    rounds = min(_MOST_ROUNDS, 6 * m, _WORK // (n * (3 * m + _SORT_COST)) + 1) if m > 1 else 0
    busiest = {int(work.argmax())} | ({0, m - 1} if rounds > 1 else set())
    best = max(blend((np.arange(m) == machine).astype(np.int64))[0] for machine in busiest)
    shares = np.full(m, 1 / m)
    for done in range(rounds):
        weights = (shares * scale).astype(np.int64)
        if not weights.any():
            break
        bound, order = blend(weights)
        best = max(best, bound)
        # Weight moves to the machines on which this order does worst.
        alone = n * starts[:, order[0]] + times[:, order] @ np.arange(n, 0, -1) + later_work
        excess = (alone - alone.max()) / max(int(np.ptp(alone)), 1)
        shares *= np.exp(2 * 0.88**done * excess)
        shares /= shares.sum()
    return best, shares
