"""Reads a user's table with a value for each instance: the best known, or a paper's results."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import noidle
from noidle import InputError, Instance
from noidle.for_runner import decode, read_bytes
from noidle_lab.config.values import shown
from noidle_lab.planning.cases import Case

_MAX_BYTES = 64 << 20
_HEADINGS = (("instance", "name"), ("value", "best_known"), ("no_idle",))
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False, "": None}
_NONE_KNOWN = ("", "-", "na", "n/a", "nan")
_LAYOUT = "expected the columns `instance` and `value`, as in ta001,14033"
# A pattern and its description. `14.033` fits neither: in much of the world it is 14033.
_WHOLE = r"0*[1-9][0-9]{0,17}(\.00?)?", "a whole number above 0, in digits"
_MEAN = (
    r"(?![0-9]{1,3}[.,][0-9]{3}$)0*[1-9][0-9]{0,17}([.,][0-9]+)?",
    "a total completion time, as 14033 or 14051.6, with no sign between thousands",
)
_SAY_WHICH = "add a column no_idle, with true or false"


class _Row(NamedTuple):
    name: str
    value: float
    no_idle: bool | None
    line: int


def with_table(cases: Sequence[Case], path: Path) -> list[Case]:
    """The cases, with the table's best known values laid over the built-in ones."""
    found = _values(cases, path, _WHOLE)
    return [
        replace(case, best_known=int(found[case.digest])) if case.digest in found else case
        for case in cases
    ]


def published_values(cases: Sequence[Case], path: Path) -> dict[str, float]:
    """By the digest of the instance. They may be means."""
    return _values(cases, path, _MEAN)


def _values(cases: Sequence[Case], path: Path, number: tuple[str, str]) -> dict[str, float]:
    """A value holds for the times that its row names, and for one of idle and no-idle."""
    named: dict[str, dict[str, Case]] = {}
    for case in cases:
        for name in (case.id, *case.other_names):
            named.setdefault(name.casefold(), {})[case.digest] = case
    found: dict[str, _Row] = {}
    try:
        for row in _rows(decode(read_bytes(path, _MAX_BYTES)), number):
            meant = _meant_by(row, list(named.get(row.name.casefold(), {}).values()))
            if meant and (first := found.setdefault(meant.digest, row)).value != row.value:
                raise _fault(row.line, f"line {first.line} has another value for {meant.id}")
        if not found:
            raise InputError(f"it names none of this experiment's instances, such as {cases[0].id}")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return {digest: row.value for digest, row in found.items()}


def _meant_by(row: _Row, candidates: list[Case]) -> Case | None:
    cases = [case for case in candidates if row.no_idle in (None, case.instance.no_idle)]
    if len({case.instance.no_idle for case in cases}) > 1:
        raise _fault(row.line, f"{row.name} is run with and without idle time; {_SAY_WHICH}")
    if len(cases) > 1:
        raise _fault(row.line, f"{row.name} could be {cases[0].id} or {cases[1].id}; name one")
    if cases and cases[0].instance.no_idle and row.no_idle is None:
        with_idle = noidle.best_known(Instance(cases[0].instance.times, no_idle=False))
        if with_idle and row.value <= with_idle:
            raise _fault(
                row.line,
                f"{cases[0].id} is run without idle time, but {row.value} looks like a value with "
                f"it (the best known is {with_idle}); set `no_idle: false` on the instances, or "
                + _SAY_WHICH,
            )
    return cases[0] if cases else None


def _rows(text: str, number: tuple[str, str]) -> Iterator[_Row]:
    columns: list[int | None] | None = None
    width = 0
    for line, cells in _cells(text):
        if columns is None:
            width, headings = len(cells), [cell.lower().replace(" ", "_") for cell in cells]
            columns = [
                next((headings.index(word) for word in words if word in headings), None)
                for words in _HEADINGS
            ]
            if None not in columns[:2]:
                continue
            if width != 2:
                raise _fault(line, _LAYOUT)
            columns = [0, 1, None]
            if not re.search("[0-9]", cells[1]):  # two columns under other headings
                continue
        if any(cells[width:]):
            raise _fault(line, f"more than {width} cells; write numbers without commas")
        cells += [""] * (width - len(cells))
        name, value, no_idle = ("" if column is None else cells[column] for column in columns)
        if no_idle.lower() not in _TRUTH:
            raise _fault(line, f"no_idle is true or false, not {shown(no_idle)}")
        if value.lower() in _NONE_KNOWN:
            continue
        if not re.fullmatch(number[0], value):
            raise _fault(line, f"expected {number[1]}, not {shown(value)}")
        whole, _, decimals = value.replace(",", ".").partition(".")
        exact = float(f"{whole}.{decimals}") if decimals.strip("0") else int(whole)
        yield _Row(name, exact, _TRUTH[no_idle.lower()], line)


def _cells(text: str) -> Iterator[tuple[int, list[str]]]:
    delimiter = ""
    for number, line in enumerate(text.split("\n"), start=1):
        if line.lower().startswith("sep="):  # Excel's hint
            continue
        if (line := line.strip(" ")).strip(",;\t") and not line.startswith("#"):
            delimiter = delimiter or next((mark for mark in "\t;," if mark in line), " ")
            try:
                (cells,) = csv.reader([line], delimiter=delimiter, skipinitialspace=True)
            except csv.Error as error:
                raise _fault(number, str(error)) from None
            yield number, [cell.strip() for cell in cells]


def _fault(line: int, cause: str) -> InputError:
    return InputError(f"line {line}: {cause}")
