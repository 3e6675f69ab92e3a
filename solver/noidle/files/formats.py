"""Recognises the format of a file, and hands it to that format's reader.

PyYAML and openpyxl are imported only for their own files.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from noidle.errors import InputError
from noidle.files import comments, delimited, documents, headings, other_problems
from noidle.files.benchmark import reading as benchmark
from noidle.files.benchmark.lines import is_numeric, spaced_rows
from noidle.files.benchmark.recognition import begins_with_size, is_benchmark
from noidle.files.cells import is_number, refuse_unsaved
from noidle.files.decoding import decode
from noidle.files.error_hints import amended
from noidle.files.request import Entry, Request, Row, quoted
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
_STATEMENT = re.compile(r"([^\d:=]{3,60})[:=]([][\d\s.,;]+)")
_EDGE = 50  # rows at each end of a file, among which its remarks stand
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
    facts = comments.parse([text] * ("# noidle:" in text))
    text = comments.COMMENT.sub("", text) if facts else text
    found = _of_text(text, suffix, comments.settled(request, facts))
    return [Entry(entry.name, partial(_load_named, entry, facts)) for entry in found]


def _load_named(entry: Entry, facts: dict[str, Any], name: str) -> Instance:
    return comments.named(entry.load(name), facts)


def _of_text(text: str, suffix: str, request: Request) -> list[Entry]:
    stated = request.format or _BY_SUFFIX.get(suffix)
    kind = stated or _by_content(text)
    if kind in ("json", "yaml"):
        return documents.entries(text, kind == "json", stated is not None, request)
    if kind == "benchmark":
        rows = list(spaced_rows(text))
        if any(len(row.cells) > 1 and is_numeric(row.cells) for row in rows):
            _check_statements(rows, request)
            return benchmark.entries(rows, request)
    return _of_cells(delimited.split(text, request), request)


def _by_content(text: str) -> str:
    if _JSON_START.match(text):
        return "json"
    if _YAML_KEY.search(text, endpos=100_000) and not _MATRIX_HEADING.search(text, endpos=100_000):
        return "yaml"
    return "benchmark" if is_benchmark(text) else "table"


def _check_statements(rows: list[Row], request: Request) -> None:
    """A line such as `No-idle machines: 2` passes for a title or a remark, and must not."""
    for row in (*rows[:_EDGE], *rows[_EDGE:][-_EDGE:]):
        stated = _STATEMENT.fullmatch(" ".join(row.cells[:1000]).strip())
        if stated and headings.problem_named(stated[1]):
            what = f"line {row.line} ({quoted(stated[1].strip())})"
            other_problems.check_extra(what, stated[1], re.findall(r"[\d.]+", stated[2]), request)


def _of_cells(rows: list[Row], request: Request) -> list[Entry]:
    """A benchmark file is still one when it has commas, or was pasted into a sheet."""

    def spaced() -> Iterator[Row]:
        return (Row(row.line, " ".join(row.cells).split()) for row in rows)

    _check_statements(rows, request)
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
    # A sheet called `Setup times` holds no instance; `Factory A` and `Setup 2` may.
    plain = (None, headings.DISTRIBUTED, headings.MIXED_NO_IDLE)
    named = [t for t in tables if headings.problem_named(t) not in plain and not t[-1].isdigit()]
    for title in named if len(named) < len(tables) else ():
        other_problems.check_extra(f"the sheet {title!r}", "", [], request)
        request.note(f"left out the sheet {title!r}")
        del tables[title]
    are_routes = {title: holds_routes(sheet.rows) for title, sheet in tables.items()}
    if len(set(are_routes.values())) > 1:
        raise other_problems.job_shop(f"the sheet {max(tables, key=are_routes.__getitem__)!r}")

    found = []
    for title, sheet in tables.items():
        own = replace(request, source=f"{request.source}: {title}") if len(tables) > 1 else request
        facts = comments.parse(row.cells[0] for row in sheet.rows)
        rows = [row for row in sheet.rows if not comments.COMMENT.match(row.cells[0])]
        parts = _of_cells(rows, comments.settled(own, facts))
        for number, part in enumerate(parts, start=1):
            name = title if len(parts) == 1 else f"{title}-{number}"
            load = partial(_load_sheet, part, facts, sheet.hidden, own)
            found.append(Entry(name if len(tables) > 1 else part.name, load))
    return found


def _load_sheet(
    entry: Entry, facts: dict[str, Any], hidden: str, request: Request, name: str
) -> Instance:
    if hidden:
        request.note(f"hidden cells were read like the rest ({hidden}); delete them if unwanted")
    return _load_named(entry, facts, name)
