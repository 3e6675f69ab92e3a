"""Cuts the text of a table into cells, at tabs, semicolons, bars, commas or spaces."""

import csv
import io
import re

from noidle.errors import InputError
from noidle.files.cells import is_word
from noidle.files.request import Request, Row
from noidle.instance import MAX_JOBS, MAX_MACHINES

# A tie goes to the earlier one, since commas also occur in numbers and names.
_SEPARATORS = "\t;|,"
_DECLARED = re.compile(r'"?sep=([^\w"\n])"?[ ;,]*\n', re.I)  # Excel's own first line
_SAMPLE_LINES = 200
_SAMPLE_WIDTH = 500


def split(text: str, request: Request) -> list[Row]:
    """The rows that are not blank. A table that is far too large is refused before it is cut."""
    if text.count("\n") > MAX_JOBS + _SAMPLE_LINES:
        raise InputError(f"the file has more lines than the limit of {MAX_JOBS:,} jobs")
    lines = text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    declared = _DECLARED.match(text)
    separator = declared[1] if declared else _likeliest_separator(lines)
    limit, what = (MAX_JOBS, "jobs") if request.rows == "machines" else (MAX_MACHINES, "machines")
    for line, content in enumerate(lines, start=1):
        if len(content.split(separator, 2 * limit)) > 2 * limit:
            raise InputError(f"line {line} has more than the limit of {limit:,} {what}")
    if separator:
        return _split_at(separator, text[declared.end() - 1 :] if declared else text)
    rows = (Row(line, content.split()) for line, content in enumerate(text.split("\n"), start=1))
    return [row for row in rows if row.cells and row.cells[0] != "#"]


def _likeliest_separator(lines: list[str]) -> str | None:
    """None stands for spaces."""
    sample = [line[:_SAMPLE_WIDTH] for line in lines]
    support = {
        separator: _rows_with_times([next(csv.reader([s], delimiter=separator)) for s in sample])
        for separator in _SEPARATORS
    }
    best = max(support, key=support.__getitem__)
    spaced = _rows_with_times([line.split() for line in sample])
    return best if support[best] and 2 * support[best] >= spaced else None


def _rows_with_times(rows: list[list[str]]) -> int:
    filled = ([cell.strip() for cell in cells if cell.strip()] for cells in rows if len(cells) > 1)
    return sum(not all(map(is_word, cells)) for cells in filled)


def _split_at(separator: str, text: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    try:
        for fields in reader:
            cells = list(map(str.strip, fields))
            if any(cells):
                rows.append(Row(line, cells))
            # An unclosed quote swallows the jobs that follow it, and they must not pass for a name.
            if reader.line_num > line and any(_holds_rows(field, separator) for field in fields):
                raise InputError(f"line {line}: a quotation mark is not closed")
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"line {line}: a cell is too long, or a quote is not closed") from None
    return rows


def _holds_rows(field: str, separator: str) -> bool:
    return "\n" in field and _rows_with_times([s.split(separator) for s in field.split("\n")]) > 0
