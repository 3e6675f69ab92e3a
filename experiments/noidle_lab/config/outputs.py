"""The config keys `figures` and `tables`. docs/figures-and-claims.md is the reference."""

import re
from collections.abc import Collection
from contextlib import suppress
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from noidle import InputError
from noidle.for_runner import canonical_name
from noidle_lab.config.columns import parameter_column
from noidle_lab.config.values import Grid, Section, listed

Parameter = Literal["n", "m", "a"]
Time = Literal["seconds", "search_seconds", "cpu_seconds"]
Effort = Literal[Time, "nodes", "node_percent", "generated", "peak_active", "lp_solves"]
Gap = Literal["excess", "deviation"]
Quality = Literal["objective", Gap]
Grouping = Literal[Parameter, "size"]
Pruned = Literal["pruned_by_bound", "pruned_by_rule", "pruned_by_infeasibility"]
Scale = Literal["auto", "log", "linear"]

PARAMETERS: tuple[Parameter, ...] = get_args(Parameter)
GAPS: tuple[Gap, ...] = get_args(Gap)
TIMES: tuple[Time, ...] = get_args(Time)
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


def check_axes(spec: Exhibit, parameters: Collection[str]) -> None:
    """Raise `InputError` if an axis is neither a property of the instances nor in `parameters`."""
    from noidle_lab.config.messages import unknown  # late: that module needs the whole schema

    known = [*get_args(Grouping), *sorted(parameters)]
    for key in ("x", "by", "panels"):
        name = getattr(spec, key, None)
        if name not in (None, "algorithm", *known, *map(parameter_column, parameters)):
            raise InputError(f"{key}: {unknown('axis', name, known)}")
