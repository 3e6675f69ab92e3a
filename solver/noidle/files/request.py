"""What all readers share: the options of `read`, and the types for rows and found instances."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from noidle.files.error_hints import Hint, hint, with_hints
from noidle.files.notes import Note

if TYPE_CHECKING:  # `--help` lists the choices, and must not load NumPy
    from noidle.instance import Instance

CHOICES = {
    "format": ("table", "benchmark", "json", "yaml"),
    "rows": ("jobs", "machines"),
    "decimal": ("point", "comma"),
    "blocks": ("split", "join"),
}
ROWS_ARE = {
    "jobs": hint("if each row is a job", rows="jobs"),
    "machines": hint("if each row is a machine", rows="machines"),
}
_LONGEST_QUOTE = 40


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments of `read`. None leaves the matter to the reader."""

    source: str
    no_idle: bool
    format: str | None = None
    encoding: str | None = None
    rows: str | None = None
    blocks: str | None = None
    first_line: int | None = None
    columns: Sequence[str | int] | None = None
    totals: bool | None = None
    decimal: str | None = None
    scale: int = 1
    ignore_extra: bool = False
    notes: list[Note] = field(default_factory=list)

    def note(self, message: str, *hints: Hint) -> None:
        """Say what was assumed or left out, so that no reading is silent."""
        self.notes.append(Note(self.source, with_hints(message, *hints)))


class Entry(NamedTuple):
    """An instance that a file offers. Only those that are chosen must be sound."""

    name: str | None
    load: Callable[[str], "Instance"]  # called with the name that the instance is to have


class Row(NamedTuple):
    line: int
    cells: list[str]


def quoted(text: str) -> str:
    """A piece of the file, short and safe enough for a message."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")
