"""The tree that JSON and YAML are parsed into: text as it was written, with line numbers."""

from typing import NamedTuple

from noidle.errors import InputError
from noidle.files.request import quoted

MAX_CHARACTERS = 16 << 20
MAX_VALUES = 5_000_000
MAX_DEPTH = 20


class Element(NamedTuple):
    """A single value, a list or a mapping."""

    line: int
    value: "str | list[Element] | dict[str, Element]"
    is_quoted: bool = False
    is_joined: bool = False  # only a comma parts it from the value before, as in YAML's [1,000]
    tag: str | None = None  # YAML's !tag


class LineError(InputError):
    """A fault whose line and cause the caller can also have apart."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")
        self.line, self.cause = line, cause


def check_limits(line: int, depth: int, values: int, max_values: int) -> None:
    if depth > MAX_DEPTH:
        raise LineError(line, f"nested more than {MAX_DEPTH} deep")
    if values > max_values:
        raise LineError(line, f"more than {max_values:,} values, with any aliases expanded")


def new_key(key: Element, mapping: dict[str, Element]) -> str:
    """The text of a key, which the mapping must not have yet."""
    if not isinstance(key.value, str):
        raise LineError(key.line, "a key must be a word")
    if key.value in mapping:
        first = mapping[key.value].line
        raise LineError(
            key.line, f"the key {quoted(key.value)} is given twice (first on line {first})"
        )
    return key.value
