"""What the two guides, the formulas that score partial orders, have in common.

Both treat the rest of the order as if on one machine, where a job's *size* is a weighted sum of its
times. There the smallest jobs go first, and one that is placed before its turn is *early*. A job is
*hard* to place if its times jump from one machine to the next.
"""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Protocol

import numpy as np

from noidle.arrays import Floats, Ints
from noidle.bounds import least_delays
from noidle.general.heuristic.beam.arithmetic import blend, mean, ranks
from noidle.general.heuristic.beam.state import Weights
from noidle.general.simd import Singles
from noidle.instance import Instance

_FEW_MACHINES, _MANY_MACHINES = 5, 20
_MOST_ROUNDS = 12
_WORK_OF_ALL_ROUNDS = 5_000_000  # in array elements
_SORT_COST = 15
_MOST_JOBS_FOR_JOHNSON = 5000  # past that, his rule adds little to the surplus and takes long

# By name: the value for few machines, that for many, and how far a search for better ones strays.
# The values were fitted to random instances; docs/heuristic.md says which.
Constants = Mapping[str, tuple[float, float, float]]
Settings = dict[str, float]


class Guide(Protocol):
    jobs: Singles  # a row per job: its times, its hardness, its size and the rank of that
    queue: Ints  # the job that is expected at each level
    twin: Ints
    positions: Ints  # the position that each level fills
    root: Singles  # the row of the empty order

    def weights(self, levels: Ints) -> Weights: ...


def usual_settings(constants: Constants, m: int) -> Settings:
    many = min(max((m - _FEW_MACHINES) / (_MANY_MACHINES - _FEW_MACHINES), 0), 1)
    return {
        name: low + math.sqrt(many) * (high - low) for name, (low, high, _) in constants.items()
    }


class Times:
    """An instance's times less the shortest, which every order pays alike."""

    def __init__(self, instance: Instance) -> None:
        self.n, self.m = n, m = instance.n, instance.m
        self._exact, self._shortest = instance.times, int(instance.times.min())
        self.by_machine = (instance.times - self._shortest).astype(np.float32, order="C")
        self.by_job = self.by_machine.T.copy()
        means = blend(np.full(n, 1 / n), self.by_job)
        off = self.by_machine - means.astype(np.float32)[:, None]
        self.mean = mean(means)
        self.spread = math.sqrt(mean(blend(np.full(m, 1 / m), off * off))) or 1.0
        self.jumps = np.square(np.diff(off, axis=0))  # from each machine to the next
        self.surplus = -np.diff(instance.times.sum(axis=1))  # of each one's work over the next's
        digests = blend(1 / (np.arange(m) + math.pi), self.by_machine)
        self._digests = None if np.diff(np.sort(digests)).all() else digests
        self.rounds = min(_MOST_ROUNDS, _WORK_OF_ALL_ROUNDS // (n * (m + _SORT_COST)))

    @cached_property
    def least_delays(self) -> Ints:
        """Without idle time, between the starts of each two machines, whatever the order."""
        if self.n > _MOST_JOBS_FOR_JOHNSON:
            least: Ints = np.maximum(self.surplus, 0)
            return least
        return least_delays(self._exact) - self._shortest

    def delays(self, order: Ints) -> Ints:
        """The same for this order."""
        times = self._exact[:, order]
        delays: Ints = (times[1:] - np.diff(times, axis=0).cumsum(axis=1)).max(axis=1)
        return delays - self._shortest

    def twins(self, queue: Ints) -> Ints:
        """`Pool.twin`."""
        twin = np.full(self.n, -1, np.int64)
        if self._digests is not None:
            jobs = queue[np.argsort(self._digests[queue], kind="stable")]
            same = np.diff(self._digests[jobs]) == 0
            twin[jobs[1:][same]] = jobs[:-1][same]
        return twin

    def loads(self, weights: Floats) -> Floats:
        """Each machine's mean completion time if it were alone, with the jobs in order of size."""
        order = np.argsort(blend(weights, self.by_machine), kind="stable")
        return blend(1 - ranks(order) / self.n, self.by_job)

    def described(self, weights: Floats, jump_weights: Floats) -> tuple[Singles, Ints, Floats]:
        """The rows of `Guide.jobs`, the jobs by size, and their sizes in that order.

        A job is hard to place if its times jump from one machine to the next.
        """
        sizes = blend(weights, self.by_machine)
        hardness = blend(jump_weights / (2 * self.spread), self.jumps)
        order = np.argsort(sizes, kind="stable")
        jobs = np.empty((self.n, self.m + 3), np.float32)
        jobs[:, : self.m] = self.by_job
        jobs[:, self.m :].T[:] = hardness - mean(hardness), sizes, ranks(order)
        return jobs, order, sizes[order]


def earliness(factor: Floats | float, from_rank: Floats, sizes: Floats) -> Singles:
    """`Weights.earliness`. An early job delays each smaller one by the difference in size."""
    rows = np.empty((len(from_rank), 3), np.float32)
    rows[:, 0] = factor / 2
    rows[:, 1] = sizes[np.minimum(np.maximum(from_rank, 0), len(sizes) - 1).astype(np.int64)]
    rows[:, 2] = from_rank
    return rows
