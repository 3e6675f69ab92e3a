"""Parses JSON into a tree of untouched text.

The standard library's parser tells no line numbers, so a second pass finds them.
"""

import json
import re
from collections.abc import Iterator

from noidle.errors import InputError
from noidle.files.decoding import ODD_SPACE
from noidle.files.tree import MAX_DEPTH, MAX_VALUES, Element, check_limits, new_key

_STRING = r'"(?:[^"\\]|\\.)*+"?'
# What people add by hand, and has one meaning: a line of // comment, a last comma, a hard space.
_TOLERATED = re.compile(
    rf"({_STRING})|^[ \t]*+//.*|(?<![\[{{,:]),(?=\s*+[\]}}])|{ODD_SPACE.pattern}", re.M
)
_VALUE_START = re.compile(rf'{_STRING}|[\[{{]|[^\s,:"\[\]{{}}]+')
_SPACE = re.compile(r"\s*")


class NotJsonError(InputError):
    pass


def parse(text: str) -> list[Element]:
    """The values in the text, of which JSON Lines has several."""
    text = _TOLERATED.sub(lambda found: found[1] or " ", text)
    decoder = json.JSONDecoder(
        object_pairs_hook=tuple, parse_int=str, parse_float=str, parse_constant=str, strict=False
    )
    builder, documents, at = _Builder(text), [], 0
    try:
        while (at := _past_spaces(text, at)) < len(text):
            value, at = decoder.raw_decode(text, at)
            documents.append(builder.element(value))
    except json.JSONDecodeError as error:
        line = min(error.lineno, text.rstrip().count("\n") + 1)
        cause = error.msg[0].lower() + error.msg[1:].removesuffix(" at")
        raise NotJsonError(
            f"line {line} is not valid JSON: {cause} at column {error.colno}"
        ) from None
    except RecursionError:
        raise InputError(f"nested more than {MAX_DEPTH} deep") from None
    return documents


def _past_spaces(text: str, at: int) -> int:
    spaces = _SPACE.match(text, at)
    return spaces.end() if spaces else at


def _lines_of_values(text: str) -> Iterator[int]:
    """The line of each key and value, in the order of the text."""
    line, at = 1, 0
    for found in _VALUE_START.finditer(text):
        line += text.count("\n", at, at := found.start())
        yield line


class _Builder:
    def __init__(self, text: str) -> None:
        self._lines = enumerate(_lines_of_values(text), start=1)

    def element(self, value: object, depth: int = 0) -> Element:
        count, line = next(self._lines, (0, 1))  # only invalid text runs out, and is refused next
        check_limits(line, depth, count, MAX_VALUES)
        if isinstance(value, list):
            return Element(line, [self.element(item, depth + 1) for item in value])
        if isinstance(value, tuple):
            mapping: dict[str, Element] = {}
            for written, item in value:
                key = new_key(self.element(written, depth + 1), mapping)
                mapping[key] = self.element(item, depth + 1)
            return Element(line, mapping)
        return Element(line, value if isinstance(value, str) else json.dumps(value))
