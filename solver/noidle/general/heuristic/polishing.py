"""Run the iterated greedy search from the best order, in slices that obey the limits."""

from noidle.general.heuristic.incumbent import Incumbent
from noidle.general.heuristic.iterated_greedy import Search, iterate, new_search

_STEPS_PER_WORK = 700  # a step schedules one operation
_WORK_PER_SLICE = 5_000
_LEAST_TURN = 2_000
# Less goes to the beam alone, which then gains more, and spares a proof our compile time.
_LEAST_BUDGET = 200_000
_MOST_JOBS = 5000  # past that it gains next to nothing
_SMALL_SHARE, _LARGE_SHARE = 0.1, 0.5


class Polisher:
    def __init__(self, best: Incumbent) -> None:
        self._best = best
        self._search: Search | None = None
        self._objective = self._credit = 0.0
        self._left = best.budget.left
        self._found_best = False
        takes_part = self._left >= _LEAST_BUDGET and best.instance.n <= _MOST_JOBS
        self.share = _SMALL_SHARE if takes_part else 0

    def take_turn(self) -> None:
        """Match what the beam has spent. The share is large while the beam cannot keep up."""
        best = self._best
        if not self.share:
            return
        ahead = self._found_best and best.objective == self._objective
        self.spend((self._left - best.budget.left) * self.share / (1 - self.share))
        self._left = best.budget.left
        self.share = _LARGE_SHARE if ahead else _SMALL_SHARE

    def spend(self, allowance: float) -> None:
        """Use this much of the budget, give or take what the next call makes up for."""
        best, budget = self._best, self._best.budget
        self._credit += allowance
        if self._credit < _LEAST_TURN or not best.carry_on():
            return
        if self._search is None:
            self._search = new_search(best.instance, best.order, best.context.seed)
        search = self._search
        if best.objective != self._objective:  # the beam has found a better order
            search.window.order[:], self._found_best = best.order, False
        while self._credit > 0 and best.carry_on():
            left = budget.left
            steps = int(_STEPS_PER_WORK * min(self._credit, _WORK_PER_SLICE))
            limit = int(_STEPS_PER_WORK * min(left, 1e9))
            objective = iterate(search, steps, limit, best.objective, best.bound)
            self._found_best |= objective < best.objective
            best.offer(search.best, objective)
            budget.charge(search.window.steps[0] / _STEPS_PER_WORK)
            self._credit -= left - budget.left
        self._objective = best.objective
