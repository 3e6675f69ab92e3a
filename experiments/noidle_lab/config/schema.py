"""Every key of a config. docs/experiments.md is the reference."""

import re
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, StrictBool

from noidle_lab.config.algorithms import Algorithms
from noidle_lab.config.claims import ClaimSpec
from noidle_lab.config.outputs import FigureSpec, TableSpec
from noidle_lab.config.sources import Source
from noidle_lab.config.time_limits import TimeLimit
from noidle_lab.config.values import Bytes, Count, Label, Section, Whole, listed


def _folder_name(name: str) -> str:
    if re.search(r"[/\\]|^[.~]", name):
        raise ValueError(f"{name!r} names a folder inside --out: no / or \\, and no leading . or ~")
    return name


class Config(Section):
    name: Annotated[Label, AfterValidator(_folder_name)]
    instances: Annotated[list[Source], BeforeValidator(listed), Field(min_length=1)]
    algorithms: Algorithms
    runs_per_instance: Count | None = None
    time_limit: TimeLimit | None = None
    memory_limit: Bytes | None = None
    best_known: str | None = None
    give_up: StrictBool = False
    timing_rounds: Annotated[Whole, Field(le=1000)] = 0
    figures: list[FigureSpec] = Field(default_factory=list)
    tables: list[TableSpec] = Field(default_factory=list)
    claims: list[ClaimSpec] = Field(default_factory=list)
