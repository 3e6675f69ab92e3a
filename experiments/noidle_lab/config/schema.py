"""Every key of a config. docs/experiments.md is the reference."""

import re
from contextlib import suppress
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    JsonValue,
    StrictBool,
    Tag,
)

from noidle import THESIS_VARIANTS, InputError
from noidle.for_runner import canonical_name
from noidle_lab.config.outputs import ClaimSpec, FigureSpec, TableSpec
from noidle_lab.config.sources import Source
from noidle_lab.config.values import Bytes, Seconds, Section, Whole, listed, shown

_ALL_VARIANTS = "thesis"


def _label(name: str) -> str:
    if not (0 < len(name.encode(errors="replace")) <= 200 and name.isprintable()):
        raise ValueError("a name has 1 to 200 bytes of printable characters")
    if name != name.strip():
        raise ValueError("a name cannot start or end with a space")
    return name


def _folder_name(name: str) -> str:
    if re.search(r"[/\\]|^[.~]", name):
        raise ValueError(f"{name!r} names a folder inside --out: no / or \\, and no leading . or ~")
    return name


def _method(name: Any) -> str:
    if not isinstance(name, str):
        raise ValueError(f"expected a method's name or {{name: …, function: …}}, not {shown(name)}")
    if name.strip().lower() == _ALL_VARIANTS:
        return _ALL_VARIANTS
    if name.strip().lower().startswith(_ALL_VARIANTS[:3]):
        raise ValueError(f"unknown method {name!r}. Did you mean {_ALL_VARIANTS!r}?")
    return canonical_name(name)


def _not_a_method(name: str) -> str:
    with suppress(InputError):
        raise ValueError(f"{name!r} is the built-in method {canonical_name(name)}; rename yours")
    return name


def _file_and_function(function: str) -> str:
    file, _, name = function.rpartition(":")
    if not (file.endswith(".py") and name.isidentifier() and function.isprintable()):
        raise ValueError(f"expected FILE.py:FUNCTION, such as mine.py:solve, not {function!r}")
    return function


def _entries(value: Any) -> Any:
    return value.split(",") if isinstance(value, str) else listed(value)


class OwnAlgorithm(Section):
    name: Annotated[str, AfterValidator(_label), AfterValidator(_not_a_method)]
    function: Annotated[str, AfterValidator(_file_and_function)]
    parameters: dict[str, JsonValue] = Field(default_factory=dict)


AlgorithmEntry = Annotated[
    Annotated[str, BeforeValidator(_method), Tag("Method")]
    | Annotated[OwnAlgorithm, Tag("OwnAlgorithm")],
    Discriminator(
        lambda entry: "OwnAlgorithm" if isinstance(entry, dict | OwnAlgorithm) else "Method"
    ),
]


class Config(Section):
    name: Annotated[str, AfterValidator(_label), AfterValidator(_folder_name)]
    instances: Annotated[list[Source], BeforeValidator(listed), Field(min_length=1)]
    algorithms: Annotated[list[AlgorithmEntry], BeforeValidator(_entries), Field(min_length=1)]
    time_limit: Seconds | None = None
    memory_limit: Bytes | None = None
    give_up: StrictBool = False
    timing_rounds: Annotated[Whole, Field(le=1000)] = 0
    figures: list[FigureSpec] = Field(default_factory=list)
    tables: list[TableSpec] = Field(default_factory=list)
    claims: list[ClaimSpec] = Field(default_factory=list)


def names_of(entry: str | OwnAlgorithm) -> tuple[str, ...]:
    """The algorithms that an entry of `algorithms` stands for."""
    if isinstance(entry, OwnAlgorithm):
        return (entry.name,)
    return THESIS_VARIANTS if entry == _ALL_VARIANTS else (entry,)
