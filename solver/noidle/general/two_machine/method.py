"""Branch on when machine 2 starts, and give each part ever more effort until it is closed."""

import heapq
from dataclasses import dataclass, field, replace

import numpy as np

from noidle import bounds, spt
from noidle.arrays import Ints
from noidle.context import Context
from noidle.general import heuristic
from noidle.general.reduction import Reduction
from noidle.general.two_machine.network import new_network
from noidle.general.two_machine.prices import first_prices, improve_prices
from noidle.general.two_machine.sweep import WIDEST, sweep, whole_bound
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.result import Status
from noidle.schedule import evaluate

MAX_JOBS = 63  # a set of jobs is one 64-bit integer
_FIRST_WIDTH, _WIDENING = 256, 4
_FIRST_ROUNDS, _MOST_ROUNDS = 20, 400
_FEWEST_CELLS, _MOST_CELLS = 2048, 1 << 16
_SPLIT_SHARE = 4  # a part is halved while its range accounts for over 1/4 of its gap


@dataclass(frozen=True, order=True)
class _Part:
    """The orders in which machine 2 starts within `starts`; with idle time, all orders."""

    width: int
    bound: int
    starts: tuple[int, int]
    prices: Ints = field(compare=False)


def misfit(instance: Instance) -> str | None:
    if instance.m != 2:
        return f"it is for two machines, and this instance has {instance.m}"
    if instance.n > MAX_JOBS:
        return f"it takes at most {MAX_JOBS} jobs, and this instance has {instance.n:,}"
    return None


def run(instance: Instance, context: Context) -> Outcome:
    return _Search(Reduction(instance), context).run()


class _Search:
    def __init__(self, reduction: Reduction, context: Context) -> None:
        self._instance = instance = reduction.instance
        self._restore, self._context = reduction.restore, context
        # Its share would show in the progress in reduced times, so it gets a context of its own.
        self._order = heuristic.improve(
            instance, Context(context.remaining, seed=context.seed), work=5 * instance.n**2
        )
        self._objective = evaluate(instance, self._order).objective
        self._labels = 0
        whole = _Part(
            _FIRST_WIDTH,
            bounds.lower_bound(instance),
            self._useful_starts(),
            first_prices(instance),
        )
        self._parts, self._bound = [whole], whole.bound

    def run(self) -> Outcome:
        while self._parts and not self._context.should_stop():
            self._report()
            successors = self._work_on(self._parts[0])
            heapq.heappop(self._parts)
            for part in successors:
                heapq.heappush(self._parts, part)
            self._bound = min([self._objective, *(part.bound for part in self._parts)])
        return Outcome(self._order, self._restore(self._bound), nodes=self._labels)

    def _useful_starts(self) -> tuple[int, int]:
        if not self._instance.no_idle:
            return 0, 0
        soonest = int(bounds.least_delays(self._instance.times)[0])
        spare = self._objective - spt.total_completion(np.sort(self._instance.times[1]))
        return soonest, spare // self._instance.n

    def _work_on(self, part: _Part) -> list[_Part]:
        """What is left of the part after one more effort."""
        if part.bound >= self._objective:
            return []
        if part.width > WIDEST:
            self._context.stop(Status.MEMORY_LIMIT)
            return [part]
        network = new_network(self._instance, part.starts, _FEWEST_CELLS)
        rounds = min(_FIRST_ROUNDS * part.width // _FIRST_WIDTH, _MOST_ROUNDS)
        prices, bound = improve_prices(network, part.prices, self._objective, rounds, self._context)
        part = replace(part, prices=prices, bound=max(part.bound, whole_bound(bound)))
        if part.bound < self._objective:
            part = replace(part, bound=max(part.bound, self._sweep(part)))
        gap, (earliest, latest) = self._objective - part.bound, part.starts
        if gap <= 0:
            return []
        span = latest - earliest
        if span >> network.shift and _SPLIT_SHARE * self._instance.n * span > gap:
            middle = earliest + span // 2
            halves = (earliest, middle), (middle + 1, latest)
            return [replace(part, starts=half) for half in halves]
        return [replace(part, width=part.width * _WIDENING)]

    def _sweep(self, part: _Part) -> int:
        cells = min(max(part.width, _FEWEST_CELLS), _MOST_CELLS)
        network = new_network(self._instance, part.starts, cells)
        network.prices[:] = part.prices
        swept = sweep(network, self._objective, part.width, self._context, self._report)
        self._labels += swept.labels
        if swept.order is not None:
            self._order, self._objective = (
                swept.order,
                evaluate(self._instance, swept.order).objective,
            )
        return swept.bound

    def _report(self) -> None:
        self._context.report(self._restore(self._objective), self._restore(self._bound))
