"""Give the next turn to the part with the least bound, until none is below the best order."""

import numpy as np

from noidle import bounds, spt
from noidle.arrays import Ints
from noidle.context import Context
from noidle.general.reduction import Reduction
from noidle.general.two_machine.network import Network, new_network
from noidle.general.two_machine.part import Effort, Part
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.schedule import evaluate


class Search:
    """It works in the reduced times, with the jobs numbered from short to long."""

    def __init__(self, reduction: Reduction, order: Ints, context: Context) -> None:
        times = reduction.instance.times
        self._jobs = np.lexsort((times[0], times.sum(axis=0)))
        self._instance = Instance(times[:, self._jobs], reduction.instance.no_idle)
        self._restore, self._context = reduction.restore, context
        self._order, self.objective = order, evaluate(reduction.instance, order).objective
        self._bound = bounds.lower_bound(self._instance)

    def offer(self, order: Ints) -> None:
        objective = evaluate(self._instance, order).objective
        if objective < self.objective:
            self._order, self.objective = self._jobs[order], objective
            self._report()

    def run(self, effort: Effort) -> Outcome:
        parts, labels = [Part(self._whole_network(), self._bound, effort, self._context)], 0
        while True:
            parts = [part for part in parts if part.bound < self.objective]
            parts.sort(key=lambda part: part.bound)
            self._bound = parts[0].bound if parts else self.objective
            self._report()
            if not parts or self._context.should_stop():
                return Outcome(self._order, self._restore(self._bound), nodes=labels)
            weakest = parts[0]
            labels -= weakest.labels
            parts[:1] = weakest.advance(self, held=sum(part.size for part in parts))
            labels += weakest.labels

    def _whole_network(self) -> Network:
        network, times = new_network(self._instance), self._instance.times
        if not network.no_idle:
            return network
        # Johnson's order starts machine 2 soonest. After its start, SPT costs least.
        earliest = int(bounds.least_delays(times)[0])
        spare = self.objective - spt.total_completion(np.sort(times[1]))
        return network._replace(earliest=earliest, latest=spare // self._instance.n)

    def _report(self) -> None:
        self._context.report(self._restore(self.objective), self._restore(self._bound))
