"""The `instances` section: a grid for a generator, or files."""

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

from noidle.for_runner import MAX_JOBS, MAX_MACHINES, MAX_TIME
from noidle_lab.config.values import Count, Grid, Section, Span, Whole, listed
from noidle_lab.planning.generators import TAILLARD_MODULUS

Jobs = Annotated[list[Annotated[int, Field(ge=1, le=MAX_JOBS)]], Grid]
Machines = Annotated[list[Annotated[int, Field(ge=1, le=MAX_MACHINES)]], Grid]


class ThesisGrid(Section):
    generator: Literal["thesis"]
    n: Jobs
    a: Annotated[list[Annotated[int, Field(ge=0, le=MAX_TIME)]], Grid]
    b: Span = (30, 59)
    repeats: Count = 1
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


class RandomGrid(Section):
    generator: Literal["uniform", "idm", "ddm"]
    n: Jobs
    m: Machines
    times: Span = (1, 99)
    no_idle: StrictBool = True
    repeats: Count = 1
    seed: Whole = 0

    def count(self) -> int:
        return len(self.n) * len(self.m) * self.repeats

    def operations(self) -> int:
        return sum(self.n) * sum(self.m) * self.repeats


class TaillardGrid(Section):
    generator: Literal["taillard"]
    n: Jobs
    m: Machines
    seeds: Annotated[list[Annotated[int, Field(ge=1, lt=TAILLARD_MODULUS)]], Grid]
    no_idle: StrictBool = True
    repeats: Count = 1

    def count(self) -> int:
        return len(self.n) * len(self.m) * len(self.seeds) * self.repeats

    def operations(self) -> int:
        return sum(self.n) * sum(self.m) * len(self.seeds) * self.repeats


class Files(Section):
    """But for `files` and `repeats`, these are the arguments of `noidle.read`."""

    files: Annotated[list[str], BeforeValidator(listed), Field(min_length=1)]
    repeats: Count = 1
    no_idle: StrictBool = True
    instance: StrictInt | str | None = None
    format: str | None = None
    encoding: str | None = None
    rows: str | None = None
    first_line: Count | None = None
    columns: list[StrictInt | str] | None = None
    totals: StrictBool | None = None
    decimal: str | None = None
    scale: Whole = 1


GeneratorGrid = ThesisGrid | RandomGrid | TaillardGrid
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
    if "generator" not in source:
        return Files.__name__ if "files" in source else None
    model = GENERATORS.get(str(source["generator"]))
    return model.__name__ if model else None


Source = Annotated[
    Annotated[ThesisGrid, Tag("ThesisGrid")]
    | Annotated[RandomGrid, Tag("RandomGrid")]
    | Annotated[TaillardGrid, Tag("TaillardGrid")]
    | Annotated[Files, Tag("Files")],
    Discriminator(_kind, custom_error_type="no_source", custom_error_message="no source"),
]
