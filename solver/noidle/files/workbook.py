"""Turns each visible sheet of an Excel workbook into rows of text."""

import datetime
import io
import re
import warnings
import zipfile
from typing import Any, NamedTuple

import openpyxl
from openpyxl.utils import get_column_letter

from noidle.errors import InputError
from noidle.files import sheet_xml
from noidle.files.cells import unsaved_formula
from noidle.files.request import Request, Row

MAX_UNPACKED_BYTES = 256 << 20
MAX_CELLS = 20_000_000
_LAST_ROW = 1_048_576
_MOST_NAMED = 8
_FIRST_YEAR_OF_DATES = 1905  # a duration that is formatted as a time of day comes as an early date
_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'][1t]""")
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_TRANSITIONAL = rb"http://schemas.openxmlformats.org/\1/2006/"


class Sheet(NamedTuple):
    rows: list[Row]
    hidden: str  # the rows and columns with content that a reader of the sheet does not see


def sheets(data: bytes, request: Request) -> dict[str, Sheet]:
    """The visible sheets. A formula gives the value that was saved with it."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and such, which we never use
            return _sheets(data, request)
    except InputError:
        raise
    except Exception:  # damage surfaces as almost any exception of zipfile, zlib, XML or openpyxl
        raise InputError("this is not a sound .xlsx workbook; save it again, or as CSV") from None


def _sheets(data: bytes, request: Request) -> dict[str, Sheet]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB"
        )
    part = next((name for name in archive.namelist() if name.endswith("workbook.xml")), None)
    if part is None:
        raise InputError(
            "this is a zip archive but no .xlsx workbook; unpack it, or save it as one"
        )
    if _STRICT.search(settings := archive.read(part)):
        data = _as_transitional(archive)
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    found, never_calculated = {}, _NEVER_CALCULATED.search(settings) is not None
    sheet: Any
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            marks = sheet_xml.marks(archive.read(sheet._worksheet_path), never_calculated)
            rows = _rows(sheet, marks.unsaved)
            found[sheet.title] = Sheet(rows, _hidden(rows, marks))
        else:
            request.note(f"left out the hidden sheet {sheet.title!r}")
    return found


def _as_transitional(archive: zipfile.ZipFile) -> bytes:
    """Strict Open XML has other namespaces, in which openpyxl finds nothing."""
    with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, _STRICT.sub(_TRANSITIONAL, archive.read(name)))
    return file.getvalue()


def _rows(sheet: Any, unsaved: set[tuple[int, int]]) -> list[Row]:
    sheet.reset_dimensions()  # some writers state a wrong size, which would cut the table short
    too_large = InputError(f"sheet {sheet.title!r} is larger than the limit of {MAX_CELLS:,} cells")
    rows, count = [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        count += len(values)
        if count > MAX_CELLS or line > _LAST_ROW:
            raise too_large
        cells = list(map(_text, values))
        for column in range(1, len(cells) + 1) if unsaved else ():
            if (line, column) in unsaved:
                cells[column - 1] = unsaved_formula(f"{get_column_letter(column)}{line}")
        if any(cells):
            rows.append(Row(line, cells))
    # A sheet does not store the empty cells at the end of a row, so no row is ragged.
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > MAX_CELLS:
        raise too_large
    return [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows]


def _hidden(rows: list[Row], marks: sheet_xml.Marks) -> str:
    places = [
        f"column {get_column_letter(column)}"
        for column in range(1, len(rows[0].cells) + 1 if rows else 0)
        if any(column in span for span in marks.hidden_columns)
        and any(row.cells[column - 1] for row in rows)
    ]
    places += [f"row {row.line}" for row in rows if row.line in marks.hidden_rows]
    more = f" and {len(places) - _MOST_NAMED:,} more" if len(places) > _MOST_NAMED else ""
    return ", ".join(places[:_MOST_NAMED]) + more


def _text(value: object) -> str:
    if isinstance(value, float):
        text = f"{value:.15g}"  # Excel's own precision, which hides the noise of its formulas
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.250 is not 1250
    if isinstance(value, datetime.datetime) and value.year < _FIRST_YEAR_OF_DATES:
        value -= datetime.datetime(max(value.year, 1900), 1, 1) - datetime.timedelta(days=1)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value).strip()
