"""Reads numbers as people write them, and checks that they can be processing times."""

import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np

from noidle.arrays import Ints
from noidle.errors import InputError
from noidle.files.error_hints import Hint, Question, amended, hint
from noidle.files.request import Request, quoted
from noidle.instance import MAX_TIME

_LONGEST_NUMBER = 60
_SAFE_DIGITS = 12  # so many digits are always within MAX_TIME
_TO_ASCII = str.maketrans("０１２３４５６７８９．，－−\u00a0\u2009\u202f", "0123456789.,--   ")
_PLAIN = re.compile(r"[+-]?(\d+([.,]\d+|\.)?|[.,]\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ,.'’_])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", re.ASCII)
_EITHER = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)  # a thousand and more, or a fraction?
_MISSING = re.compile(r"|[-–—?.]+|~|n\.?/?a\.?|nan|null|none|nil|tb[dac]|#\S+[!?]|#n/a", re.I)
_MALFORMED = re.compile(
    r"[-+~<>≈(]?\s*(\d[\d.,:\s]*|inf(inity)?)[-)*?%]?\s*(m?s|secs?|m|mins?|h|hrs?|d|days?"
    r"|seconds?|minutes?|hours?)?\.?",
    re.I,
)
_DURATION = re.compile(
    r"(\d+ days?,? )?\d+(:\d\d){1,2}(\.\d+)?|(\d+ ?(d|h|hrs?|m|mins?|s|secs?) ?){2,4}|\d+h\d\d"
    r"|P(\d+D)?T(\d+[HMS]){1,3}"
)
_UNSAVED = re.compile(r"#unsaved:([A-Z]+\d+)!")


def number(cell: str, decimal: str | None = None) -> int | Fraction | None:
    """The exact value of a cell, or None. `1,250` is a fraction unless `decimal` is "point"."""
    if len(cell) > _LONGEST_NUMBER:
        return None
    if cell.isascii() and cell.isdigit():
        return int(cell)
    text = cell.translate(_TO_ASCII)
    grouped = _GROUPED.fullmatch(text)
    if grouped and _EITHER.fullmatch(text) and decimal != ("point" if "," in text else "comma"):
        grouped = None
    if grouped:
        text = text.replace(grouped[1], "")
    elif not _PLAIN.fullmatch(text):
        return None
    return Fraction(Decimal(text.replace(",", ".")))


def is_number(cell: str) -> bool:
    return number(cell) is not None


def is_missing(cell: str) -> bool:
    return len(cell) <= _LONGEST_NUMBER and _MISSING.fullmatch(cell) is not None


def is_word(cell: str) -> bool:
    """Whether a cell is a name or a heading, rather than a time or a failed attempt at one."""
    if len(cell) > _LONGEST_NUMBER:
        return not cell.isdigit()
    return not (is_number(cell) or is_missing(cell) or _is_malformed(cell))


def _is_malformed(cell: str) -> bool:
    return bool(_MALFORMED.fullmatch(cell) or _DURATION.fullmatch(cell))


def counts_up(cells: list[str]) -> bool:
    """Whether the cells read 1, 2, 3, … or 0, 1, 2, …"""
    first = number(cells[0])
    return first in (0, 1) and all(number(c) == first + step for step, c in enumerate(cells))


def unsaved_formula(coordinate: str) -> str:
    """What stands for a formula with no saved value: a missing time that knows its cell."""
    return f"#unsaved:{coordinate}!"


def is_blank(cell: str) -> bool:
    return not cell or _UNSAVED.fullmatch(cell) is not None


def refuse_unsaved(cells: Iterable[str]) -> None:
    if unsaved := next(filter(None, map(_UNSAVED.fullmatch, cells)), None):
        raise InputError(
            f"cell {unsaved[1]} has a formula with no saved value; open the workbook in a "
            "spreadsheet program, calculate it and save it"
        )


def parse_times(cells: Sequence[str], place: Callable[[int], str], request: Request) -> Ints:
    """The cells as whole times. `place` says where the cell with a given index stands."""
    times: dict[str, int] = {}
    for cell in dict.fromkeys(cells):  # tables repeat few values, and each is parsed once
        if len(cell) <= _SAFE_DIGITS and cell.isascii() and cell.isdigit() and request.scale == 1:
            times[cell] = int(cell)
            continue
        try:
            times[cell] = _time(cell, cells, request)
        except InputError as error:
            raise amended(error, place=place(cells.index(cell))) from None
    return np.fromiter(map(times.__getitem__, cells), np.int64, len(cells))


def _time(cell: str, all_cells: Sequence[str], request: Request) -> int:
    value = number(cell, request.decimal)
    if value is None:
        refuse_unsaved([cell])
        if _DURATION.fullmatch(cell):
            raise InputError(f"{quoted(cell)} is not a number; write a duration in one unit")
        if is_missing(cell):
            found = f" ({quoted(cell)})" if cell else ""
            raise InputError(f"the time is missing{found}; write 0 if the job takes no time there")
        if not cell.isdecimal():
            raise InputError(f"{quoted(cell)} is not a number; a time is a plain number such as 12")
    elif value < 0:
        raise InputError(f"the time {cell} is negative")
    if value is None or value * request.scale > MAX_TIME:
        scaled = f" times {request.scale}" if request.scale > 1 else ""
        raise InputError(f"the time {quoted(cell)}{scaled} is above the limit of {MAX_TIME:,}")
    if request.decimal is None and _EITHER.fullmatch(cell.translate(_TO_ASCII)):
        raise Question(
            f"{quoted(cell)} may have a decimal mark or a thousands separator",
            *(hint(f"if the {mark} marks decimals", decimal=mark) for mark in ("point", "comma")),
        )
    if (value * request.scale).denominator != 1:
        if remedy := _scaling(all_cells, request):
            raise Question(f"the time {cell} is not a whole number", remedy)
        raise InputError(f"the time {cell} is not a whole number; round the times")
    return int(value * request.scale)


def _scaling(cells: Sequence[str], request: Request) -> Hint | None:
    denominators = {(number(cell, request.decimal) or 0).denominator for cell in set(cells)}
    for scale in (10**power for power in range(1, 7)):
        if all(scale % denominator == 0 for denominator in denominators):
            return hint("to multiply all times by that", scale=scale)
    return None
