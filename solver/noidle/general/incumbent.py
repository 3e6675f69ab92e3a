"""The incumbent of a search: the best job order found so far, with the best lower bound."""

from collections.abc import Callable

from noidle.arrays import Ints
from noidle.context import Context
from noidle.instance import Instance
from noidle.schedule import evaluate


class Incumbent:
    """`objective` only falls and `bound` only rises, and the context is told of each change.

    If the search works on a reduced instance, `restore` turns its values into the original's.
    """

    def __init__(
        self,
        instance: Instance,
        context: Context,
        order: Ints,
        bound: int,
        *,
        objective: int | None = None,
        restore: Callable[[int], int] = int,
    ) -> None:
        self.instance, self.context, self._restore = instance, context, restore
        self.order, self.bound = order, bound
        self.objective = evaluate(instance, order).objective if objective is None else objective
        self._report()

    @property
    def is_proved(self) -> bool:
        return self.bound >= self.objective

    def goes_on(self) -> bool:
        """Whether there is still a gap to close, and the context allows more work."""
        return not (self.is_proved or self.context.should_stop())

    def offer(self, order: Ints, objective: int | None = None) -> int:
        """Keep a copy of the order if it is better. Returns its objective."""
        if objective is None:
            objective = evaluate(self.instance, order).objective
        if objective < self.objective:
            self.order, self.objective = order.copy(), objective
            self._report()
        return objective

    def raise_bound(self, bound: int) -> None:
        if bound > self.bound:
            self.bound = bound
            self._report()

    def _report(self) -> None:
        self.context.report(self._restore(self.objective), self._restore(self.bound))
