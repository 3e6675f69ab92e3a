"""`read`: recognise a file's format, and load the instances that are asked for."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from noidle.errors import InputError
from noidle.files.decoding import read_bytes
from noidle.files.error_hints import Options, amended, checked, hint
from noidle.files.names import tidy
from noidle.files.notes import tell
from noidle.files.request import Request
from noidle.instance import Instance

MAX_FILE_BYTES = 64 << 20


def read(
    path: str | os.PathLike[str],
    no_idle: bool = True,
    *,
    instance: str | int | None = None,
    format: str | None = None,
    encoding: str | None = None,
    rows: str | None = None,
    blocks: str | None = None,
    first_line: int | None = None,
    columns: Sequence[str | int] | None = None,
    totals: bool | None = None,
    decimal: str | None = None,
    scale: int = 1,
) -> list[Instance]:
    """The instances in a table (CSV, TSV, xlsx), a benchmark file, or JSON or YAML.

    `instance` picks one, by name or by number from 1. `scale` multiplies all times. The other
    keywords settle what a file leaves open, and the `InputError` says when one is needed:

    - `format`: "table", "benchmark", "json" or "yaml"; `encoding`: a name such as "cp932"
    - `rows`: whether a row holds one of the "jobs" or one of the "machines"
    - `blocks`: whether to "split" a table into instances at its blank lines, or to "join" its parts
    - `first_line`: where a table's times begin; `totals`: whether its last row is a total
    - `columns`: the machines in order, by heading or by number from 1
    - `decimal`: whether the "point" or the "comma" is the decimal mark in 1.250 and 1,250

    What was assumed or left out is logged as a warning to the logger `noidle.files`.
    """
    request = Request(
        source=os.fspath(path),
        no_idle=no_idle,
        format=format,
        encoding=encoding,
        rows=rows,
        blocks=blocks,
        first_line=first_line,
        columns=columns,
        totals=totals,
        decimal=decimal,
        scale=scale,
    )

    def attempt(options: Options) -> list[Instance]:
        changes: dict[str, Any] = {"instance": instance, **options}
        return _instances(data, changes.pop("instance"), replace(request, notes=[], **changes))

    try:
        data = read_bytes(Path(path), MAX_FILE_BYTES)
        found = _instances(data, instance, request)
    except InputError as error:
        raise InputError(f"{request.source}: {checked(amended(error), attempt)}") from None
    tell(request.notes)
    return found


def _instances(data: bytes, wanted: str | int | None, request: Request) -> list[Instance]:
    from noidle.files.formats import entries  # late, to keep `import noidle` quick

    file = Path(request.source)
    if not (found := entries(data, file.suffix.lower(), request)):
        raise InputError("there are no processing times in it")
    names = [
        tidy(entry.name or (f"{file.stem}-{position}" if len(found) > 1 else file.stem))
        for position, entry in enumerate(found, start=1)
    ]
    instances = []
    for index in range(len(found)) if wanted is None else [_index(names, wanted)]:
        try:
            instances.append(found[index].load(names[index]))
        except InputError as error:
            if len(found) == 1:
                raise
            other = hint("to read that one alone", aside=True, instance=1 if index else 2)
            raise amended(error, *[other] * (wanted is None), place=names[index]) from None
    return instances


def _index(names: list[str], wanted: str | int) -> int:
    typed = str(wanted).strip()
    named = [index for index, name in enumerate(names) if name.casefold() == typed.casefold()]
    numbered = re.fullmatch(r"[0-9]{1,9}", typed) and 1 <= int(typed) <= len(names)
    if len(named) == 1 and not (numbered and isinstance(wanted, int)):
        return named[0]
    if numbered:
        return int(typed) - 1
    listed = ", ".join(names if len(names) <= 40 else [*names[:10], "...", names[-1]])
    raise InputError(
        f"{len(named) or 'no'} instances are called {typed!r}"
        f"; give a number from 1 to {len(names)}, or one of {listed}"
    )
