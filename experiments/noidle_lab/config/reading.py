"""YAML text to a tree, within limits that no real config comes near."""

import json
import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import numpy as np
import yaml

from noidle import InputError
from noidle.for_runner import decode, read_bytes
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
    return _Builder(_events(text, place), place, folder).document(key)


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


def _events(text: str, place: Callable[[int], str]) -> Iterator[yaml.Event]:
    line = 1
    try:
        for event in yaml.parse(text, yaml.SafeLoader):
            line = event.end_mark.line + 1 if event.end_mark else line
            yield event
    except yaml.MarkedYAMLError as error:
        mark, opened = error.problem_mark, error.context_mark
        cause = f"not valid YAML: {error.problem}"
        if mark and text[mark.index : mark.index + 1] == "\t":
            cause = "a tab, which YAML does not allow; use spaces"
        elif mark and opened and opened.line != mark.line:
            cause += f", {error.context} from line {opened.line + 1}"
        raise InputError(f"{place(mark.line + 1 if mark else line)}: {cause}") from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{place(line)}: a control character; is this a text file?") from None
    except (ValueError, OverflowError):
        raise InputError(f"{place(line)}: not valid YAML: an escape names no character") from None


def _unquoted(word: str, keys: tuple[str, ...]) -> object:
    value = meaning(word)
    if value is None or FREE_SECTIONS.intersection(keys):
        return value
    # Only the schema knows whether `1.000` could be meant as a thousand.
    return word if keys[-1] in _TEXT_KEYS or DOTTED_THOUSANDS.fullmatch(word) else value


class _Builder:
    """Builds from the parser's events, so that limits apply before anything large exists."""

    def __init__(self, events: Iterator[yaml.Event], place: Callable[[int], str], folder: Path):
        self._events = events
        self._place = place
        self._folder = folder
        self._anchors: dict[str | None, tuple[Node, int, int]] = {}  # with its size and height
        self._values = 0
        self._deepest = 0
        self._digits = ""  # numbers just read that only commas separate
        self._digits_end = -2

    def document(self, key: str) -> Node:
        root = Node(None, self._place(1), self._folder)
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                node = self._node(event, (key,))
                if node.value is not None and root.value is not None:
                    raise node.fault("a second document; a file holds one config")
                root = root if node.value is None else node
        return root

    def _here(self, event: yaml.Event) -> Node:
        line = event.start_mark.line + 1 if event.start_mark else 1
        return Node(None, self._place(line), self._folder)

    def _until_end(self) -> Iterator[yaml.NodeEvent]:
        while isinstance(event := self._next(), yaml.NodeEvent):
            yield event

    def _next(self) -> yaml.Event:
        event = next(self._events)
        word = event.value if isinstance(event, yaml.ScalarEvent) and not event.style else ""
        numeric = word.replace(".", "").replace("-", "").isdigit()
        assert event.start_mark and event.end_mark
        if numeric and event.start_mark.index == self._digits_end + 1 and self._digits:
            self._digits += f",{word}"
        elif cause := ambiguous_commas(self._digits):
            raise self._here(event).fault(cause)
        else:
            self._digits = word if numeric else ""
        self._digits_end = event.end_mark.index
        return event

    def _node(self, event: yaml.NodeEvent, keys: tuple[str, ...]) -> Node:
        here, before, deepest = self._here(event), self._values, self._deepest
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise here.fault(f"*{event.anchor} refers to nothing that is complete above it")
            node, size, height = self._anchors[event.anchor]
            self._count(here, size, len(keys) + height)
            return node
        self._deepest = 0
        self._count(here, 1, len(keys))
        if getattr(event, "tag", None):
            raise here.fault("YAML tags (!…) are not supported; to make a value text, quote it")
        if isinstance(event, yaml.ScalarEvent):
            node = here.holding(event.value if event.style else _unquoted(event.value, keys))
        elif isinstance(event, yaml.SequenceStartEvent):
            node = here.holding([self._node(item, (*keys, "")) for item in self._until_end()])
        else:
            node = here.holding(self._mapping(keys))
        self._anchors[event.anchor] = (node, self._values - before, self._deepest - len(keys))
        self._deepest = max(self._deepest, deepest)
        return node

    def _count(self, here: Node, values: int, depth: int) -> None:
        self._values += values
        self._deepest = max(self._deepest, depth)
        if depth > MAX_DEPTH:
            raise here.fault(f"nested more than {MAX_DEPTH} deep")
        if self._values > MAX_VALUES:
            raise here.fault(f"more than {MAX_VALUES:,} values, with aliases expanded")

    def _mapping(self, keys: tuple[str, ...]) -> dict[str, Node]:
        children: dict[str, Node] = {}
        for key in self._until_end():
            here = self._here(key)
            if not isinstance(key, yaml.ScalarEvent):
                raise here.fault("a key must be a word")
            if key.value in children:
                first = children[key.value].place
                raise here.fault(f"the key {key.value!r} is given twice (first at {first})")
            child = self._node(next(self._until_end()), (*keys, key.value))
            children[key.value] = here.holding(child.value)
        if (inherited := children.pop("<<", None)) is None:
            return children
        if not isinstance(inherited.value, dict):
            raise inherited.fault("`<<` takes one mapping")
        return inherited.value | children
