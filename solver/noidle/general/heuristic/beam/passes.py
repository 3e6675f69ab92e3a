"""Plans the passes of the beam search: how wide each is, and which guide it follows.

They first grow wider. More width soon stops paying, so later passes vary the guide instead.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from noidle.general.budget import Budget
from noidle.general.heuristic.beam.costs import Costs, bytes_of_guides
from noidle.general.heuristic.beam.guide import Settings, Times, usual_settings
from noidle.general.heuristic.beam.guide_with_idle import WithIdle
from noidle.general.heuristic.beam.guide_without_idle import WithoutIdle
from noidle.general.heuristic.beam.one_pass import one_pass
from noidle.general.incumbent import Incumbent
from noidle.result import Status

_GROWTH = 8
_SLOTS_PER_ROOT_OF_N = 6  # the machines' loads drift apart like a random walk
_MOST_SLOTS, _MOST_SLOTS_AT_FIRST = 512, 256
_SPARE = 0.01  # of the budget that is left, when a pass would take it all


def passes(best: Incumbent, budget: Budget, share: Callable[[], float]) -> Iterator[None]:
    """Offer an order at each step. The steps plan to use this share of the budget."""
    if not best.context.affords(bytes_of_guides(best.instance)):
        best.context.stop(Status.MEMORY_LIMIT)
    if not budget.allows_work_on(best):
        return
    search = _Passes(best, budget, share)
    search.first()
    yield
    width, target = 1, 2
    while width < target and budget.allows_work_on(best):
        wanted = target = search.target()
        while wanted // _GROWTH > 3 * width:
            wanted //= _GROWTH
        width = wanted
        room_for_all = search.affordable() > (len(search.starts) + 1) * width
        for settings in search.starts if room_for_all else [search.settings]:
            search.run(settings, width)
            yield
    while budget.allows_work_on(best):
        rest = search.affordable()
        search.run(search.varied(), rest if rest < 1.5 * target else target)
        yield


class _Passes:
    def __init__(self, best: Incumbent, budget: Budget, share: Callable[[], float]) -> None:
        instance = best.instance
        self._best, self._budget, self._share = best, budget, share
        self._kind = WithoutIdle if instance.no_idle else WithIdle
        self._times = Times(instance)
        slots = max(self._kind.LEAST_SLOTS, _SLOTS_PER_ROOT_OF_N * math.isqrt(instance.n))
        self._costs = Costs(instance, min(slots, _MOST_SLOTS))
        self._random = np.random.PCG64(best.context.seed)
        self._record = math.inf
        self.settings = usual = usual_settings(self._kind.CONSTANTS, instance.m)  # the best so far
        self.starts = [usual, *(usual | other for other in self._kind.OTHER_SETTINGS)]

    def affordable(self) -> int:
        """The width of a pass that takes all that is left."""
        budget, costs = self._budget, self._costs
        work = self._share() * budget.left / budget.pace - costs.guide(self._times.rounds)
        return costs.width_for(work)

    def target(self) -> int:
        """Past enough width, more work goes equally into wider passes and more of them."""
        costs, affordable = self._costs, self.affordable()
        enough = max(self._kind.ENOUGH_WIDTH, costs.width_for(2 * costs.guide(self._times.rounds)))
        return min(affordable, math.isqrt(affordable * enough), costs.widest)

    def varied(self) -> Settings:
        """With noise of variance 1. Only the raw stream is alike in all versions of NumPy."""
        raw = self._random.random_raw(len(self.settings)) >> np.uint64(11)
        noise = ((raw / 2.0**52 - 1) * math.sqrt(3)).tolist()
        return {
            name: self.settings[name] + shift * step
            for (name, (_, _, step)), shift in zip(self._kind.CONSTANTS.items(), noise, strict=True)
        }

    def first(self) -> None:
        costs = Costs(self._best.instance, min(self._costs.slots, _MOST_SLOTS_AT_FIRST))
        self._pass(self.settings, 1, costs, rounds=0)

    def run(self, settings: Settings, width: int) -> None:
        best, budget, costs = self._best, self._budget, self._costs
        if not budget.allows_work_on(best):
            return
        width = min(width, costs.widest)
        while not best.context.affords(bytes_of_guides(best.instance) + costs.bytes(width)):
            if budget.is_repeatable or width == 1:  # free memory must not steer fixed work
                best.context.stop(Status.MEMORY_LIMIT)
                return
            width = width * 3 // 4
        self._pass(settings, width, costs, self._times.rounds)

    def _pass(self, settings: Settings, width: int, costs: Costs, rounds: int) -> None:
        best, budget = self._best, self._budget
        guide = self._kind(self._times, settings, rounds, best.order)
        budget.spend(costs.guide(rounds))
        reserve = max(budget.left - costs.work(width) * budget.pace, _SPARE * budget.left)
        order = one_pass(guide, costs, width, best, budget, reserve)
        if order is not None and (objective := best.offer(order)) <= self._record:
            self._record, self.settings = objective, settings
