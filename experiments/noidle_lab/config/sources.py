"""The `instances` section of a config: instances come from a generator, a benchmark or files."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Discriminator,
    Field,
    StrictBool,
    StrictInt,
    Tag,
    model_validator,
)

from noidle.for_runner import MAX_JOBS, MAX_MACHINES, MAX_TIME, TAILLARD_MODULUS, TAILLARD_NAMES
from noidle_lab.config.time_limits import TimeLimit
from noidle_lab.config.values import Count, Grid, Section, Span, Whole, listed, shown

Jobs = Annotated[list[Annotated[int, Field(ge=1, le=MAX_JOBS)]], Grid]
Machines = Annotated[list[Annotated[int, Field(ge=1, le=MAX_MACHINES)]], Grid]


class SourceSection(Section):
    repeats: Count = 1
    time_limit: TimeLimit | None = None


class ThesisGrid(SourceSection):
    generator: Literal["thesis"]
    n: Jobs
    a: Annotated[list[Annotated[int, Field(ge=0, le=MAX_TIME)]], Grid]
    b: Span = (30, 59)
    seed: Whole = 0

    @model_validator(mode="after")
    def _room_for_both_ends(self) -> Self:
        if 1 in self.n and self.b[0] != self.b[1]:
            raise ValueError("n must be at least 2, since b has both ends of its range")
        return self

    def count(self) -> int:
        return len(self.n) * len(self.a) * self.repeats

    def operations(self) -> int:
        return 2 * sum(self.n) * len(self.a) * self.repeats


class RandomGrid(SourceSection):
    generator: Literal["uniform", "idm", "ddm"]
    n: Jobs
    m: Machines
    times: Span = (1, 99)
    no_idle: StrictBool = True
    seed: Whole = 0

    def count(self) -> int:
        return len(self.n) * len(self.m) * self.repeats

    def operations(self) -> int:
        return sum(self.n) * sum(self.m) * self.repeats


class TaillardGrid(SourceSection):
    generator: Literal["taillard"]
    n: Jobs
    m: Machines
    seeds: Annotated[list[Annotated[int, Field(ge=1, lt=TAILLARD_MODULUS)]], Grid]
    no_idle: StrictBool = True

    def count(self) -> int:
        return len(self.n) * len(self.m) * len(self.seeds) * self.repeats

    def operations(self) -> int:
        return sum(self.n) * sum(self.m) * len(self.seeds) * self.repeats


def _benchmark_names(value: Any) -> list[str]:
    names: list[str] = []
    for item in value.split(",") if isinstance(value, str) else listed(value):
        ends = re.split(r"\s*(?:-|–|:|\.\.\.?|…| to )\s*", str(item).strip().lower(), maxsplit=1)
        numbers = [re.fullmatch(r"(?:tai?)?0*([1-9][0-9]{0,2})", end) for end in ends]
        first, last = (int(match[1]) if match else 0 for match in (numbers[0], numbers[-1]))
        if not (min(first, last) >= 1 and max(first, last) <= len(TAILLARD_NAMES)):
            raise ValueError(
                f"expected a name from {TAILLARD_NAMES[0]} to {TAILLARD_NAMES[-1]}, or a range "
                f"such as ta031-ta040, not {shown(item)}"
            )
        if first > last:
            raise ValueError(f"the range {item} runs backwards")
        names += TAILLARD_NAMES[first - 1 : last]
    return list(dict.fromkeys(names))


class Benchmark(SourceSection):
    benchmark: Annotated[Literal["taillard"], BeforeValidator(lambda name: str(name).lower())]
    names: Annotated[list[str], BeforeValidator(_benchmark_names), Field(min_length=1)] = Field(
        default_factory=lambda: list(TAILLARD_NAMES)
    )
    no_idle: StrictBool = False


class Files(SourceSection):
    """But for `files`, these are the arguments of `noidle.read`."""

    files: Annotated[list[str], BeforeValidator(listed), Field(min_length=1)]
    no_idle: StrictBool = True
    instance: StrictInt | str | None = None
    format: str | None = None
    encoding: str | None = None
    rows: str | None = None
    first_line: Count | None = None
    columns: list[StrictInt | str] | None = None
    totals: StrictBool | None = None
    blocks: str | None = None
    decimal: str | None = None
    scale: Whole = 1
    ignore_extra: StrictBool = False


GeneratorGrid = ThesisGrid | RandomGrid | TaillardGrid
KINDS_OF_SOURCE = ("generator", "benchmark", "files")
GENERATORS: dict[str, type[Section]] = {
    "thesis": ThesisGrid,
    "uniform": RandomGrid,
    "idm": RandomGrid,
    "ddm": RandomGrid,
    "taillard": TaillardGrid,
}


def _kind(source: Any) -> str | None:
    if not isinstance(source, dict):
        return type(source).__name__
    if "benchmark" in source:
        return Benchmark.__name__
    if "generator" not in source:
        return Files.__name__ if "files" in source else None
    model = GENERATORS.get(str(source["generator"]))
    return model.__name__ if model else None


def unsuited_keys(inherited: set[str], own: dict[str, Any]) -> set[str]:
    """Those inherited keys of a source that do not suit the kind which its `own` keys name."""
    model = next((m for m in SourceSection.__subclasses__() if m.__name__ == _kind(own)), None)
    if model is None:
        return inherited.intersection(KINDS_OF_SOURCE)
    unsuited = inherited - model.model_fields.keys()
    # A generator's repeats are new instances; those of other sources are runs of the same one.
    if "generator" in unsuited or ("generator" in own and unsuited.intersection(KINDS_OF_SOURCE)):
        unsuited.add("repeats")
    return unsuited & inherited


Source = Annotated[
    Annotated[ThesisGrid, Tag("ThesisGrid")]
    | Annotated[RandomGrid, Tag("RandomGrid")]
    | Annotated[TaillardGrid, Tag("TaillardGrid")]
    | Annotated[Benchmark, Tag("Benchmark")]
    | Annotated[Files, Tag("Files")],
    Discriminator(_kind, custom_error_type="no_source", custom_error_message="no source"),
]
