"""Tells the user what a reader assumed or left out, saying each kind of thing once."""

import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

log = logging.getLogger("noidle.files")

# Notes that differ only in these say the same thing: line numbers, and quoted rows of numbers.
_DETAILS = re.compile(r"\b(lines?|to) \d+|'[\d .,]+'")


class Note(NamedTuple):
    source: str  # the file, and perhaps its sheet
    text: str


_held: ContextVar[list[Note] | None] = ContextVar("held_notes", default=None)


def tell(notes: Iterable[Note]) -> None:
    """Log the notes. Of those that say the same, only the first is logged, with their number."""
    if (held := _held.get()) is not None:
        held.extend(notes)
        return
    alike: dict[str, list[Note]] = {}
    for note in dict.fromkeys(notes):
        alike.setdefault(_DETAILS.sub("", note.text), []).append(note)
    for first, *others in alike.values():
        sources = list(dict.fromkeys(note.source for note in others if note.source != first.source))
        if sources:
            more = (
                f" (likewise in {sources[0]}"
                + f" and {len(sources) - 1} more" * (len(sources) > 1)
                + ")"
            )
        else:
            more = f" (likewise in {len(others)} more place{'s' * (len(others) > 1)})" * bool(
                others
            )
        log.warning("%s: %s%s", first.source, first.text, more)


@contextmanager
def notes_said_once() -> Iterator[None]:
    """Hold back the notes of all files that are read inside, and tell them together at the end."""
    held: list[Note] = []
    token = _held.set(held)
    try:
        yield
    finally:
        _held.reset(token)
        tell(held)
