"""Saves an instance to a file that `read` turns into the same instance.

The plainest text that does so is taken. To be sure of that, it is read back before it is saved.
"""

import csv
import io
import json
import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from noidle import checks
from noidle.errors import InputError
from noidle.files.comments import as_lines
from noidle.files.names import tidy
from noidle.files.notes import Note, tell
from noidle.files.reading import MAX_FILE_BYTES, instances_in
from noidle.files.request import Request
from noidle.instance import Instance
from noidle.runtime.atomic_write import write_atomically

Cells = list[list[str | int]]

_NAMES = ("name", "job_names", "machine_names")


def write(instance: Instance, path: str | os.PathLike[str]) -> None:
    """Save an instance, so that `read` gives it back. A file of that name is replaced.

    The ending chooses the format:

    - ``.txt``, ``.dat``, ``.fsp``: the numbers of jobs and machines, then a row per machine
    - ``.csv``, ``.tsv``, ``.xlsx``: a table with a header and a row per job
    - ``.json``, ``.jsonl``, ``.yaml``, ``.yml``: the keys `times`, `no_idle` and the names

    What the first two kinds have no place for, such as ``no_idle=False``, goes into comment lines
    at the end. The instance's own name does not: it is read back as the file's. Any name that will
    be read back differently is logged as a warning to `noidle.files`.

    Parameters
    ----------
    instance
        The instance to save.
    path
        The file, in a folder that exists.

    Raises
    ------
    InputError
        If the ending is unknown, the instance is too large for the format, or the file cannot be
        written. An earlier file of that name is then left as it was.

    See Also
    --------
    read

    Examples
    --------
    >>> import noidle, pathlib, tempfile
    >>> shop = noidle.Instance([[7, 3, 6], [4, 9, 2]])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "shop.txt")
    ...     noidle.write(shop, path)
    ...     print(path.read_text(), noidle.read(path) == [shop], sep="")
    3 2
    7 3 6
    4 9 2
    True
    """
    if not isinstance(instance, Instance):
        kinds = f"{type(instance).__name__} and {type(path).__name__}"
        raise InputError(f"write takes one Instance and then a path, not {kinds}")
    file = Path(checks.path(path))
    if not (versions := _BY_ENDING.get(file.suffix.lower())):
        raise InputError(f"{file}: the ending must name a format: {', '.join(_BY_ENDING)}")
    data, back = _first_faithful(instance, versions(instance), file)
    try:
        write_atomically(file, data)
    except OSError as error:
        raise InputError(f"{file}: cannot be written: {error.strerror}") from None
    tell(
        Note(str(file), f"{key} will be read back as {getattr(back, key)!r:.80}")
        for key in _changed_names(instance, back)
    )


def _first_faithful(
    instance: Instance, versions: Iterator[bytes], file: Path
) -> tuple[bytes, Instance]:
    """The first version that keeps the most names, and what it is read as."""
    faithful, cause = [], "its times would be misread"
    for data in versions:
        if len(data) > MAX_FILE_BYTES:
            cause = f"the file would be larger than the limit of {MAX_FILE_BYTES >> 20} MiB"
            break
        try:
            found = instances_in(data, None, Request(source=str(file), no_idle=True))
        except InputError as error:
            cause = str(error)
            continue
        if found == [instance]:
            faithful.append((data, found[0]))
            if {*_changed_names(instance, found[0])} <= {"name"}:
                break
    if not faithful:
        raise InputError(f"{file}: not written, since it could not be read back: {cause}")
    return min(faithful, key=lambda version: len(_changed_names(instance, version[1])))


def _changed_names(instance: Instance, back: Instance) -> list[str]:
    return [key for key, given in _names(instance).items() if given != getattr(back, key)]


def _names(instance: Instance) -> dict[str, object]:
    return {key: given for key in _NAMES if (given := getattr(instance, key))}


def _comments(instance: Instance, *, with_names: bool, layout: str = "") -> list[str]:
    facts: dict[str, object] = {} if instance.no_idle else {"no_idle": False}
    if with_names:
        facts |= {key: given for key, given in _names(instance).items() if key != "name"}
    return as_lines(facts | ({"layout": layout} if layout else {}))


def _matrices(instance: Instance) -> Iterator[bytes]:
    rows = [" ".join(map(str, row)) for row in ([instance.n, instance.m], *instance.times.tolist())]
    for layout in ("", "matrix"):
        yield _text([*rows, *_comments(instance, with_names=True, layout=layout)])


def _tables(save: Callable[[Cells, list[str]], bytes], instance: Instance) -> Iterator[bytes]:
    jobs = instance.times.T.tolist()
    numbers = [str(job) for job in range(1, instance.n + 1)]
    numbered = [f"M{machine}" for machine in range(1, instance.m + 1)]
    header = list(map(tidy, instance.machine_names or numbered))
    labels = list(map(tidy, instance.job_names or numbers))

    def labelled(header: Sequence[str], labels: Sequence[str]) -> Cells:
        return [["Job", *header], *([job, *row] for job, row in zip(labels, jobs, strict=True))]

    # A spreadsheet would take a name that begins with one of these for a formula.
    if not any(name.startswith(("=", "+", "-", "@")) for name in (*header, *labels)):
        if not instance.job_names:
            yield save([[*header], *jobs], _comments(instance, with_names=False))
        for layout in ("", "table"):
            comments = _comments(instance, with_names=False, layout=layout)
            yield save(labelled(header, labels), comments)
    yield save(labelled(numbered, numbers), _comments(instance, with_names=True, layout="table"))


def _delimited(separator: str, cells: Cells, comments: list[str]) -> bytes:
    csv.writer(table := io.StringIO(), delimiter=separator, lineterminator="\n").writerows(cells)
    data = _text([table.getvalue()[:-1], *comments])
    return data if data.isascii() else "\ufeff".encode() + data  # by which Excel knows UTF-8


def _workbook(cells: Cells, comments: list[str]) -> bytes:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Times")
    for row in (*cells, *([comment] for comment in comments)):
        sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def _documents(ending: str, instance: Instance) -> Iterator[bytes]:
    keys = _names(instance) | {"n": instance.n, "m": instance.m, "no_idle": instance.no_idle}
    dump = partial(json.dumps, ensure_ascii=False)  # JSON's values are also YAML's
    rows = instance.times.tolist()
    if ending == "jsonl":
        yield _text([dump(keys | {"times": rows})])
    elif ending == "json":
        times = ",\n".join(f"    {row}" for row in rows)
        head = (f'  "{key}": {dump(value)},' for key, value in keys.items())
        yield _text(["{", *head, '  "times": [', times, "  ]", "}"])
    else:
        head = (f"{key}: {dump(value)}" for key, value in keys.items())
        yield _text([*head, "times:", *(f"  - {row}" for row in rows)])


def _text(lines: list[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode(errors="replace")


# Each gives the versions of a file, the plainest first.
_BY_ENDING: dict[str, Callable[[Instance], Iterator[bytes]]] = {
    **dict.fromkeys((".txt", ".dat", ".fsp"), _matrices),
    ".csv": partial(_tables, partial(_delimited, ",")),
    ".tsv": partial(_tables, partial(_delimited, "\t")),
    ".xlsx": partial(_tables, _workbook),
    **{f".{ending}": partial(_documents, ending) for ending in ("json", "jsonl", "yaml", "yml")},
}
