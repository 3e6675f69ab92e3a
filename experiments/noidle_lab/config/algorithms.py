"""The `algorithms` section: methods and users' functions, with their parameters."""

import json
import math
from contextlib import suppress
from itertools import product
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    JsonValue,
    Tag,
    model_validator,
)

from noidle import THESIS_VARIANTS, InputError
from noidle.for_runner import canonical_name
from noidle_lab.config.time_limits import TimeLimit
from noidle_lab.config.values import Label, Section, as_range, listed, shown

_ALL_VARIANTS = "thesis"
_MOST_COMBINATIONS = 10_000


def _method(name: Any) -> str:
    if not isinstance(name, str):
        raise ValueError(f"expected a method's name or {{name: …, function: …}}, not {shown(name)}")
    if name.strip().lower() == _ALL_VARIANTS:
        return _ALL_VARIANTS
    if name.strip().lower().startswith(_ALL_VARIANTS[:3]):
        raise ValueError(f"unknown method {name!r}. Did you mean {_ALL_VARIANTS!r}?")
    return canonical_name(name)


def _as_method(name: object) -> str | None:
    with suppress(InputError):
        return canonical_name(str(name))
    return None


def _file_and_function(function: str) -> str:
    file, _, name = function.rpartition(":")
    if not (file.endswith(".py") and name.isidentifier() and function.isprintable()):
        raise ValueError(f"expected FILE.py:FUNCTION, such as mine.py:solve, not {function!r}")
    return function


def _choices(value: Any) -> list[Any]:
    is_range = isinstance(value, str) or (isinstance(value, dict) and "from" in value)
    choices = (as_range(value) if is_range else None) or listed(value)
    if value is None or not choices:
        raise ValueError("expected a list of values to try, such as [2, 4]")
    if choices[_MOST_COMBINATIONS:]:
        raise ValueError(f"more than {_MOST_COMBINATIONS:,} values")
    return list({json.dumps(choice): choice for choice in choices}.values())


class AlgorithmSpec(Section):
    name: Label
    method: Annotated[str, AfterValidator(canonical_name)] | None = None
    function: Annotated[str, AfterValidator(_file_and_function)] | None = None
    parameters: dict[str, JsonValue] = Field(default_factory=dict)
    grid: dict[str, Annotated[list[JsonValue], BeforeValidator(_choices)]] | None = None
    time_limit: TimeLimit | None = None

    @model_validator(mode="before")
    @classmethod
    def _method_is_its_own_name(cls, keys: Any) -> Any:
        if not isinstance(keys, dict) or "function" in keys:
            return keys
        if method := _as_method(keys.get("name", keys.get("method"))):
            return {"method": method} | keys | {"name": method}
        return {"name": "unknown"} | keys if "method" in keys else keys  # the fault is `method`

    @model_validator(mode="after")
    def _one_thing_to_run(self) -> Self:
        if (self.method is None) == (self.function is None):
            raise ValueError("give either `method`, such as I22, or `function: FILE.py:FUNCTION`")
        if (taken := _as_method(self.name)) and taken != self.method:
            raise ValueError(f"{self.name!r} is the built-in method {taken}; rename yours")
        grid = self.grid or {}
        if twice := sorted(grid.keys() & self.parameters.keys()):
            raise ValueError(f"{twice[0]!r} is in both `parameters` and `grid`")
        if math.prod(map(len, grid.values())) > _MOST_COMBINATIONS:
            raise ValueError(f"the grid has more than {_MOST_COMBINATIONS:,} combinations")
        return self


AlgorithmEntry = Annotated[
    Annotated[str, BeforeValidator(_method), Tag("Method")]
    | Annotated[AlgorithmSpec, Tag("AlgorithmSpec")],
    Discriminator(
        lambda entry: "AlgorithmSpec" if isinstance(entry, dict | AlgorithmSpec) else "Method"
    ),
]
Algorithms = Annotated[
    list[AlgorithmEntry],
    BeforeValidator(lambda value: value.split(",") if isinstance(value, str) else listed(value)),
    Field(min_length=1),
]


def spelled_out(entry: str | AlgorithmSpec) -> list[AlgorithmSpec]:
    """The algorithms that an entry stands for. Those of a grid are named like `mine d=2 k=1`."""
    if isinstance(entry, str):
        names = THESIS_VARIANTS if entry == _ALL_VARIANTS else (entry,)
        return [AlgorithmSpec(name=name, method=name) for name in names]
    grid, algorithms = entry.grid or {}, []
    for values in product(*grid.values()):
        chosen = dict(zip(grid, values, strict=True))
        name = " ".join([entry.name, *(f"{_word(k)}={_word(v)}" for k, v in chosen.items())])
        update = {"name": name, "parameters": entry.parameters | chosen, "grid": None}
        algorithms.append(entry.model_copy(update=update))
    return algorithms


def _word(value: JsonValue) -> str:
    is_plain = isinstance(value, str) and value.isprintable()
    return str(value) if is_plain else json.dumps(value, separators=(",", ":"))
