"""Parses YAML into a tree of untouched text, for instance files and for the runner's configs.

PyYAML's own loader reads 010 as 8 and 9:13 as 553, keeps the last of two equal keys, and follows
aliases and nesting without end. So only its parser is used.
"""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from noidle.files.decoding import ODD_SPACE
from noidle.files.tree import Element, LineError, check_limits, new_key

# What keyboards and word processors put in place of YAML's own signs.
_LOOK_ALIKES = {
    r"\t": "a tab, which YAML does not allow; use spaces",
    "[：，［］｛｝]": "{!r} is a full-width sign; type the plain one",
    r"(?<!\S)[–—−•](?= )": "{!r} is not the plain - that begins an item of a list",
    "[“”„‘’]": "{!r} is a curly quotation mark; type a straight one",
}


def parse(text: str, max_values: int, fast: bool = False) -> list[Element]:
    """The documents in the text. Outside quotes, a no-break space and its like are spaces.

    `fast` takes the parser in C, which is for long texts: its messages say less.
    """
    is_fast = fast and yaml.__with_libyaml__
    events = yaml.parse(ODD_SPACE.sub(" ", text), yaml.CSafeLoader if is_fast else yaml.SafeLoader)
    builder = _Builder(events, text, max_values)
    try:
        return [
            builder.element(next(events)) for e in events if isinstance(e, yaml.DocumentStartEvent)
        ]
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text.rstrip().split("\n")) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise LineError(line, "a control character; is this a text file?") from None
    except LineError:
        raise
    except (ValueError, OverflowError):
        raise LineError(builder.line, "not valid YAML: an escape names no character") from None


def _syntax_error(error: yaml.MarkedYAMLError, lines: list[str]) -> LineError:
    line = min(error.problem_mark.line + 1 if error.problem_mark else 1, len(lines))
    for suspect in range(line, max(0, line - 2), -1):  # the parser may notice a line later
        unquoted = re.sub(r"""#.*|"[^"]*"|'[^']*'""", "", lines[suspect - 1])
        for sign, cause in _LOOK_ALIKES.items():
            if found := re.search(sign, unquoted):
                return LineError(suspect, f"not valid YAML: {cause.format(found[0])}")
    cause, opened = f"not valid YAML: {error.problem}", error.context_mark
    if opened and opened.line + 1 < line:
        cause += f", {error.context} from line {opened.line + 1}"
    return LineError(line, cause)


class _Builder:
    """Builds from the parser's events, so that limits apply before anything large exists."""

    def __init__(self, events: Iterator[Any], text: str, max_values: int) -> None:
        self._events, self._text, self._max_values = events, text, max_values
        self._anchors: dict[str, tuple[Element, int, int]] = {}  # with its size and its height
        self._values = self._deepest = 0
        self._scalar_end = -2
        self.line = 1

    def element(self, event: Any, depth: int = 0) -> Element:
        line = self.line = event.start_mark.line + 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise LineError(line, f"*{event.anchor} refers to nothing that ends above it")
            element, size, height = self._anchors[event.anchor]
            self._count(size, depth + height)
            return element
        values, deepest, self._deepest = self._values, self._deepest, 0
        self._count(1, depth)
        if isinstance(event, yaml.ScalarEvent):
            element = self._scalar(event)
        elif isinstance(event, yaml.SequenceStartEvent):
            items = [self.element(child, depth + 1) for child in self._children()]
            element = Element(line, items, tag=event.tag)
        else:
            element = Element(line, self._mapping(depth + 1), tag=event.tag)
        if event.anchor:
            self._anchors[event.anchor] = element, self._values - values, self._deepest - depth
        self._deepest = max(self._deepest, deepest)
        return element

    def _count(self, values: int, depth: int) -> None:
        self._values += values
        self._deepest = max(self._deepest, depth)
        check_limits(self.line, depth, self._values, self._max_values)

    def _children(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _scalar(self, event: Any) -> Element:
        start, end, value = event.start_mark.index, event.end_mark.index, event.value
        if event.style and ODD_SPACE.sub(" ", typed := self._text[start + 1 : end - 1]) == value:
            value = typed
        is_joined = start == self._scalar_end + 1 and self._text[start - 1 : start] == ","
        self._scalar_end = end
        return Element(self.line, value, bool(event.style), is_joined, event.tag)

    def _mapping(self, depth: int) -> dict[str, Element]:
        mapping: dict[str, Element] = {}
        for event in self._children():
            key = self.element(event, depth)
            value = self.element(next(self._events), depth)
            mapping[new_key(key, mapping)] = value._replace(line=key.line)
        return mapping
