"""Which reader a file goes to. PyYAML and openpyxl are imported only for their own files."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from noidle.errors import InputError
from noidle.files import delimited, documents, other_problems
from noidle.files.benchmark import reading as benchmark
from noidle.files.benchmark.lines import is_numeric, spaced_rows
from noidle.files.benchmark.recognition import begins_with_size, is_benchmark
from noidle.files.cells import is_number, refuse_unsaved
from noidle.files.decoding import decode
from noidle.files.error_hints import amended
from noidle.files.request import Entry, Request, Row
from noidle.files.table import blocks as table
from noidle.files.table.routes import holds_routes
from noidle.instance import Instance

_BY_SUFFIX = {
    ".csv": "table",
    ".tsv": "table",
    ".json": "json",
    ".jsonl": "json",
    ".yaml": "yaml",
    ".yml": "yaml",
}
_ZIP = b"PK\x03\x04"
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office file; save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it",
}
_CODE_FENCE = re.compile(r"^```\w* *$", re.M)  # comes along when text is copied from Markdown
_JSON_START = re.compile(r"\s*+(\[\s*+)?\{")
_YAML_KEY = re.compile(r"^[ -]{0,20}(b|times) ?:(\s|$)", re.I | re.M)
# A heading `Times:` over a matrix is not YAML's key.
_MATRIX_HEADING = re.compile(r"^ *times ?: *\n\s*\d+[ \t]+\d", re.I | re.M)


def entries(data: bytes, suffix: str, request: Request) -> list[Entry]:
    for mark, what in _UNREAD.items():
        if data.startswith(mark):
            raise InputError(f"this is {what}")
    if data.startswith(_ZIP):
        return _sheets(data, request)
    remedy = "if names look wrong, name the code page, such as cp932, with --encoding"
    text = decode(data, request.encoding, lambda guess: request.note(f"{guess}; {remedy}"))
    text = _CODE_FENCE.sub("", text)
    if not text.strip():
        raise InputError("the file is empty")
    stated = request.format or _BY_SUFFIX.get(suffix)
    kind = stated or _by_content(text)
    if kind in ("json", "yaml"):
        return documents.entries(text, kind == "json", stated is not None, request)
    if kind == "benchmark":
        rows = list(spaced_rows(text))
        if any(len(row.cells) > 1 and is_numeric(row.cells) for row in rows):
            return benchmark.entries(rows, request)
    return _of_cells(delimited.split(text, request), request)


def _by_content(text: str) -> str:
    if _JSON_START.match(text):
        return "json"
    if _YAML_KEY.search(text, endpos=100_000) and not _MATRIX_HEADING.search(text, endpos=100_000):
        return "yaml"
    return "benchmark" if is_benchmark(text) else "table"


def _of_cells(rows: list[Row], request: Request) -> list[Entry]:
    """A benchmark file is still one when it has commas, or was pasted into a sheet."""

    def spaced() -> Iterator[Row]:
        return (Row(row.line, " ".join(row.cells).split()) for row in rows)

    is_open = (request.format, request.first_line, request.columns) == (None, None, None)
    if is_open and begins_with_size(spaced()):
        request.note("the first numbers were read as the size, not as a job")
    elif request.format != "benchmark":
        return table.entries(rows, request)
    return benchmark.entries(spaced(), request)


def _sheets(data: bytes, request: Request) -> list[Entry]:
    """Each sheet with numbers on it is an instance."""
    from noidle.files.workbook import sheets

    visible = sheets(data, request)
    tables = {
        title: sheet
        for title, sheet in visible.items()
        if any(is_number(cell) for row in sheet.rows for cell in row.cells)
    }
    for title in visible.keys() - tables.keys():
        try:
            refuse_unsaved(cell for row in visible[title].rows for cell in row.cells)
        except InputError as error:
            if not tables:
                raise amended(error, place=title) from None
            request.note(f"left out the sheet {title!r}: {error}")
    are_routes = {title: holds_routes(sheet.rows) for title, sheet in tables.items()}
    if len(set(are_routes.values())) > 1:
        raise other_problems.job_shop(f"the sheet {max(tables, key=are_routes.__getitem__)!r}")

    found = []
    for title, sheet in tables.items():
        own = replace(request, source=f"{request.source}: {title}") if len(tables) > 1 else request
        parts = _of_cells(sheet.rows, own)
        for number, part in enumerate(parts, start=1):
            name = title if len(parts) == 1 else f"{title}-{number}"
            load = partial(_noting_hidden, part, sheet.hidden, own)
            found.append(Entry(name if len(tables) > 1 else part.name, load))
    return found


def _noting_hidden(entry: Entry, hidden: str, request: Request, name: str) -> Instance:
    if hidden:
        request.note(f"hidden cells were read like the rest ({hidden}); delete them if unwanted")
    return entry.load(name)
