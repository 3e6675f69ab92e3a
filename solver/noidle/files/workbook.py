"""The cells of an Excel workbook, sheet by sheet."""

import io
import warnings
import zipfile
from typing import Any

import openpyxl

from noidle.errors import InputError
from noidle.files.request import Row

MAX_UNPACKED_BYTES = 256 << 20
MAX_CELLS = 20_000_000
_LAST_ROW = 1_048_576


def sheets(data: bytes) -> dict[str, list[Row]]:
    """The rows of each visible sheet. A formula gives the value that was saved with it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB"
                )
        with warnings.catch_warnings(action="ignore"):  # about styles and such, which we never use
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return {s.title: _rows(s) for s in book.worksheets if s.sheet_state == "visible"}
    except InputError:
        raise
    except Exception:  # damage surfaces as almost any exception of zipfile, zlib, XML or openpyxl
        raise InputError("this is not a sound .xlsx workbook; save it again, or as CSV") from None


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some writers state a wrong size, which would cut the table short
    rows, count = [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        count += len(values)
        if count > MAX_CELLS or line > _LAST_ROW:
            raise InputError(
                f"sheet {sheet.title!r} is larger than the limit of {MAX_CELLS:,} cells"
            )
        cells = list(map(_text, values))
        if any(cells):
            rows.append(Row(line, cells))
    # A sheet does not store the empty cells at the end of a row, so no row is ragged.
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > MAX_CELLS:
        raise InputError(f"sheet {sheet.title!r} is larger than the limit of {MAX_CELLS:,} cells")
    return [Row(line, cells + [""] * (width - len(cells))) for line, cells in rows]


def _text(value: object) -> str:
    if isinstance(value, float):
        text = f"{value:.15g}"  # Excel's own precision, which hides the noise of its formulas
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.250 is not 1250
    return "" if value is None else str(value).strip()
