"""The best order and the best bound so far."""

from noidle import bounds
from noidle.arrays import Ints
from noidle.context import Context
from noidle.instance import Instance
from noidle.schedule import evaluate


class Incumbent:
    """Both only ever improve, and the context hears of it."""

    def __init__(self, instance: Instance, context: Context, order: Ints) -> None:
        self._instance, self._context = instance, context
        self.order, self.objective = order, evaluate(instance, order).objective
        self.bound = bounds.lower_bound(instance)

    @property
    def is_proved(self) -> bool:
        return self.bound >= self.objective

    def offer(self, order: Ints) -> None:
        if (objective := evaluate(self._instance, order).objective) < self.objective:
            self.order, self.objective = order, objective
            self._context.report(objective, self.bound)

    def raise_bound(self, bound: int) -> None:
        if bound > self.bound:
            self.bound = bound
            self._context.report(self.objective, bound)
