"""The best order so far, and whether it is worth going on."""

from noidle.arrays import Ints
from noidle.context import Context
from noidle.general.heuristic.budget import Budget
from noidle.instance import Instance
from noidle.schedule import evaluate


class Incumbent:
    def __init__(
        self, instance: Instance, context: Context, budget: Budget, bound: int, order: Ints
    ) -> None:
        self.instance, self.context, self.budget, self.bound = instance, context, budget, bound
        self.order, self.objective = order, evaluate(instance, order).objective
        context.report(self.objective, bound)

    def offer(self, order: Ints, objective: int | None = None) -> int:
        """Keep a copy of the order if it is better. Returns its objective."""
        if objective is None:
            objective = evaluate(self.instance, order).objective
        if objective < self.objective:
            self.order, self.objective = order.copy(), objective
            self.context.report(objective, self.bound)
        return objective

    def carry_on(self) -> bool:
        left = self.budget.left  # read first: if it is the time limit, the context must notice too
        return self.objective > self.bound and not self.context.should_stop() and left > 0
