"""Turns a config, as YAML text or as Python values, into a tree that knows where each value is."""

import json
import os
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from noidle import InputError
from noidle.for_runner import Element, LineError, decode, parse_yaml, read_bytes
from noidle_lab.config.scalars import DOTTED_THOUSANDS, ambiguous_commas, meaning
from noidle_lab.config.tree import Node

MAX_BYTES = 256 << 10
MAX_DEPTH = 20
MAX_VALUES = 20_000
FREE_SECTIONS = frozenset(("parameters", "grid"))  # whose keys are the user's own
_TEXT_KEYS = ("name", "file", "title", "statement", "extends")  # `name: 007` is not the number 7


def read_tree(path: Path) -> Node:
    try:
        text = decode(read_bytes(path, MAX_BYTES))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return parse_tree(text, lambda line: f"{path}, line {line}", path.parent)


def parse_tree(text: str, place: Callable[[int], str], folder: Path, key: str = "") -> Node:
    """`place` names a line for messages; `key` is the key whose value the text is."""

    def at_line(line: int) -> Node:
        return Node(None, place(line), folder)

    try:
        documents = [_node(each, (key,), at_line) for each in parse_yaml(text, MAX_VALUES)]
    except LineError as error:
        raise at_line(error.line).fault(error.cause) from None
    filled = [document for document in documents if document.value is not None]
    if filled[1:]:
        raise filled[1].fault("a second document; a file holds one config")
    return filled[0] if filled else at_line(1)


def tree_of(value: object, place: str, keys: tuple[str, ...] = ("",)) -> Node:
    """A config, or a part of one, given in Python. Functions stay in it as they are."""
    here = Node(None, place, Path())
    if len(keys) > MAX_DEPTH:
        raise here.fault(f"nested more than {MAX_DEPTH} deep")
    if callable(value):
        return here.holding(value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    elif isinstance(value, range):
        value = {"from": value.start, "to": value.stop - 1, "step": value.step}
    elif isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, Mapping):
        return here.holding({str(k): tree_of(v, place, (*keys, str(k))) for k, v in value.items()})
    if isinstance(value, list | tuple):
        return here.holding([tree_of(item, place, (*keys, "")) for item in value])
    try:
        word = json.dumps(value, allow_nan=False)
    except (TypeError, ValueError):
        what = value if isinstance(value, float) else f"a {type(value).__name__}"
        raise here.fault(f"it cannot hold {what}") from None
    return here.holding(str.__str__(value) if isinstance(value, str) else _unquoted(word, keys))


def _unquoted(word: str, keys: tuple[str, ...]) -> object:
    value = meaning(word)
    if value is None or FREE_SECTIONS.intersection(keys):
        return value
    # Only the schema knows whether `1.000` could be meant as a thousand.
    return word if keys[-1] in _TEXT_KEYS or DOTTED_THOUSANDS.fullmatch(word) else value


def _node(element: Element, keys: tuple[str, ...], at_line: Callable[[int], Node]) -> Node:
    here, value = at_line(element.line), element.value
    if element.tag:
        raise here.fault("YAML tags (!…) are not supported; to make a value text, quote it")
    if isinstance(value, str):
        return here.holding(value if element.is_quoted else _unquoted(value, keys))
    _check_commas(value)
    if isinstance(value, list):
        return here.holding([_node(item, (*keys, ""), at_line) for item in value])
    children = {key: _node(child, (*keys, key), at_line) for key, child in value.items()}
    inherited = children.pop("<<", here.holding({}))
    if not isinstance(inherited.value, dict):
        raise inherited.fault("`<<` takes one mapping")
    return here.holding(inherited.value | children)


def _check_commas(collection: list[Element] | dict[str, Element]) -> None:
    """YAML takes the comma in 1,000 for the end of a value."""
    items = list(collection) if isinstance(collection, list) else []
    for key, child in collection.items() if isinstance(collection, dict) else ():
        items += [Element(child.line, key, is_joined=child.value == ""), child]
    joined, line = "", 0
    for item in [*items, Element(0, "")]:
        word = item.value if isinstance(item.value, str) and not item.is_quoted else ""
        is_number = word.replace(".", "").replace("-", "").isdigit()
        if is_number and item.is_joined and joined:
            joined += f",{word}"
        elif cause := ambiguous_commas(joined):
            raise LineError(line, cause)
        else:
            joined, line = word if is_number else "", item.line
