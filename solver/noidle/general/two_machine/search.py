"""The outer loop: works on the subproblem with the least bound, until the gap is closed."""

import numpy as np

from noidle import bounds, spt
from noidle.arrays import Ints
from noidle.context import Context
from noidle.general.incumbent import Incumbent
from noidle.general.reduction import Reduction
from noidle.general.two_machine.effort import Effort
from noidle.general.two_machine.network import Network, new_network
from noidle.general.two_machine.start_time_subproblem import Subproblem
from noidle.instance import Instance
from noidle.outcome import Outcome


def search(reduction: Reduction, order: Ints, effort: Effort, context: Context) -> Outcome:
    """Improve and prove `order`, on the reduced times, with jobs renumbered from short to long."""
    times = reduction.instance.times
    jobs = np.lexsort((times[0], times.sum(axis=0)))
    instance = Instance(times[:, jobs], reduction.instance.no_idle)
    bound, labels = bounds.lower_bound(instance), 0
    best = Incumbent(instance, context, jobs.argsort()[order], bound, restore=reduction.restore)
    unsolved = [Subproblem(_whole_network(best), bound, best, effort, context)]
    while True:
        unsolved = [each for each in unsolved if each.bound < best.objective]
        unsolved.sort(key=lambda each: each.bound)
        best.raise_bound(unsolved[0].bound if unsolved else best.objective)
        if not best.goes_on():
            return Outcome(jobs[best.order], reduction.restore(best.bound), nodes=labels)
        weakest = unsolved[0]
        unsolved[:1] = weakest.advance(held=sum(each.size for each in unsolved))
        labels += weakest.labels


def _whole_network(best: Incumbent) -> Network:
    network, times = new_network(best.instance), best.instance.times
    if not network.no_idle:
        return network
    # Johnson's order starts machine 2 soonest. After its start, SPT costs least.
    earliest = int(bounds.least_delays(times)[0])
    spare = best.objective - spt.total_completion(times[1, spt.spt_order(times[1])])
    return network._replace(earliest=earliest, latest=spare // best.instance.n)
