"""YAML as a tree of untouched text.

PyYAML's own loader reads 010 as 8 and 9:13 as 553, keeps the last of two equal keys, and follows
aliases and nesting without end. So only its parser is used.
"""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import yaml

from noidle.errors import InputError
from noidle.files.tree import Node, check_limits, new_key

_SPLIT_NUMBER = re.compile(r"[1-9]\d{0,2},\d{3}|\d+,0+")


def parse(text: str) -> list[Node]:
    """The documents in the text."""
    source = text.replace("\xa0", " ").expandtabs(2)
    events = yaml.parse(source, Loader=getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    builder = _Builder(events)
    try:
        return [
            builder.node(next(events)) for e in events if isinstance(e, yaml.DocumentStartEvent)
        ]
    except yaml.MarkedYAMLError as error:
        line = min(error.problem_mark.line, text.rstrip().count("\n")) if error.problem_mark else 0
        raise InputError(f"line {line + 1} is not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, UnicodeError):
        raise InputError("the file has control characters, so it is not YAML") from None


class _Builder:
    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Node, int]] = {}
        self._values = 0

    def node(self, event: Any, depth: int = 0) -> Node:
        line, before = event.start_mark.line + 1, self._values
        self._values += 1
        check_limits(line, depth, self._values)
        if isinstance(event, yaml.ScalarEvent):
            node = Node(line, event.value.strip())
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Node(line, self._list(event, depth + 1))
        elif isinstance(event, yaml.MappingStartEvent):
            node = Node(line, self._mapping(depth + 1))
        elif event.anchor in self._anchors:
            node, size = self._anchors[event.anchor]
            self._values += size
            check_limits(line, depth, self._values)
        else:
            raise InputError(f"line {line}: *{event.anchor} refers to nothing that has ended")
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self._anchors[event.anchor] = node, self._values - before
        return node

    def _children(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _list(self, start: Any, depth: int) -> list[Node]:
        items, spans = [], []
        for event in self._children():
            items.append(self.node(event, depth))
            spans.append((event.start_mark.index, event.end_mark.index))
        if start.flow_style:
            self._check_commas(items, [after[0] - before[1] for before, after in pairwise(spans)])
        return items

    def _check_commas(self, items: list[Node], gaps: list[int]) -> None:
        """Refuse [1,000] and [1,200, 950], where a comma seems to be part of a number."""
        pairs = list(zip(pairwise(items), gaps, strict=True))
        spaced = any(gap > 1 and a.line == b.line for (a, b), gap in pairs)
        for (left, right), gap in pairs:
            if gap == 1 and isinstance(left.value, str) and isinstance(right.value, str):
                both = f"{left.value},{right.value}"
                padded = len(right.value) > 1 and right.value.startswith("0")
                if (spaced or padded) and _SPLIT_NUMBER.fullmatch(both):
                    raise InputError(
                        f"line {left.line}: {both} may be one number or two; write numbers "
                        "without commas, and put a space after each comma between them"
                    )

    def _mapping(self, depth: int) -> dict[str, Node]:
        mapping: dict[str, Node] = {}
        for event in self._children():
            key = new_key(self.node(event, depth), mapping)
            mapping[key] = self.node(next(self._events), depth)
        return mapping
