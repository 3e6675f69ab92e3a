"""JSON and YAML as a tree of untouched text with line numbers, and the limits that both keep."""

import re
from typing import NamedTuple

from noidle.errors import InputError
from noidle.files.request import quoted

MAX_CHARACTERS = 16 << 20
MAX_VALUES = 5_000_000
MAX_DEPTH = 20


class Node(NamedTuple):
    line: int
    value: "str | list[Node] | dict[str, Node]"


def check_limits(line: int, depth: int, values: int) -> None:
    if depth > MAX_DEPTH:
        raise InputError(f"line {line}: the nesting is deeper than the limit of {MAX_DEPTH}")
    if values > MAX_VALUES:
        raise InputError(f"line {line}: there are more values than the limit of {MAX_VALUES:,}")


def new_key(written: Node, mapping: dict[str, Node]) -> str:
    """The key in lower case, with _ for spaces and hyphens."""
    if not isinstance(written.value, str):
        raise InputError(f"line {written.line}: a key must be a word")
    key = re.sub(r"[ -]", "_", written.value.lower())
    if key in mapping:
        raise InputError(f"line {written.line}: the key {quoted(written.value)} is given twice")
    return key
