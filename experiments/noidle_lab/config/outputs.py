"""The config keys `figures` and `tables`, which docs/figures-and-claims.md describes."""

import re
from collections.abc import Collection
from contextlib import suppress
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, StrictBool, model_validator

from noidle import InputError
from noidle.for_runner import canonical_name
from noidle_lab.config.columns import parameter_column
from noidle_lab.config.values import Grid, Section, listed, quantity

Parameter = Literal["n", "m", "a"]
Time = Literal["seconds", "search_seconds", "cpu_seconds"]
Effort = Literal[Time, "nodes", "node_percent", "generated", "peak_active", "lp_solves"]
Gap = Literal["excess", "deviation"]
Quality = Literal["objective", Gap]
Pruned = Literal["pruned_by_bound", "pruned_by_rule", "pruned_by_infeasibility"]
NearRoot = Literal["discards", "savings"]
Kind = Literal["lines", "box", "heatmap", "profile", "cactus", "depth", "convergence", NearRoot]
Scale = Literal["auto", "log", "linear"]

PARAMETERS: tuple[Parameter, ...] = get_args(Parameter)
INSTANCE_AXES = (*PARAMETERS, "size")  # any other axis is a parameter of the algorithms
GAPS: tuple[Gap, ...] = get_args(Gap)
TIMES: tuple[Time, ...] = get_args(Time)
RATIO_RULES = ("auto", "first", "previous", "none")
_MEASURES_OF_KIND = {
    "lines": (*get_args(Effort), *get_args(Quality)),
    "box": (*get_args(Effort), *get_args(Quality)),
    "heatmap": (*get_args(Effort), *get_args(Quality)),
    "profile": (*get_args(Effort), *GAPS),
    "cactus": get_args(Effort),
    "depth": ("nodes", *get_args(Pruned)),
    "discards": ("nodes", "pruned_by_bound", "pruned_by_rule"),
    "savings": ("nodes", "pruned_by_bound", "pruned_by_rule"),
    "convergence": GAPS,
}
_INCHES = {"": 1, "in": 1, "cm": 1 / 2.54, "mm": 1 / 25.4, "pt": 1 / 72.27}
_NAMED_WIDTHS = {"column": "85 mm", "page": "175 mm"}  # of a journal with two columns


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


def _inches(value: Any) -> float:
    inches = quantity(_NAMED_WIDTHS.get(str(value), value), _INCHES, "85 mm, 3.3 in or column")
    if not 2 <= inches <= 20:
        raise ValueError(f"that is {inches:.3g} inches; give 2 to 20, or a unit as in 85 mm")
    return inches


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
    """What figures and tables share: a file, a choice of runs, and an axis.

    `all_instances` keeps the instances that lack a best known value in `y: deviation`.
    """

    file: Annotated[str, AfterValidator(_file_stem)]
    algorithms: Annotated[list[AlgorithmName], BeforeValidator(listed)] = Field(
        default_factory=list
    )
    where: Where = Where()
    x: str | None = None
    all_instances: StrictBool = False

    def algorithms_used(self) -> set[str]:
        return set(self.algorithms)

    def parameter_axes(self) -> dict[str, str]:
        """The keys that name a parameter of the algorithms, and those names."""
        axes = {key: getattr(self, key, None) or "n" for key in ("x", "by", "panels")}
        return {
            key: name for key, name in axes.items() if name not in ("algorithm", *INSTANCE_AXES)
        }


class FigureSpec(Exhibit):
    """A figure. Without `y`, the runs decide what some kinds measure. `width` is in inches."""

    kind: Kind = "lines"
    y: Literal[Effort, Quality, Pruned] | None = None
    by: str = "algorithm"
    panels: str | None = None
    relative_to: AlgorithmName | None = None
    ratio_to: Annotated[AlgorithmName, BeforeValidator(_none_if_false)] = "auto"
    x_scale: Scale = "auto"
    y_scale: Scale = "auto"
    title: Annotated[str, Field(max_length=200)] | None = None
    width: Annotated[float, BeforeValidator(_inches)] | None = None

    @property
    def measure(self) -> str:
        if self.kind in ("depth", *get_args(NearRoot)):
            return self.y or "nodes"
        return self.y or ("deviation" if self.kind == "convergence" else "seconds")

    @property
    def abscissa(self) -> str:
        """The column along the x axis of a figure of means."""
        return "depth" if self.kind == "depth" else self.x or "n"

    @property
    def can_have_ratios(self) -> bool:
        """Whether a panel of paired ratios makes sense beside the absolute values."""
        absolute = not self.relative_to and self.measure not in GAPS
        plain = self.by == "algorithm" and not self.parameter_axes()
        return self.kind == "lines" and plain and absolute

    @model_validator(mode="before")
    @classmethod
    def _two_parameters_make_a_heat_map(cls, keys: Any) -> Any:
        if not isinstance(keys, dict):
            return keys
        if isinstance(x := keys.get("x"), list) and len(x) == 2 and "by" not in keys:
            return {"kind": "heatmap"} | keys | {"x": x[0], "by": x[1]}
        both = all(keys.get(key) not in (None, "algorithm", *INSTANCE_AXES) for key in ("x", "by"))
        return {"kind": "heatmap"} | keys if both else keys

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.measure not in (measures := _MEASURES_OF_KIND[self.kind]):
            raise ValueError(f"with `kind: {self.kind}`, y is one of {', '.join(measures)}")
        given = {"x": self.x, "by": self.by != "algorithm", "relative_to": self.relative_to}
        taken = {"lines": tuple(given), "heatmap": ("x", "by"), "box": ("x",)}.get(self.kind, ())
        if self.kind in get_args(NearRoot):
            taken = ("relative_to",)
            if not self.relative_to or self.panels:
                raise ValueError(
                    f"`kind: {self.kind}` takes no panels, and needs `relative_to`: "
                    "the algorithm without the bound or rule"
                )
        if spare := [key for key, value in given.items() if value and key not in taken]:
            raise ValueError(f"`kind: {self.kind}` takes no {' or '.join(spare)}")
        if self.kind == "heatmap" and not (self.x and given["by"]):
            raise ValueError("a heat map needs two axes, `x` and `by`, as in {x: d, by: tenure}")
        x = self.abscissa if self.kind == "lines" else self.x
        if self.panels == self.by or (x and x in (self.by, self.panels)):
            raise ValueError(
                "x (n unless given), by (algorithm unless given) and panels must all differ"
            )
        if self.relative_to and self.measure in GAPS:
            raise ValueError(f"{self.measure} is relative already; leave out relative_to")
        if self.ratio_to not in ("auto", "none") and not self.can_have_ratios:
            raise ValueError(
                "ratio_to needs `kind: lines` with a line per algorithm, no relative_to, "
                "no parameter as an axis, and a y other than excess or deviation"
            )
        return self

    def algorithms_used(self) -> set[str]:
        references = {self.relative_to} if self.relative_to else set()
        return super().algorithms_used() | references | ({self.ratio_to} - set(RATIO_RULES))


class TableSpec(Exhibit):
    """A table. Without `y`, it is of seconds, objectives or deviations, by its kind."""

    kind: Literal["means", "instances", "comparison"] = "means"
    y: Literal[Effort, Quality] | None = None

    @model_validator(mode="before")
    @classmethod
    def _by_instance(cls, keys: Any) -> Any:
        is_by_instance = isinstance(keys, dict) and keys.get("x") == "instance"
        return {"kind": "instances"} | keys | {"x": None} if is_by_instance else keys

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.kind != "means" and self.x:
            raise ValueError(f"`kind: {self.kind}` takes no x; choose its instances with `where`")
        if self.kind != "comparison":
            return self
        if self.y not in (None, *GAPS):
            raise ValueError(f"with `kind: comparison`, y is one of {', '.join(GAPS)}")
        if len(set(self.algorithms)) == 1:
            raise ValueError("a comparison needs at least two algorithms")
        return self


def check_axes(spec: Exhibit, parameters: Collection[str]) -> None:
    """Raise `InputError` if an axis is neither a property of the instances nor in `parameters`."""
    from noidle_lab.config.messages import unknown  # late: that module needs the whole schema

    known = [*INSTANCE_AXES, *sorted(parameters)]
    for key, name in spec.parameter_axes().items():
        if name not in (*parameters, *map(parameter_column, parameters)):
            raise InputError(f"{key}: {unknown('axis', name, known)}")
