"""Predicts the work and the memory of a pass, so that its width can be fitted to the budget.

The figures were measured on one processor, with a microsecond as the unit. They define that unit.
"""

import numpy as np

from noidle.general.heuristic.beam.state import SIMD_WIDTH, bytes_per_node, whole_vectors
from noidle.instance import Instance

_HEADROOM = 1.5  # in width, for a pass that goes faster than planned
_LONGEST_LEVEL = 40_000  # in work; limits and Ctrl-C are only seen between levels
_MOST_BYTES = 400_000_000
_BYTES_PER_OPERATION, _BYTES_PER_JOB = 64, 160  # whatever the width


def bytes_of_guides(instance: Instance) -> int:
    return instance.n * (_BYTES_PER_OPERATION * instance.m + _BYTES_PER_JOB)


class Costs:
    per_slice = 120

    def __init__(self, instance: Instance, slots: int) -> None:
        n, m = self._n, self._m = instance.n, instance.m
        self.slots = slots = min(whole_vectors(slots), n)
        # The nodes differ in a few jobs, whose slots stay in use.
        words = -(-np.minimum(np.arange(n, 0, -1) + 4, slots) // SIMD_WIDTH)
        per_time = 0.0016 if instance.no_idle else 0.0058
        per_node = 0.11 + 0.006 * m + words * (0.004 + per_time * m)
        self._to_go = np.append(per_node[::-1].cumsum()[::-1], 0)
        self._per_level = 0.5 + 0.035 * m + 0.0001 * m * slots
        self._bytes = bytes_per_node(n, m, slots)
        by_time, by_need = int(_LONGEST_LEVEL / per_node[0]), 1 << min(n + 2, 20)
        self.widest = max(min(_MOST_BYTES // self._bytes, by_time, by_need), 1)

    def work(self, width: int, first: int = 0, end: int | None = None) -> float:
        """Of the levels from `first` to `end`."""
        end = self._n if end is None else end
        return (
            width * float(self._to_go[first] - self._to_go[end]) + (end - first) * self._per_level
        )

    def width_for(self, work: float, first: int = 0) -> int:
        """At which the levels from `first` on take this work; at least 1."""
        return max(int((work - self.work(0, first)) / self._to_go[first]), 1)

    def guide(self, rounds: int) -> float:
        """The work to make a guide, and to evaluate the order."""
        return 200 + 8 * self._m + (rounds + 3) * (30 + self._n * (0.06 + 0.002 * self._m))

    def room(self, width: int) -> int:
        return min(int(_HEADROOM * width), self.widest)

    def bytes(self, width: int) -> int:
        return self.room(width) * self._bytes
