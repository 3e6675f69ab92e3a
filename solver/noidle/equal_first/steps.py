"""The thesis's problem as a walk over levels, the form in which all its methods work.

Job j is a step of d_j = b_j − a. The level after a job is how long the next one waits for
machine 2. Levels stay at 0 or above, the last one excepted, and ΣCj is `base_cost` plus the
*cost* of the walk: the sum of the levels after each job. An optimal walk touches level 0.
"""

from dataclasses import dataclass

import numpy as np

from noidle.arrays import Ints
from noidle.instance import Instance


def steps_of(instance: Instance) -> Ints:
    return instance.b - instance.a


def base_cost(instance: Instance) -> int:
    return instance.a * instance.n * (instance.n + 3) // 2


@dataclass(frozen=True)
class Types:
    """Jobs with equal steps, as one type with a count. A walk lists types by their index."""

    steps: Ints  # ascending
    counts: Ints
    jobs: Ints  # the caller's jobs, type by type

    def order_for(self, walk: Ints) -> Ints:
        order = np.empty_like(self.jobs)
        order[_stable_argsort(walk)] = self.jobs
        return order


def types_of(instance: Instance) -> Types:
    steps = steps_of(instance)
    jobs = _stable_argsort(steps - steps.min())
    ascending = steps[jobs]
    changes = np.ones(instance.n + 1, dtype=np.bool_)
    np.not_equal(ascending[1:], ascending[:-1], out=changes[1:-1])
    edges = changes.nonzero()[0]
    return Types(ascending[edges[:-1]], edges[1:] - edges[:-1], jobs)


def _stable_argsort(values: Ints) -> Ints:
    # NumPy sorts 16-bit integers in linear time.
    return (values.astype(np.uint16) if values.max() < 2**16 else values).argsort(kind="stable")
