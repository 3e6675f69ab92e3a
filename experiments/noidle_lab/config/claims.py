"""The config key `claims`: statements about algorithms, for the runs to confirm or refute."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from noidle_lab.config.outputs import AlgorithmName, Effort, Where
from noidle_lab.config.values import Section, listed

Expectation = Literal["less", "more", "same", "no_less", "no_more", "less_near_root"]


def _as_side(value: Any) -> Any:
    return {"algorithm": value} if isinstance(value, str) else value


class Side(Where):
    """One algorithm, on all instances or on some."""

    algorithm: AlgorithmName


class Check(Section):
    """What to expect of the ratio `of` / `against`."""

    measure: Literal[Effort, "objective"] = "nodes"
    of: Annotated[Side, BeforeValidator(_as_side)]
    expect: Expectation
    against: Annotated[Side, BeforeValidator(_as_side)]

    @model_validator(mode="after")
    def _comparable(self) -> Self:
        if self.of == self.against:
            raise ValueError("`of` and `against` are the same runs")
        if self.expect == "less_near_root" and (self.measure != "nodes" or not self.same_instances):
            raise ValueError("less_near_root compares the nodes of two algorithms on one instance")
        return self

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
        return {side.algorithm for check in self.checks for side in (check.of, check.against)}
