"""The best order so far, and the instance in the form that the search works on."""

import numpy as np

from noidle.arrays import Ints
from noidle.context import Context
from noidle.general.reduction import Reduction
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.schedule import evaluate


class Best:
    """`instance` has the reduced times, with the jobs numbered from short to long."""

    def __init__(self, reduction: Reduction, order: Ints, context: Context) -> None:
        times = reduction.instance.times
        self._jobs = np.lexsort((times[0], times.sum(axis=0)))
        self.instance = Instance(times[:, self._jobs], reduction.instance.no_idle)
        self._order, self.objective = order, evaluate(reduction.instance, order).objective
        self._restore, self._context, self._bound = reduction.restore, context, 0

    def offer(self, order: Ints) -> None:
        objective = evaluate(self.instance, order).objective
        if objective < self.objective:
            self._order, self.objective = self._jobs[order], objective
            self.report(self._bound)

    def report(self, bound: int) -> None:
        self._bound = bound
        self._context.report(self._restore(self.objective), self._restore(bound))

    def outcome(self, labels: int) -> Outcome:
        """With the bound that was last reported."""
        return Outcome(self._order, self._restore(self._bound), nodes=labels)
