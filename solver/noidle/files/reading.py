"""The public function `read`, which loads the instances in a file of any known format."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from noidle import checks
from noidle.errors import InputError
from noidle.files.decoding import read_bytes
from noidle.files.error_hints import Options, amended, checked, hint
from noidle.files.names import tidy
from noidle.files.notes import tell
from noidle.files.request import CHOICES, Request
from noidle.instance import MAX_TIME, Instance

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
    ignore_extra: bool = False,
) -> list[Instance]:
    """Read the instances in a file: a table (CSV, TSV, xlsx), a benchmark file, JSON or YAML.

    The format is recognised. Where a file can be read in two ways, the error names the keyword
    that settles it. What was assumed or left out is logged as a warning to `noidle.files`.

    Parameters
    ----------
    path
        The file.
    no_idle
        Whether machines must work without a pause. A JSON or YAML file can also allow idle time.
    instance
        Read only this instance of the file, given by its name or by its number from 1.
    format
        "table", "benchmark", "json" or "yaml".
    encoding
        The text encoding, such as "cp932". UTF-8 and UTF-16 are recognised without it.
    rows
        Whether each row holds one of the "jobs" or one of the "machines".
    blocks
        Whether to "split" a table into instances at its blank lines, or to "join" its parts.
    first_line
        The line on which a table's times begin, counted from 1.
    columns
        A table's machines in order, by heading or by number from 1. With ``rows="machines"``,
        give the labels of their rows.
    totals
        Whether a table's last row is a total, and so no job.
    decimal
        Whether the "point" or the "comma" is the decimal mark in 1.250 and 1,250.
    scale
        Multiply all times by this, to make fractional times whole.
    ignore_extra
        Leave out numbers beside the times even if the file does not say what they are.

    Returns
    -------
    list of Instance
        The instances in the file's order, even if there is only one.

    Raises
    ------
    InputError
        If the file is faulty, ambiguous, or holds another problem such as a job shop. The message
        names the file, the place and the cause.

    See Also
    --------
    write

    Examples
    --------
    >>> import noidle, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "shop.csv")
    ...     _ = path.write_text("Job,Cut,Weld\\nA,7,4\\nB,3,9\\nC,6,2\\n")
    ...     (shop,) = noidle.read(path)
    >>> shop.machine_names, shop.times.tolist()
    (('Cut', 'Weld'), [[7, 3, 6], [4, 9, 2]])
    """
    source = checks.path(path)
    if not isinstance(instance, str | None):
        instance = checks.whole_number("instance", instance)
    if columns is not None:
        columns = () if isinstance(columns, str) else checks.sequence("columns", columns)
        if not columns:
            raise InputError("columns must be a list of headings or numbers")
    request = Request(
        source=source,
        no_idle=checks.flag("no_idle", no_idle),
        format=_choice("format", format),
        encoding=None if encoding is None else checks.of_type("encoding", encoding, str),
        rows=_choice("rows", rows),
        blocks=_choice("blocks", blocks),
        first_line=None if first_line is None else checks.whole_number("first_line", first_line),
        columns=columns,
        totals=None if totals is None else checks.flag("totals", totals),
        decimal=_choice("decimal", decimal),
        scale=checks.whole_number("scale", scale, 1, MAX_TIME),
        ignore_extra=checks.flag("ignore_extra", ignore_extra),
    )

    def attempt(options: Options) -> list[Instance]:
        changes: dict[str, Any] = {"instance": instance, **options}
        return instances_in(data, changes.pop("instance"), replace(request, notes=[], **changes))

    try:
        data = read_bytes(Path(path), MAX_FILE_BYTES)
        found = instances_in(data, instance, request)
    except InputError as error:
        raise InputError(f"{request.source}: {checked(amended(error), attempt)}") from None
    tell(request.notes)
    return found


def _choice(name: str, value: str | None) -> str | None:
    if value is None or (isinstance(value, str) and value in CHOICES[name]):
        return value
    raise InputError(f"{name} must be one of {', '.join(CHOICES[name])}, not {value!r}")


def instances_in(data: bytes, wanted: str | int | None, request: Request) -> list[Instance]:
    """The instances in a file's content: all, or the one that is wanted."""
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
