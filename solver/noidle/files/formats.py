"""Which reader a file goes to. PyYAML and openpyxl are imported only for their own files."""

import re
from dataclasses import replace
from functools import partial

from noidle.errors import InputError
from noidle.files import benchmarks, delimited
from noidle.files.cells import is_number
from noidle.files.decoding import decode
from noidle.files.request import Entry, Request, flag
from noidle.files.table.reading import read_table

_BY_SUFFIX = {
    ".csv": "table",
    ".tsv": "table",
    ".json": "json",
    ".jsonl": "json",
    ".yaml": "yaml",
    ".yml": "yaml",
}
_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_CODE_FENCE = re.compile(r"^```\w* *$", re.M)  # comes along when text is copied from Markdown
_JSON_START = re.compile(r"\s*+(\[\s*+)?\{")
_YAML_KEY = re.compile(r"^[ -]{0,20}(b|times) ?:(\s|$)", re.I | re.M)


def entries(data: bytes, suffix: str, encoding: str | None, request: Request) -> list[Entry]:
    if data.startswith(_OLD_EXCEL):
        raise InputError("this is an old or encrypted Office file; save it as .xlsx or CSV")
    if data.startswith(_ZIP):
        return _sheets(data, request)
    remedy = f"if names look wrong, give the encoding, as in {flag('encoding', 'cp932')}"
    text = decode(data, encoding, lambda guess: request.note(f"{guess}; {remedy}"))
    text = _CODE_FENCE.sub("", text)
    if not text.strip():
        raise InputError("the file is empty")
    kind = request.format or _BY_SUFFIX.get(suffix) or _by_content(text)
    if kind == "table":
        return [Entry(None, partial(read_table, delimited.split(text, request), request))]
    if kind == "benchmark":
        return benchmarks.entries(text, request)
    from noidle.files import documents

    return documents.entries(text, kind == "json", request)


def _by_content(text: str) -> str:
    if _JSON_START.match(text):
        return "json"
    if _YAML_KEY.search(text, endpos=100_000):
        return "yaml"
    return "benchmark" if benchmarks.is_benchmark(text) else "table"


def _sheets(data: bytes, request: Request) -> list[Entry]:
    """Each sheet with numbers on it is an instance."""
    from noidle.files.workbook import sheets

    tables = {
        title: rows
        for title, rows in sheets(data).items()
        if any(is_number(cell) for row in rows for cell in row.cells)
    }
    if len(tables) == 1:
        return [Entry(None, partial(read_table, rows, request)) for rows in tables.values()]
    return [
        Entry(
            title, partial(read_table, rows, replace(request, source=f"{request.source}: {title}"))
        )
        for title, rows in tables.items()
    ]
