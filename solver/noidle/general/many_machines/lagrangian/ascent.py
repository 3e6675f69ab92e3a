"""Improves the multipliers by gradient steps with momentum. No proof depends on this."""

import math

import numpy as np

from noidle import bounds
from noidle.arrays import Floats, Ints
from noidle.general.many_machines.lagrangian.costs import Numbers, new_gap
from noidle.general.many_machines.lagrangian.smooth import Shortlists, expect, weigh
from noidle.general.many_machines.lagrangian.wait_multipliers import Projection
from noidle.instance import Instance

_MULTIPLIER_STEP, _PRICE_STEP, _MOMENTUM = 0.3, 0.5, 0.95


class Ascent:
    """Each position considers only the `width` jobs that look cheapest there."""

    def __init__(self, instance: Instance, width: int) -> None:
        n, m = instance.n, instance.m
        times = instance.times - instance.times.min()
        self._unit = float(max(times.sum(axis=0).max(), 1))  # so that all gains are within ±1
        self._times = (times / self._unit).astype(np.float32)
        self._spread = max(math.sqrt(self._times.var(axis=1).mean()), 1e-6)
        self._gap = new_gap(self._times, instance.no_idle)
        self._project = Projection(n, m, instance.no_idle)
        self._jobs = np.tile(np.arange(width), (n, 1))
        self._chances = np.empty((n - 1, width**2), dtype=np.float32)
        self.multipliers, self._prices = self._beginning(instance)
        self._ahead = self.multipliers, self._prices

    @property
    def prices(self) -> Floats:
        return self._unit * self._prices

    def step(self, temperature: float, stride: float) -> None:
        """The temperature is in standard deviations of the times; a full stride is 1."""
        temperature *= self._spread
        multipliers, prices = self._ahead
        uses, slopes = self._slopes(multipliers, prices, temperature)
        counts = np.bincount(self._jobs.ravel(), uses.ravel(), len(prices))
        # The bound's curvature is about spread² / temperature in a multiplier.
        reach = stride * temperature
        moved = self._project(multipliers + _MULTIPLIER_STEP * reach / self._spread**2 * slopes)
        prices = prices - _PRICE_STEP * reach * np.log(counts.clip(0.05, 20))
        prices -= prices.mean()
        self._ahead = (
            moved + _MOMENTUM * (moved - self.multipliers),
            prices + _MOMENTUM * (prices - self._prices),
        )
        self.multipliers, self._prices = moved, prices

    def _beginning(self, instance: Instance) -> tuple[Floats, Floats]:
        """Marks that stand for a blend of machines, and the prices at which SPT is best for it."""
        n, times, placed = instance.n, self._times.astype(np.float64), self._project.placed
        if instance.no_idle:
            # A pair's delay is decided early if the second machine has more work, and late if less.
            rises, blend = np.diff(times, axis=0), times[-1]
            lean = np.tanh(2 * rises.sum(axis=1, keepdims=True) / (self._spread * math.sqrt(n)))
            multipliers = (1 - abs(lean)) * placed + n * lean.clip(0)
            offsets = (multipliers.mean(axis=1) - n) @ rises
        else:
            shares = bounds.machine_shares(instance.times)
            multipliers = placed + np.outer(1 - shares[:-1].cumsum(), n - placed)
            blend, offsets = shares @ times, 0
        return multipliers, np.minimum.outer(blend, blend).sum(axis=0) + offsets

    def _slopes(
        self, multipliers: Floats, prices: Floats, temperature: float
    ) -> tuple[Floats, Floats]:
        (m, n), width = self._times.shape, self._jobs.shape[1]
        by_gap = (multipliers - self._project.placed).reshape(m - 1, n - 1, 2).transpose(1, 0, 2)
        by_gap = np.ascontiguousarray(by_gap, dtype=np.float32)
        if width < n:
            self._jobs = self._shortlists(by_gap, prices)
        entering = np.arange(n, 0, -1)[:, None] * self._times[0, self._jobs] - prices[self._jobs]
        rows = np.ones((3, width), dtype=np.float32)
        shortlists = Shortlists(self._jobs, entering.astype(np.float32), self._chances, rows)
        weigh(self._gap, by_gap, shortlists, temperature)
        rows[0] = np.exp((shortlists.entering[0].min() - shortlists.entering[0]) / temperature)
        uses, slopes = np.empty((n, width)), np.zeros(multipliers.shape)
        expect(self._gap, by_gap, shortlists, uses, slopes)
        return uses, slopes

    def _shortlists(self, by_gap: Numbers, prices: Floats) -> Ints:
        """The cheapest jobs for each position, if every gap took the middle of its multipliers."""
        (m, n), width = self._times.shape, self._jobs.shape[1]
        middle, weights = (by_gap[..., 0] + by_gap[..., 1]) / 2, np.zeros((n, m), dtype=np.float32)
        weights[:, 0] = np.arange(n, 0, -1)
        weights[:-1, 1:] += middle
        weights[1:, :-1] -= middle
        costs = np.einsum("ki,ij->kj", weights, self._times)  # `@` would start threads
        costs -= prices.astype(np.float32)
        return np.ascontiguousarray(costs.argpartition(width)[:, :width])
