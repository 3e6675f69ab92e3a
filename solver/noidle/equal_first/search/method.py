"""A variant of the search, such as I22, as a method that `solve` can run."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from noidle.context import Context
from noidle.equal_first.search import table
from noidle.equal_first.search.bounds import improved_gain, simple_gain
from noidle.equal_first.search.job_sets import MAX_JOBS
from noidle.equal_first.search.loop import loop_with
from noidle.equal_first.search.lp_bound import lp_gain
from noidle.equal_first.search.running import DEPTHS, Run
from noidle.equal_first.search.variants import Variant
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.parameters import Choice, Function, Parameter
from noidle.structure import not_equal_first

_LOOPS = {"B": loop_with(simple_gain), "I": loop_with(improved_gain), "L": loop_with(lp_gain)}
_TINY = Instance.equal_first(45, [30, 42, 44, 53, 59])
_OF_ALL_VARIANTS: dict[str, Parameter] = {
    "bound": Function("bound(node) -> int"),
    "rule": Function("rule(node, job) -> bool"),
    "bound_depths": DEPTHS,
    "rule_depths": DEPTHS,
}
_OF_BOUND_L: dict[str, Parameter] = {
    "lp": Choice(("compiled", "highs")),
    "elsewhere": Choice(("B", "I")),
}


@dataclass(frozen=True)
class Search:
    variant: Variant

    @property
    def PARAMETERS(self) -> dict[str, Parameter]:
        """With `highs`, the registry loads `with_highs.Search` in the place of this class."""
        return _OF_ALL_VARIANTS | (_OF_BOUND_L if self.variant.bound == "L" else {})

    def misfit(self, instance: Instance) -> str | None:
        if instance.is_equal_first and instance.n > MAX_JOBS:
            return f"it takes up to {MAX_JOBS} jobs, and this instance has {instance.n:,}"
        return not_equal_first(instance)

    def run(self, instance: Instance, context: Context) -> Outcome:
        return self.new_run(instance, context).finish()

    def new_run(self, instance: Instance, context: Context) -> Run:
        return Run(self.variant, _LOOPS[self.variant.bound], instance, context)

    def warm_up(self) -> None:
        self.run(_TINY, Context())
        table.regrown(table.new_table(key_words=1))

    def prepare(self, parameters: Mapping[str, Any]) -> None:
        """Compile the user's functions, and load the loop that calls them, without a call."""
        self.new_run(_TINY, Context(parameters=parameters)).advance(0)
