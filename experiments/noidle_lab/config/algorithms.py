"""The `algorithms` section of a config: methods, functions, programs and published values."""

import json
import math
from collections.abc import Callable
from contextlib import suppress
from itertools import chain, product
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    JsonValue,
    PlainSerializer,
    PlainValidator,
    Tag,
    TypeAdapter,
    model_validator,
)

from noidle import THESIS_VARIANTS, InputError
from noidle.for_runner import canonical_name
from noidle_lab.config.time_limits import TimeLimit
from noidle_lab.config.tree import Node
from noidle_lab.config.values import Label, Section, as_range, listed, shown

_ALL_VARIANTS = "thesis"
_MOST_COMBINATIONS = 10_000
_KINDS = ("method", "function", "command", "published")  # the keys that say what an entry is
# Configs from before these methods existed may have given their names to functions.
_NOT_RESERVED = ("neh", "lr", "iterated_greedy")
_JSON: TypeAdapter[Any] = TypeAdapter(JsonValue)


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


def names_a_function(value: object) -> bool:
    """Whether it is a function, or text such as `mine.py:solve`."""
    file, _, name = value.rpartition(":") if isinstance(value, str) else ("", "", "")
    return callable(value) or (file.endswith(".py") and file.isprintable() and name.isidentifier())


def place_of_parameter(key: str, entry: Node) -> Node:
    in_grid = "grid" in entry.value and key in (entry.value["grid"].value or ())
    return entry.at(["grid" if in_grid else "parameters", key])


def _function(value: Any) -> Any:
    if not names_a_function(value):
        raise ValueError(f"expected FILE.py:FUNCTION, such as mine.py:solve, not {shown(value)}")
    return value


def _named(value: Any) -> Any:
    """A function as its name, and anything else as it is."""
    if not callable(value):
        return value
    return getattr(getattr(value, "func", value), "__name__", type(value).__name__)


def _command(value: Any) -> Any:
    """In a list, YAML reads a bare `{instance}` as a mapping, and `5` as a number."""
    if not isinstance(value, list):
        return value
    words = [
        f"{{{next(iter(word))}}}" if isinstance(word, dict) and [*word.values()] == [None] else word
        for word in value
    ]
    if others := [word for word in words if type(word) not in (str, int, float)]:
        raise ValueError(f"expected words, not {shown(others[0])}; put it in quotes")
    return list(map(str, words))


Parameter = Annotated[
    Any,
    PlainValidator(lambda value: value if callable(value) else _JSON.validate_python(value)),
    PlainSerializer(_named),
]
Function = Annotated[str | Callable[..., Any], PlainValidator(_function), PlainSerializer(_named)]


def _choices(value: Any) -> list[Any]:
    is_range = isinstance(value, str) or (isinstance(value, dict) and "from" in value)
    choices = (as_range(value) if is_range else None) or listed(value)
    if value is None or not choices:
        raise ValueError("expected a list of values to try, such as [2, 4]")
    if choices[_MOST_COMBINATIONS:]:
        raise ValueError(f"more than {_MOST_COMBINATIONS:,} values")
    return list({json.dumps(choice, default=id): choice for choice in choices}.values())


class AlgorithmSpec(Section):
    name: Label
    method: Annotated[str, AfterValidator(canonical_name)] | None = None
    function: Function | None = None
    command: Annotated[str | list[str], BeforeValidator(_command)] | None = None
    published: str | None = None
    instance_format: Literal["machines", "jobs", "vrf"] | None = None
    depends_on: Annotated[list[str], BeforeValidator(listed)] | None = None
    parameters: dict[str, Parameter] = Field(default_factory=dict)
    grid: dict[str, Annotated[list[Parameter], BeforeValidator(_choices)]] | None = None
    time_limit: TimeLimit | None = None

    @property
    def kind(self) -> str:
        return next(key for key in _KINDS if getattr(self, key) is not None)

    @model_validator(mode="before")
    @classmethod
    def _name_from_what_it_runs(cls, keys: Any) -> Any:
        if callable(keys):
            keys = {"function": keys}
        if isinstance(keys, dict) and callable(keys.get("function")):
            return {"name": _named(keys["function"])} | keys
        if not isinstance(keys, dict) or keys.keys() & _KINDS[1:]:
            return keys
        if keys.get("name") in _NOT_RESERVED and "method" in keys:
            return keys
        if method := _as_method(keys.get("name", keys.get("method"))):
            return {"method": method} | keys | {"name": method}
        return {"name": "unknown"} | keys if "method" in keys else keys  # the fault is `method`

    @model_validator(mode="after")
    def _one_thing_to_run(self) -> Self:
        if sum(getattr(self, key) is not None for key in _KINDS) != 1:
            raise ValueError(
                "give either `method`, such as I22, or `function: FILE.py:FUNCTION`, or "
                "`command: ./PROGRAM {instance}`, or `published: FILE.csv`"
            )
        if (taken := _as_method(self.name)) not in (None, self.method, *_NOT_RESERVED):
            raise ValueError(f"{self.name!r} is the built-in method {taken}; rename yours")
        if self.instance_format and not self.command:
            raise ValueError("`instance_format` goes with `command`")
        if self.published and (self.parameters or self.grid or self.time_limit or self.depends_on):
            raise ValueError("published values take only a `name`")
        values = [*self.parameters.values(), *chain(*(self.grid or {}).values())]
        if not self.method and any(map(callable, values)):
            raise ValueError("only a method takes a function as a parameter; use functools.partial")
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
        lambda entry: (
            "AlgorithmSpec"
            if isinstance(entry, dict | AlgorithmSpec) or callable(entry)
            else "Method"
        )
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


def _word(value: Any) -> str:
    value = _named(value)
    is_plain = isinstance(value, str) and value.isprintable()
    return str(value) if is_plain else json.dumps(value, separators=(",", ":"))
