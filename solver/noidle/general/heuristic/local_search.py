"""Gives the local search its turns between the passes of the beam, within the limits."""

from noidle.general.budget import Budget
from noidle.general.heuristic.iterated_greedy import Search, iterate, new_search
from noidle.general.incumbent import Incumbent

_STEPS_PER_WORK = 700  # a step schedules one operation
_WORK_PER_SLICE = 5_000
_LEAST_TURN = 2_000
# Less goes to the beam alone, which then gains more, and spares a proof our compile time.
_LEAST_BUDGET = 200_000
_MOST_JOBS = 5000  # past that it gains next to nothing
_SMALL_SHARE, _LARGE_SHARE = 0.1, 0.5


class LocalSearch:
    def __init__(self, best: Incumbent, budget: Budget) -> None:
        self._best, self._budget = best, budget
        self._search: Search | None = None
        self._objective = self._credit = 0.0
        self._left = self._budget.left
        self._found_best = False
        takes_part = self._left >= _LEAST_BUDGET and best.instance.n <= _MOST_JOBS
        self.share = _SMALL_SHARE if takes_part else 0

    def take_turn(self) -> None:
        """Match what the beam has spent. The share is large while the beam cannot keep up."""
        best = self._best
        if not self.share:
            return
        ahead = self._found_best and best.objective == self._objective
        self.spend((self._left - self._budget.left) * self.share / (1 - self.share))
        self._left = self._budget.left
        self.share = _LARGE_SHARE if ahead else _SMALL_SHARE

    def spend(self, allowance: float) -> None:
        """Use this much of the budget, give or take what the next call makes up for."""
        best, budget = self._best, self._budget
        self._credit += allowance
        if self._credit < _LEAST_TURN or not budget.allows_work_on(best):
            return
        if self._search is None:
            self._search = new_search(best.instance, best.order, best.context.seed)
        search = self._search
        if best.objective != self._objective:  # the beam has found a better order
            search.window.order[:], self._found_best = best.order, False
        while self._credit > 0 and budget.allows_work_on(best):
            left = budget.left
            steps = int(_STEPS_PER_WORK * min(self._credit, _WORK_PER_SLICE))
            limit = int(_STEPS_PER_WORK * min(left, 1e9))
            objective = iterate(search, steps, limit, best.objective, best.bound)
            self._found_best |= objective < best.objective
            best.offer(search.best, objective)
            budget.spend(search.window.steps[0] / _STEPS_PER_WORK)
            self._credit -= left - budget.left
        self._objective = best.objective
