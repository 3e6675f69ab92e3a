"""The config key `claims`: statements about algorithms, for the runs to confirm or refute."""

import re
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from noidle_lab.config.outputs import AlgorithmName, Effort, Where
from noidle_lab.config.values import Section, listed

AboutDepth = Literal["less_near_root", "saves_more_near_root"]
Expectation = Literal["less", "more", "same", "no_less", "no_more", AboutDepth]
Part = Literal["pruned_by_bound", "pruned_by_rule"]


def _as_side(value: Any) -> Any:
    return {"algorithm": value} if isinstance(value, str) else value


class Side(Where):
    """One algorithm, on all instances or on some."""

    algorithm: AlgorithmName


class Check(Section):
    """What to expect of the ratio `of` / `against`, or of where in the tree `of` gains."""

    measure: Literal[Effort, "objective", Part] = "nodes"
    of: Annotated[Side, BeforeValidator(_as_side)]
    expect: Expectation
    against: Annotated[Side, BeforeValidator(_as_side)]

    @model_validator(mode="after")
    def _comparable(self) -> Self:
        if self.of == self.against:
            raise ValueError("`of` and `against` are the same runs")
        is_part = self.measure in get_args(Part)
        is_of_trees = (is_part or self.measure == "nodes") and self.same_instances
        if self.is_about_depth and not is_of_trees:
            raise ValueError(f"{self.expect} compares the nodes of two algorithms on one instance")
        if is_part and not self.is_about_depth:
            raise ValueError(f"{self.measure} is only for {' and '.join(get_args(AboutDepth))}")
        return self

    @property
    def is_about_depth(self) -> bool:
        return self.expect in get_args(AboutDepth)

    @property
    def of_is_grid(self) -> bool:
        """Whether `of` names a grid of algorithms, with one for each depth."""
        return self.expect == "saves_more_near_root"

    @property
    def same_instances(self) -> bool:
        return self.of.conditions() == self.against.conditions()


def _share(value: Any) -> Any:
    if isinstance(value, str) and (percent := re.fullmatch(r"([0-9]*\.?[0-9]+)\s*%", value)):
        return float(percent[1]) / 100
    if isinstance(value, int | float) and value >= 1:
        raise ValueError(f"a margin is below 1; write {value}% or {value / 100:g}")
    return value


class ClaimSpec(Section):
    """A statement that holds if all its checks do."""

    statement: Annotated[str, Field(min_length=1, max_length=500)]
    checks: Annotated[list[Check], BeforeValidator(listed), Field(min_length=1)]
    margin: Annotated[float, Field(ge=0, lt=1), BeforeValidator(_share)] = 0.05
    where: Where = Where()

    def algorithms_used(self) -> set[str]:
        ofs = {check.of.algorithm for check in self.checks if not check.of_is_grid}
        return ofs | {check.against.algorithm for check in self.checks}

    def grids_used(self) -> set[str]:
        return {check.of.algorithm for check in self.checks if check.of_is_grid}
