"""The smallest times that pose the same problem, for a solver that works in floating point."""

import math

import numpy as np

from noidle.instance import Instance

LARGEST_TRUSTED_TIME = 10**6
_BOUND_SLACK = 0.05  # with HiGHS's absolute gap of 0.9, still less than one unit


class Scaling:
    """The instance's times less the shortest, in units of their greatest common divisor.

    If that leaves them above the trusted range they are rounded too, and `exact` is false.
    """

    def __init__(self, instance: Instance) -> None:
        n, m = instance.n, instance.m
        common = int(instance.times.min())
        self._unit = int(np.gcd.reduce(instance.times - common, axis=None)) or 1
        # Whatever the order, position k (from 1) completes (k + m - 1) · common later.
        self._fixed_cost = common * (n * (n + 1) // 2 + n * (m - 1))
        times = (instance.times - common) // self._unit
        coarseness = max(math.ceil(times.max() / LARGEST_TRUSTED_TIME), 1)
        self.exact = coarseness == 1
        self.times = times // coarseness

    def lower_bound(self, scaled_bound: float) -> int:
        """What HiGHS's bound for the scaled times proves about the instance."""
        if not (self.exact and math.isfinite(scaled_bound)):
            return 0
        return self._fixed_cost + self._unit * math.ceil(scaled_bound - _BOUND_SLACK)
