"""Tidies the names of jobs and machines, so that they can be shown and typed."""

import re
import unicodedata
from collections.abc import Callable, Sequence

from noidle.errors import InputError
from noidle.files.cells import is_blank, is_number, refuse_unsaved
from noidle.files.request import quoted

_WHOLE_NUMBER = re.compile(r"(\d+)[.,]00?")  # job 7.0 is job 7


def tidy(name: str) -> str:
    """One line, with single spaces, composed accents and nothing that steers a terminal."""
    if not name.isprintable():
        name = "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in name)
    return unicodedata.normalize("NFC", " ".join(name.split()))


def job_names(cells: Sequence[str], line_of: Callable[[int], int]) -> list[str]:
    """The tidied names, which must all be there and differ."""
    refuse_unsaved(cells)
    seen: dict[str, int] = {}
    for index, cell in enumerate(cells):
        name = whole[1] if (whole := _WHOLE_NUMBER.fullmatch(cell)) else tidy(cell)
        if not name:
            raise InputError(f"line {line_of(index)}: the job has no name")
        if seen.setdefault(name, index) != index:
            raise InputError(
                f"line {line_of(index)}: the job {quoted(name)} is also on line "
                f"{line_of(seen[name])}, and each job needs a name of its own"
            )
    return list(seen)


def machine_names(cells: Sequence[str]) -> list[str] | None:
    """The tidied names, with M1, M2, … for those left blank. Mere numbers are no names."""
    if all(is_blank(cell) or is_number(cell) for cell in cells):
        return None
    return [f"M{at}" if is_blank(cell) else tidy(cell) for at, cell in enumerate(cells, start=1)]
