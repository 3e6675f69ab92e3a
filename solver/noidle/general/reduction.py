"""Shrinks the times of an instance without changing which job order is best."""

import numpy as np

from noidle.instance import Instance


class Reduction:
    """The times less the shortest, in units of their greatest common divisor.

    All job orders rank as they did before.
    """

    def __init__(self, instance: Instance) -> None:
        n, m = instance.n, instance.m
        common = int(instance.times.min())
        self._unit = int(np.gcd.reduce(instance.times - common, axis=None)) or 1
        # Whatever the order, position k (from 1) completes (k + m - 1) · common later.
        self._fixed_cost = common * (n * (n + 1) // 2 + n * (m - 1))
        self.instance = Instance((instance.times - common) // self._unit, instance.no_idle)

    def restore(self, objective: int) -> int:
        """An objective or bound of the reduced instance, as one of the original."""
        return self._fixed_cost + self._unit * objective
