"""Labels: beginnings of orders, extended by one job at a time.

A label is a row of a layer. Of the labels with one set of jobs, only the undominated are kept.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noidle.arrays import Ints
from noidle.general.two_machine.network import SCALE, Network, may_take, rest_from, step
from noidle.runtime.intrinsics import lowest_bit
from noidle.runtime.jit import hot_kernel, kernel

# FREE has a bit per job not yet placed. SLACK is how much sooner than its latest start machine 2
# can still start. ORIGIN is the parent's row · JOB_SLOTS + the last job, or DOMINATED.
FREE, LAG, SLACK, COST, ORIGIN = range(5)
COLUMNS = 5
JOB_SLOTS = 64
DOMINATED = EMPTY = -1

Label = tuple[int, int, int, int, int]


class Parents(NamedTuple):
    network: Network
    after: Ints  # per job, the bit of a job that must come before it, or 0
    position: int  # the one that the children fill
    labels: Ints


class Children(NamedTuple):
    labels: Ints
    slots: NDArray[np.int32]  # rows of `labels`, hashed by FREE with linear probing
    cutoff: int
    least_dropped: Ints  # one number: the least bound of a child that was cut off


@kernel
def survey(parents: Parents, first: int, last: int, lowest: int, shift: int, counts: Ints) -> None:
    """Count the children of these rows by bound, in bins of 2**shift from `lowest` on."""
    for row in range(first, last):
        jobs = _candidates(parents, row)
        while jobs:
            job, jobs = _take_one(jobs)
            if _may_follow(parents, row, job):
                _, bound = _child(parents, row, job)
                counts[min(max(bound - lowest, 0) >> shift, len(counts) - 1)] += 1


@kernel
def extend(parents: Parents, first: int, last: int, children: Children, size: int) -> int:
    """Add the children of these rows to the `size` that there are. Returns the new size."""
    dropped = children.least_dropped[0]
    for row in range(first, last):
        jobs = _candidates(parents, row)
        while jobs:
            job, jobs = _take_one(jobs)
            if _may_follow(parents, row, job):
                child, bound = _child(parents, row, job)
                if bound < children.cutoff and size < len(children.labels):
                    size = _add(parents, children, size, child)
                else:
                    dropped = min(dropped, bound)
    children.least_dropped[0] = dropped
    return size


@hot_kernel
def _candidates(parents: Parents, row: int) -> int:
    return 0 if parents.labels[row, ORIGIN] == DOMINATED else parents.labels[row, FREE]


@hot_kernel
def _take_one(jobs: int) -> tuple[int, int]:
    return lowest_bit(jobs), jobs & (jobs - 1)


@hot_kernel
def _may_follow(parents: Parents, row: int, job: int) -> bool:
    in_turn = not parents.labels[row, FREE] & parents.after[job]
    return in_turn and may_take(parents.network, parents.labels[row, LAG], job)


@hot_kernel
def _child(parents: Parents, row: int, job: int) -> tuple[Label, int]:
    """The label, and a bound on all its completions."""
    network, labels = parents.network, parents.labels
    lag, cost = step(network, parents.position, labels[row, LAG], job)
    slack = max(min(labels[row, SLACK], labels[row, LAG] - network.a[job]), 0)
    cost += labels[row, COST] + SCALE * len(network.a) * (labels[row, SLACK] - slack)
    label = (labels[row, FREE] ^ (1 << job), lag, slack, cost, row * JOB_SLOTS + job)
    return label, cost + rest_from(network, parents.position + 1, lag)


@hot_kernel
def _add(parents: Parents, children: Children, size: int, child: Label) -> int:
    """A label dominates if it is cheaper by all that its extra lag or slack could yet cost."""
    labels, slots = children.labels, children.slots
    n = len(parents.network.a)
    hashed = np.uint64(child[FREE]) * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(32)
    slot = np.int64(hashed) * len(slots) >> 32
    row = size
    while slots[slot] != EMPTY:
        rival = slots[slot]
        if labels[rival, FREE] == child[FREE] and labels[rival, ORIGIN] != DOMINATED:
            # With one set of jobs, lags differ only with idle time, and slacks only without.
            risk = (n - 1 - parents.position) * (labels[rival, LAG] - child[LAG])
            risk = SCALE * (risk + n * (labels[rival, SLACK] - child[SLACK]))
            if labels[rival, COST] + max(risk, 0) <= child[COST]:
                return size
            if child[COST] + max(-risk, 0) <= labels[rival, COST]:
                labels[rival, ORIGIN] = DOMINATED
                row = rival
        slot = slot + 1 if slot + 1 < len(slots) else np.int64(0)
    for column in range(COLUMNS):
        labels[row, column] = child[column]
    if row < size:
        return size
    slots[slot] = row
    return size + 1
