"""Reads the packed files of `results/reference`, which scripts/make_reference.py writes.

In the place of a file NAME a folder may have one of these:

- NAME.gz, the same file compressed;
- NAME.rows.json, for a table whose rows stand in tables that several experiments share. It has
  `format_version` (1), the `tables` as paths from the folder, its `columns`, its `rows` as indices
  into those tables laid end to end, and the `sha256` of the table that results.
"""

import csv
import gzip
import hashlib
import io
import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

COMPRESSED, SHARED = ".gz", ".rows.json"
FORMAT_VERSION = 1


def is_stored(path: Path) -> bool:
    """Whether the file is there, plain or packed."""
    return any(Path(f"{path}{ending}").exists() for ending in ("", COMPRESSED, SHARED))


def unpacked(path: Path) -> bytes:
    """The file's content. Raises OSError if it cannot be read, and ValueError if it is damaged."""
    compressed, shared = Path(f"{path}{COMPRESSED}"), Path(f"{path}{SHARED}")
    if path.exists() or not is_stored(path):
        return path.read_bytes()
    try:
        if compressed.exists():
            return gzip.decompress(compressed.read_bytes())
        return _assembled(shared)
    except (EOFError, zlib.error, gzip.BadGzipFile, LookupError, TypeError, csv.Error) as error:
        raise ValueError(f"its packed form is damaged ({error})") from None


def rows_of(table: bytes) -> "csv.DictReader[str]":
    return csv.DictReader(io.StringIO(table.decode(), newline=""))


def table_of(columns: Sequence[str], rows: Iterable[Mapping[str, str]]) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def _assembled(path: Path) -> bytes:
    recipe = json.loads(path.read_bytes())
    if recipe["format_version"] > FORMAT_VERSION:
        raise ValueError("it was packed by a newer version of noidle; upgrade to read it")
    tables = [path.parent / name for name in recipe["tables"]]
    if missing := [table for table in tables if not is_stored(table)]:
        raise ValueError(f"it shares the runs in {missing[0]}; copy the whole reference folder")
    rows = [row for table in tables for row in rows_of(unpacked(table))]
    content = table_of(recipe["columns"], (rows[index] for index in recipe["rows"]))
    if hashlib.sha256(content).hexdigest() != recipe["sha256"]:
        raise ValueError(f"a table that {path.name} takes its rows from has changed")
    return content
