"""Moves wait multipliers to roughly the nearest ones that obey the rules in `costs`.

The ascent needs this after each step. No proof depends on it: `exact` enforces the rules itself.
"""

import numpy as np

from noidle.arrays import Floats
from noidle.runtime.jit import kernel

_ROUNDS = 3


class Projection:
    """Dykstra's alternating projections, each call going on from the corrections of the last."""

    def __init__(self, n: int, m: int, no_idle: bool) -> None:
        self._n, self._no_idle = n, no_idle
        self.placed = np.arange(1.0, n).repeat(2)
        self._along, self._across = np.zeros((2, m - 1, 2 * (n - 1)))

    def __call__(self, multipliers: Floats) -> Floats:
        if self._no_idle:
            return _rising(multipliers).clip(0, self._n)
        multipliers = multipliers - self._along - self._across
        for _ in range(_ROUNDS):
            wanted = multipliers + self._along
            multipliers = _rising(wanted)
            self._along = wanted - multipliers
            wanted = multipliers + self._across
            multipliers = _rising(wanted[::-1].T).T[::-1].clip(self.placed, self._n)
            self._across = wanted - multipliers
        return multipliers


def _rising(rows: Floats) -> Floats:
    """The nearest rows that never fall."""
    rows = rows.copy(order="C")
    _pool_violators(rows, np.empty((2, rows.shape[1])))
    return rows


@kernel
def _pool_violators(rows: Floats, pools: Floats) -> None:
    sums, sizes = pools[0], pools[1]
    for row in rows:
        count = 0
        for value in row:
            total, size = value, 1.0
            while count and sums[count - 1] * size > total * sizes[count - 1]:
                count -= 1
                total, size = total + sums[count], size + sizes[count]
            sums[count], sizes[count] = total, size
            count += 1
        at = 0
        for pool in range(count):
            mean = sums[pool] / sizes[pool]
            for _ in range(int(sizes[pool])):
                row[at] = mean
                at += 1
