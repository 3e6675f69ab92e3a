"""The benchmark formats: a line `jobs machines`, then the times.

Taillard's files and plain matrices have a row per machine. OR-Library and VRF files have a row
per job, of (machine, time) pairs. Text may stand between instances, never within one.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from noidle.arrays import Ints
from noidle.errors import InputError
from noidle.files.cells import is_number, number, parse_times
from noidle.files.request import Entry, Request, Row, flag, quoted
from noidle.instance import MAX_JOBS, MAX_MACHINES, Instance

_TAILLARD = re.compile(r"number\s+of\s+jobs\W+number\s+of\s+machines", re.I)
_NAMED = re.compile(r"instance\s+(\S+)", re.I)
_SIZE_HEADING = re.compile(r"\W*(n|jobs)\W+(m|machines)\W*", re.I)
_LONGEST_SIZE_LINE = 5  # Taillard adds a seed and two bounds on the makespan
_LONGEST_PREAMBLE = 500


@dataclass
class _Block:
    name: str | None
    size: Row
    rows: list[Row] = field(default_factory=list)


def is_benchmark(text: str) -> bool:
    """Whether the first numbers in the text are the size of an instance."""
    lines = list(_lines("\n".join(text.split("\n", _LONGEST_PREAMBLE)[:_LONGEST_PREAMBLE])))
    numeric = [index for index, line in enumerate(lines) if _is_numeric(line)][:2]
    if not numeric:
        return False
    size, above = lines[numeric[0]], lines[: numeric[0]]
    heading = " ".join(above[-1].cells) if above else ""
    if _TAILLARD.search(heading) or _SIZE_HEADING.fullmatch(heading):
        return True
    if len(numeric) == 1:  # more likely cut off after its size than a table of one job
        return len(size.cells) == 2 and not above and "\t" not in text
    if not 2 <= len(size.cells) <= _LONGEST_SIZE_LINE:
        return False
    first = lines[numeric[1]]
    n, m = map(number, size.cells[:2])
    if n is None or m is None:
        return False
    if len(first.cells) != len(size.cells):
        headed = bool(above) and len(above[-1].cells) == len(first.cells)
        return len(first.cells) in (n, 2 * m) or (len(size.cells) == 2 and not headed)
    # Rows as wide as the size line look like a table. A heading or tabs say that they are one.
    if (above and len(above[-1].cells) == len(size.cells)) or "\t" in text:
        return False
    if len(size.cells) == 2:
        return 2 in (n, m) or (m == 1 and first.cells[0] == "0")
    return n == len(size.cells) and m == len(lines) - numeric[1]


def entries(text: str, request: Request) -> list[Entry]:
    return [Entry(block.name, partial(_instance, block, request)) for block in _blocks(text)]


def _lines(text: str) -> Iterator[Row]:
    for line, content in enumerate(text.split("\n"), start=1):
        if cells := content.partition("#")[0].split():
            yield Row(line, cells)


def _is_numeric(row: Row) -> bool:
    """A row with a typing error is still a row of times, and must not pass for text."""
    sample = row.cells[:20]
    return 2 * sum(map(is_number, sample)) > len(sample)


def _blocks(text: str) -> list[_Block]:
    blocks: list[_Block] = []
    name, after_text = None, True
    for row in _lines(text):
        if not _is_numeric(row):
            if named := _NAMED.fullmatch(" ".join(row.cells)):
                name = named[1]
            # Taillard has a line of text between the size and the times.
            after_text = not blocks or bool(blocks[-1].rows)
        elif after_text or _starts_another(blocks[-1], row):
            blocks.append(_Block(name, row))
            name, after_text = None, False
        else:
            blocks[-1].rows.append(row)
    return blocks


def _starts_another(block: _Block, row: Row) -> bool:
    return bool(block.rows) and (
        len(row.cells) == len(block.size.cells) != len(block.rows[0].cells)
        and len(block.rows) in map(number, block.size.cells[:2])
    )


def _instance(block: _Block, request: Request, name: str) -> Instance:
    n, m = _size(block.size)
    claim = f"line {block.size.line} announces {n} jobs and {m} machines"
    otherwise = f"; for a table with no such line, give {flag('format', 'table')}"
    if not block.rows:
        raise InputError(f"{claim}, but no times follow{otherwise}")
    layout = _layout(block, n, m, request.rows)
    count, width = {"machines": (m, n), "jobs": (n, m), "pairs": (n, 2 * m)}[layout]
    hint = otherwise if len(block.rows[0].cells) == len(block.size.cells) else ""
    for row in block.rows:
        if len(row.cells) != width:
            raise InputError(
                f"line {row.line} has {len(row.cells)} numbers, not {width}: {claim}{hint}"
            )
    if len(block.rows) != count:
        raise InputError(
            f"{claim}, so {count} rows of times, but {len(block.rows)} follow, "
            f"up to line {block.rows[-1].line}{hint}"
        )
    if layout == "pairs":
        return Instance(_paired_times(block.rows, m, request).T, request.no_idle, name=name)
    if hint and request.format is None:
        request.note(f"{claim}{hint}")
    times = _times(block.rows, request)
    return Instance(times.T if layout == "jobs" else times, request.no_idle, name=name)


def _size(row: Row) -> tuple[int, int]:
    counts = [number(cell) or 0 for cell in row.cells[:2]]
    if not 2 <= len(row.cells) <= _LONGEST_SIZE_LINE or any(c < 1 or c % 1 for c in counts):
        raise InputError(
            f"line {row.line} should give the numbers of jobs and machines, "
            f"but reads {quoted(' '.join(row.cells))}"
        )
    n, m = map(int, counts)
    for count, limit, what in ((n, MAX_JOBS, "jobs"), (m, MAX_MACHINES, "machines")):
        if count > limit:
            raise InputError(f"line {row.line}: {count:,} {what} are above the limit of {limit:,}")
    return n, m


def _layout(block: _Block, n: int, m: int, rows: str | None) -> str:
    """What a row holds: a machine's times, a job's times, or a job's pairs."""
    count = len(block.rows)
    width = sorted(len(row.cells) for row in block.rows)[count // 2]
    if rows == "machines":
        return rows
    # With n = 2m the width fits both, and a file that lacks rows may fit the wrong count too.
    if width == 2 * m and (rows or width != n or count == n or _has_machines(block, m)):
        return "pairs"
    if rows is None and n != m and (count, width) == (n, m):
        raise InputError(
            f"line {block.size.line} announces {n} jobs and {m} machines, but {n} rows of {m} "
            f"follow, where this format has a row per machine. If each row is a job, give "
            f"{flag('rows', 'jobs')}; if it is a machine, swap the two numbers"
        )
    return rows or ("pairs" if count == n != m and width != n else "machines")


def _has_machines(block: _Block, m: int) -> bool:
    """Whether every other number of every row could name the machines."""
    routes = ({number(cell) for cell in row.cells[::2]} for row in block.rows)
    return m > 1 and all(route in (set(range(m)), set(range(1, m + 1))) for route in routes)


def _paired_times(rows: list[Row], m: int, request: Request) -> Ints:
    first = 1 if number(rows[0].cells[0]) == 1 and "0" not in rows[0].cells[::2] else 0
    route = list(range(first, first + m))
    for row in rows:
        if list(map(number, row.cells[::2])) != route:
            raise InputError(
                f"line {row.line}: the job visits the machines {quoted(' '.join(row.cells[::2]))}, "
                f"which is job-shop routing; in a flowshop every job visits machines {first} to "
                f"{route[-1]} in that order"
            )
    return _times([Row(row.line, row.cells[1::2]) for row in rows], request)


def _times(rows: list[Row], request: Request) -> Ints:
    width = len(rows[0].cells)
    return parse_times(
        [cell for row in rows for cell in row.cells],
        lambda index: f"line {rows[index // width].line}, time {index % width + 1}",
        request,
    ).reshape(-1, width)
