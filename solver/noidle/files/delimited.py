"""Text cut into cells: by tabs, semicolons, bars, commas or spaces."""

import csv
import io
import re

from noidle.errors import InputError
from noidle.files.cells import is_word
from noidle.files.request import Row
from noidle.instance import MAX_JOBS

# A tie goes to the earlier one, since commas also occur in numbers and names.
_SEPARATORS = "\t;|,"
_DECLARED = re.compile(r'"?sep=([^\w"\n])"?[ ;,]*\n', re.I)  # Excel's own first line
_SAMPLE_LINES = 200
_SAMPLE_WIDTH = 500


def split(text: str) -> list[Row]:
    """The rows that are not blank."""
    if text.count("\n") > MAX_JOBS + _SAMPLE_LINES:
        raise InputError(f"the file has more lines than the limit of {MAX_JOBS:,} jobs")
    if declared := _DECLARED.match(text):
        return _split_at(declared[1], text[declared.end() - 1 :])
    lines = text.split("\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    sample = [line[:_SAMPLE_WIDTH] for line in lines]
    support = {
        separator: _rows_with_times([next(csv.reader([s], delimiter=separator)) for s in sample])
        for separator in _SEPARATORS
    }
    best = max(support, key=support.__getitem__)
    if 2 * support[best] >= _rows_with_times([line.split() for line in sample]) and support[best]:
        return _split_at(best, text)
    rows = (Row(line, content.split()) for line, content in enumerate(text.split("\n"), start=1))
    return [row for row in rows if row.cells and row.cells[0] != "#"]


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
