"""An algorithm of one's own: start from SPT, and swap two jobs for as long as that helps."""

from itertools import combinations

import noidle


def solve(instance: noidle.Instance, reach: int = 1) -> list[int]:
    """`reach` is how many places apart the two jobs of a swap may be."""
    order = sorted(range(instance.n), key=lambda job: instance.times[:, job].sum())
    best = noidle.evaluate(instance, order).objective
    improved = True
    while improved:
        improved = False
        for first, second in combinations(range(instance.n), 2):
            if second - first <= reach:
                trial = order.copy()
                trial[first], trial[second] = order[second], order[first]
                if (objective := noidle.evaluate(instance, trial).objective) < best:
                    order, best, improved = trial, objective, True
    return order
