"""Give the next turn to the part with the least bound, until none is below the best order."""

from noidle import bounds, spt
from noidle.arrays import Ints
from noidle.context import Context
from noidle.general.reduction import Reduction
from noidle.general.two_machine.best import Best
from noidle.general.two_machine.effort import Effort
from noidle.general.two_machine.network import Network, new_network
from noidle.general.two_machine.part import Part
from noidle.outcome import Outcome


def search(reduction: Reduction, order: Ints, effort: Effort, context: Context) -> Outcome:
    best, labels = Best(reduction, order, context), 0
    parts = [Part(_whole_network(best), bounds.lower_bound(best.instance), best, effort, context)]
    while True:
        parts = [part for part in parts if part.bound < best.objective]
        parts.sort(key=lambda part: part.bound)
        best.report(parts[0].bound if parts else best.objective)
        if not parts or context.should_stop():
            return best.outcome(labels)
        weakest = parts[0]
        parts[:1] = weakest.advance(held=sum(part.size for part in parts))
        labels += weakest.labels


def _whole_network(best: Best) -> Network:
    network, times = new_network(best.instance), best.instance.times
    if not network.no_idle:
        return network
    # Johnson's order starts machine 2 soonest. After its start, SPT costs least.
    earliest = int(bounds.least_delays(times)[0])
    spare = best.objective - spt.total_completion(times[1, spt.spt_order(times[1])])
    return network._replace(earliest=earliest, latest=spare // best.instance.n)
