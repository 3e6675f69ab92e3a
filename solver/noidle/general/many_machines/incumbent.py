"""The best order and the best bound so far."""

from dataclasses import dataclass

from noidle.arrays import Ints
from noidle.context import Context
from noidle.instance import Instance
from noidle.schedule import evaluate


@dataclass
class Incumbent:
    """Both only ever improve, and the context hears of it."""

    instance: Instance
    context: Context
    order: Ints
    objective: int
    bound: int

    @property
    def is_proved(self) -> bool:
        return self.bound >= self.objective

    def offer(self, order: Ints) -> None:
        if (objective := evaluate(self.instance, order).objective) < self.objective:
            self.order, self.objective = order, objective
            self.context.report(objective, self.bound)

    def raise_bound(self, bound: int) -> None:
        if bound > self.bound:
            self.bound = bound
            self.context.report(self.objective, bound)
