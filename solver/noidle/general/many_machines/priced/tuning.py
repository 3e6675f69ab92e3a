"""Climb the smoothed bound with momentum while it cools, then prove where the climb ends."""

import math

import numpy as np

from noidle.arrays import Floats, Ints
from noidle.general.many_machines.priced.costs import Numbers, new_gap
from noidle.general.many_machines.priced.exact import PricedBound, finest_shift, proved_bound
from noidle.general.many_machines.priced.marks import Projection
from noidle.general.many_machines.priced.smooth import Lattice, expect, weigh
from noidle.general.many_machines.share import Share
from noidle.instance import Instance

# Past these, a single step could hold up a limit.
_MOST_JOBS, _MOST_MACHINES = 1000, 100
_MOST_WORK_PER_ROUND = 200_000
# Measured work for one machine and one pair of jobs in a gap, and for one machine in a gap.
_WORK_TO_PROVE, _WORK_TO_TUNE, _WORK_PER_MARK = 0.0005, 0.0008, 0.25
_WORK_PER_ROUND = 100
_FEWEST_ROUNDS, _ENOUGH_ROUNDS, _ROUNDS_PER_JOB = 30, 300, 10
_NARROWEST = 16
# Temperatures are in standard deviations of the times.
_HOT, _COLD = 3.5, 0.17
_MARK_STEP, _PRICE_STEP, _MOMENTUM = 0.3, 0.5, 0.9
_HOT_PER_JOB = 0.03


def could_be_priced(instance: Instance) -> bool:
    is_in_range = 2 <= instance.n <= _MOST_JOBS and 2 <= instance.m <= _MOST_MACHINES
    return is_in_range and finest_shift(instance) >= 0


def priced_bound(instance: Instance, share: Share) -> PricedBound | None:
    """None if the instance is too large for the share or the memory, or the context stops it."""
    if not could_be_priced(instance):
        return None
    n, m = instance.n, instance.m
    for_proof = _WORK_TO_PROVE * n**3 * m
    work = share.size - for_proof
    width = _widest(instance, min(work / _ENOUGH_ROUNDS, _MOST_WORK_PER_ROUND))
    if work < _FEWEST_ROUNDS * _work_per_round(instance, width):
        return None
    if not share.context.affords(4 * n * width**2 + 64 * n * n + 256 * n * m + 8192 * m):
        return None

    climb, rounds = _Climb(instance, width), _ROUNDS_PER_JOB * n
    for_tuning = 1 - for_proof / share.size
    for done in range(rounds):
        progress = max(done / rounds, share.used / for_tuning)
        if progress >= 1 or share.context.should_stop():
            break
        climb.step(max(_HOT, _HOT_PER_JOB * n) ** (1 - progress) * _COLD**progress)
        share.spend(_work_per_round(instance, width))
    return proved_bound(instance, climb.marks, climb.unit * climb.prices, share.context)


def _work_per_round(instance: Instance, width: int) -> float:
    return _WORK_PER_ROUND + instance.times.size * (_WORK_PER_MARK + _WORK_TO_TUNE * width**2)


def _widest(instance: Instance, work: float) -> int:
    """How many jobs a position's shortlist can have, if a round may take this work."""
    spare = max(work - _work_per_round(instance, 0), 0)
    width = int(math.sqrt(spare / (_WORK_TO_TUNE * instance.times.size)))
    return (
        instance.n if width >= instance.n else min(max(width - width % 8, _NARROWEST), instance.n)
    )


class _Climb:
    def __init__(self, instance: Instance, width: int) -> None:
        n, m = instance.n, instance.m
        times = instance.times - instance.times.min()
        self.unit = float(max(times.sum(axis=0).max(), 1))  # so that all gains are within ±1
        self._times = (times / self.unit).astype(np.float32)
        self._spread = max(math.sqrt(self._times.var(axis=1).mean()), 1e-6)
        self._gap = new_gap(self._times, instance.no_idle)
        self._project = Projection(n, m, instance.no_idle)
        self._width = width
        self._chances = np.empty((n - 1, width**2), dtype=np.float32)

        # It begins with the mean of the machines, and the prices at which SPT is best for that.
        placed = self._project.placed
        self.marks: Floats = placed + np.outer(1 - np.arange(1, m) / m, n - placed)
        mean = self._times.mean(axis=0, dtype=np.float64)
        self.prices: Floats = np.minimum.outer(mean, mean).sum(axis=0)
        self._ahead = self.marks, self.prices

    def step(self, temperature: float) -> None:
        temperature *= self._spread
        marks, prices = self._ahead
        uses, slopes = self._slopes(marks, prices, temperature)
        # The bound's curvature is about spread² / temperature in a mark.
        marks = self._project(marks + _MARK_STEP * temperature / self._spread**2 * slopes)
        prices = prices - _PRICE_STEP * temperature * np.log(uses.clip(0.05, 20))
        prices -= prices.mean()
        self._ahead = (
            marks + _MOMENTUM * (marks - self.marks),
            prices + _MOMENTUM * (prices - self.prices),
        )
        self.marks, self.prices = marks, prices

    def _slopes(self, marks: Floats, prices: Floats, temperature: float) -> tuple[Floats, Floats]:
        m, n = self._times.shape
        by_gap = (marks - self._project.placed).reshape(m - 1, n - 1, 2).transpose(1, 0, 2)
        by_gap = np.ascontiguousarray(by_gap, dtype=np.float32)
        entering = (np.outer(np.arange(n, 0, -1), self._times[0]) - prices).astype(np.float32)
        jobs = self._shortlists(by_gap, entering)
        rows = np.ones((3, self._width), dtype=np.float32)
        lattice = Lattice(jobs, np.take_along_axis(entering, jobs, axis=1), self._chances, rows)
        weigh(self._gap, by_gap, lattice, temperature)
        rows[0] = np.exp((lattice.entering[0].min() - lattice.entering[0]) / temperature)
        uses, slopes = np.zeros(n), np.zeros(marks.shape)
        expect(self._gap, by_gap, lattice, uses, slopes)
        return uses, slopes

    def _shortlists(self, by_gap: Numbers, entering: Numbers) -> Ints:
        """The cheapest jobs for each position, if every gap took the middle of its marks."""
        n = len(entering)
        if self._width == n:
            return np.tile(np.arange(n), (n, 1))
        middle, costs = by_gap.mean(axis=2), entering.copy()
        costs[:-1] += np.einsum("ki,ij->kj", middle, self._times[1:])  # `@` would start threads
        costs[1:] -= np.einsum("ki,ij->kj", middle, self._times[:-1])
        return np.ascontiguousarray(costs.argpartition(self._width)[:, : self._width])
