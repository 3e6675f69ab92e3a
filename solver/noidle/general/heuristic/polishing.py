"""Run the iterated greedy search from the best order, in slices that obey the limits."""

from noidle.general.heuristic.incumbent import Incumbent
from noidle.general.heuristic.iterated_greedy import Search, iterate, new_search

_STEPS_PER_WORK = 900  # a step schedules one operation
_WORK_PER_SLICE = 5_000
_LEAST_WORK = 2_000


class Polisher:
    def __init__(self, best: Incumbent) -> None:
        self._best = best
        self._search: Search | None = None
        self._objective = self._credit = 0.0

    def spend(self, allowance: float) -> None:
        """Use this much of the budget, give or take what the next call makes up for."""
        best, budget = self._best, self._best.budget
        self._credit += allowance
        if self._credit < _LEAST_WORK + best.instance.times.size / 50 or not best.carry_on():
            return
        if self._search is None:
            self._search = new_search(best.instance, best.order, best.context.seed)
        search = self._search
        if best.objective != self._objective:  # the beam has found a better order
            search.window.order[:] = best.order
        while self._credit > 0 and best.carry_on():
            left = budget.left
            steps = int(_STEPS_PER_WORK * min(self._credit, _WORK_PER_SLICE))
            limit = int(_STEPS_PER_WORK * min(left, 1e9))
            objective = iterate(search, steps, limit, best.objective, best.bound)
            best.offer(search.best, objective)
            budget.charge(search.window.steps[0] / _STEPS_PER_WORK)
            self._credit -= left - budget.left
        self._objective = best.objective
