"""The config keys `figures`, `tables` and `claims`. docs/figures-and-claims.md is the reference."""

import re
from contextlib import suppress
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from noidle import InputError
from noidle.for_runner import canonical_name
from noidle_lab.config.values import Grid, Section, listed

Parameter = Literal["n", "m", "a"]
Effort = Literal["seconds", "nodes", "node_percent", "generated", "peak_active", "lp_solves"]
Gap = Literal["excess", "deviation"]
Quality = Literal["objective", Gap]
Grouping = Literal[Parameter, "size"]
Pruned = Literal["pruned_by_bound", "pruned_by_rule", "pruned_by_infeasibility"]
Scale = Literal["auto", "log", "linear"]
Expectation = Literal["less", "more", "same", "no_less", "no_more", "less_near_root"]

PARAMETERS: tuple[Parameter, ...] = get_args(Parameter)
GAPS: tuple[Gap, ...] = get_args(Gap)
RATIO_RULES = ("auto", "first", "previous", "none")
_MEASURES_OF_KIND = {
    "lines": (*get_args(Effort), *get_args(Quality)),
    "profile": (*get_args(Effort), *GAPS),
    "cactus": get_args(Effort),
    "depth": ("nodes", *get_args(Pruned)),
    "convergence": GAPS,
}


def _standard_spelling(name: str) -> str:
    with suppress(InputError):
        return canonical_name(name)
    return name  # a user's own algorithm


def _file_stem(file: str) -> str:
    stem = re.sub(r"\.(png|pdf|md|tex)$", "", file, flags=re.IGNORECASE)
    if not (0 < len(stem.encode(errors="replace")) <= 200 and stem.isprintable()):
        raise ValueError("a file name has 1 to 200 bytes of printable characters")
    if re.search(r"[/\\:]|^[.~]", stem):
        raise ValueError(
            f"{file!r} names a file in the experiment's folder: no /, \\ or :, "
            "and no leading . or ~"
        )
    return stem


def _as_side(value: Any) -> Any:
    return {"algorithm": value} if isinstance(value, str) else value


def _none_if_false(value: Any) -> Any:
    return "none" if value is False or value is None else "auto" if value is True else value


AlgorithmName = Annotated[str, AfterValidator(_standard_spelling)]
Values = Annotated[list[int], Grid]


class Where(Section):
    """Keeps the runs whose instance has one of these values."""

    n: Values | None = None
    m: Values | None = None
    a: Values | None = None

    def conditions(self) -> dict[str, list[int]]:
        return {name: values for name in PARAMETERS if (values := getattr(self, name))}


class Exhibit(Section):
    """What figures and tables share: a file, and a choice of runs."""

    file: Annotated[str, AfterValidator(_file_stem)]
    algorithms: Annotated[list[AlgorithmName], BeforeValidator(listed)] = Field(
        default_factory=list
    )
    where: Where = Where()

    def algorithms_used(self) -> set[str]:
        return set(self.algorithms)


class FigureSpec(Exhibit):
    """Without `y`, the runs decide what a profile or a convergence plot measures."""

    kind: Literal["lines", "profile", "cactus", "depth", "convergence"] = "lines"
    x: Grouping | None = None
    y: Literal[Effort, Quality, Pruned] | None = None
    by: Literal["algorithm", Parameter] = "algorithm"
    panels: Grouping | None = None
    relative_to: AlgorithmName | None = None
    ratio_to: Annotated[AlgorithmName, BeforeValidator(_none_if_false)] = "auto"
    x_scale: Scale = "auto"
    y_scale: Scale = "auto"
    title: Annotated[str, Field(max_length=200)] | None = None

    @property
    def measure(self) -> str:
        return self.y or {"depth": "nodes", "convergence": "deviation"}.get(self.kind, "seconds")

    @property
    def abscissa(self) -> str:
        """The column along the x axis of a figure of means."""
        return "depth" if self.kind == "depth" else self.x or "n"

    @property
    def can_have_ratios(self) -> bool:
        """Whether a panel of paired ratios makes sense beside the absolute values."""
        absolute = not self.relative_to and self.measure not in GAPS
        return self.kind == "lines" and self.by == "algorithm" and absolute

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.measure not in (measures := _MEASURES_OF_KIND[self.kind]):
            raise ValueError(f"with `kind: {self.kind}`, y is one of {', '.join(measures)}")
        if self.kind != "lines" and (self.x or self.relative_to or self.by != "algorithm"):
            raise ValueError(f"`kind: {self.kind}` takes no x, by or relative_to")
        if self.kind == "lines" and len({self.abscissa, self.by, self.panels}) < 3:
            raise ValueError("x (n unless given), by and panels must all differ")
        if self.relative_to and self.measure in GAPS:
            raise ValueError(f"{self.measure} is relative already; leave out relative_to")
        if self.ratio_to not in ("auto", "none") and not self.can_have_ratios:
            raise ValueError(
                "ratio_to needs `kind: lines` with a line per algorithm, no relative_to, "
                "and a y other than excess or deviation"
            )
        return self

    def algorithms_used(self) -> set[str]:
        references = {self.relative_to} if self.relative_to else set()
        return super().algorithms_used() | references | ({self.ratio_to} - set(RATIO_RULES))


class TableSpec(Exhibit):
    """Without `y`, the runs decide what a comparison measures."""

    kind: Literal["means", "comparison"] = "means"
    x: Grouping | None = None
    y: Literal[Effort, Quality] | None = None

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.kind == "means":
            return self
        if self.x:
            raise ValueError("`kind: comparison` takes no x; choose its instances with `where`")
        if self.y not in (None, *GAPS):
            raise ValueError(f"with `kind: comparison`, y is one of {', '.join(GAPS)}")
        if len(set(self.algorithms)) == 1:
            raise ValueError("a comparison needs at least two algorithms")
        return self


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
