"""Rewords a config's validation errors to name the line, the cause and the nearest valid word."""

import difflib
from collections.abc import Iterable, Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from noidle import InputError
from noidle_lab.config.schema import Config
from noidle_lab.config.sources import GENERATORS, KINDS_OF_SOURCE
from noidle_lab.config.tree import Location, Node
from noidle_lab.config.values import shown

_MOST_FAULTS = 5


def unknown(what: str, word: object, known: Iterable[str]) -> str:
    words = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(str(word)[:100].lower(), words, n=1, cutoff=0.5)
    hint = f" Did you mean {words[nearest[0]]!r}?" if nearest else ""
    return f"unknown {what} {shown(word)}.{hint} Known here: {', '.join(words.values()) or 'none'}."


def explained(error: ValidationError, tree: Node) -> InputError:
    faults = error.errors()
    # A misspelt key is also a missing one; the misspelling is the cause.
    misspelt_in = {fault["loc"][:-1] for fault in faults if fault["type"] == "extra_forbidden"}
    lines = [
        _line(fault, tree)
        for fault in faults[:100]
        if fault["type"] != "missing" or fault["loc"][:-1] not in misspelt_in
    ]
    return InputError("\n".join(list(dict.fromkeys(lines))[:_MOST_FAULTS]))


def _line(fault: ErrorDetails, tree: Node) -> str:
    location, given = fault["loc"], fault["input"]
    place = tree.at(location).place
    key = next((step for step in reversed(location) if str(step).islower()), "config")
    match fault["type"]:
        case "extra_forbidden":
            cause = unknown("key", location[-1], _keys_at(location[:-1]))
            if ":" in str(location[-1]):
                cause += " A colon needs a space after it."
        case "missing":
            cause = f"the key {location[-1]!r} is missing"
        case "no_source" if isinstance(given, dict) and "generator" in given:
            place = tree.at([*location, "generator"]).place
            cause = unknown("generator", given["generator"], GENERATORS)
        case "no_source":
            cause = _no_source(given)
        case "value_error":
            cause = f"{key}: {fault['ctx']['error']}"
        case "literal_error":
            choices = fault["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
            cause = f"{key}: {unknown('value', given, choices)}"
        case "too_short":
            cause = f"{key}: the list is empty or too short"
        case "model_type" | "dict_type":
            cause = f"{key}: expected `key: value` pairs, not {shown(given)}"
        case _:
            cause = f"{key}: {fault['msg'].removeprefix('Input ')}, not {shown(given)}"
    return f"{place}: {cause}"


def _no_source(given: object) -> str:
    for key in given if isinstance(given, dict) else ():
        if difflib.get_close_matches(str(key).lower(), KINDS_OF_SOURCE, cutoff=0.7):
            return f"instances: {unknown('key', key, KINDS_OF_SOURCE)}"
    return f"instances: needs `generator:` ({', '.join(GENERATORS)}), `benchmark:` or `files:`"


def _keys_at(location: Location) -> list[str]:
    models: list[type[BaseModel]] = [Config]
    for step in map(str, location):
        fields = [model.model_fields[step] for model in models if step in model.model_fields]
        inner = [model for field in fields for model in _models_in(field.annotation)]
        models = inner or [model for model in models if model.__name__ == step] or models
    keys = [field.alias or name for model in models for name, field in model.model_fields.items()]
    return [*keys, "extends"] if models == [Config] else keys


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
