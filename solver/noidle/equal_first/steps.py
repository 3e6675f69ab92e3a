"""The thesis's problem as a walk over levels, the form in which all its methods work.

Job j is a step of d_j = b_j − a. The level after a job is how long the next one waits for
machine 2. Levels stay at 0 or above, the last one excepted, and ΣCj is `base_cost` plus the
*cost* of the walk: the sum of the levels after each job. An optimal walk touches level 0.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from noidle.arrays import Ints
from noidle.instance import Instance


def steps_of(instance: Instance) -> Ints:
    return instance.b - instance.a


def base_cost(instance: Instance) -> int:
    return instance.a * instance.n * (instance.n + 3) // 2


def cost_of(walk: Ints) -> int:
    """The cost of these steps in this order, from the lowest start that they allow."""
    landings = walk.cumsum()
    return int(landings.sum()) - len(walk) * int(landings[:-1].min(initial=0))


def spliced(path: Ints, cycles: Iterable[tuple[Ints, int]]) -> Ints:
    """Run each cycle of steps so many times, from its lowest level, at the path's lowest."""
    cut = _lowest_start(path)
    loops = [np.tile(np.roll(cycle, -_lowest_start(cycle)), times) for cycle, times in cycles]
    return np.concatenate([path[:cut], *loops, path[cut:]])


def _lowest_start(steps: Ints) -> int:
    return int((steps.cumsum() - steps).argmin()) if len(steps) else 0


@dataclass(frozen=True)
class Types:
    """Jobs with equal steps, as one type with a count. A walk lists types by their index."""

    steps: Ints  # ascending
    counts: Ints
    jobs: Ints  # the caller's jobs, type by type

    def order_for(self, walk: Ints) -> Ints:
        """The jobs of a walk, which may give any numbers from 0 up that sort as its types do."""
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
