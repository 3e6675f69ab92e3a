"""Makes an instance of each block of a benchmark file.

Taillard's files and plain matrices have a row per machine. OR-Library and VRF files have a row
per job, of (machine, time) pairs.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import NamedTuple

from noidle.arrays import Ints
from noidle.errors import InputError
from noidle.files import other_problems
from noidle.files.benchmark import surroundings
from noidle.files.benchmark.blocks import Block, blocks
from noidle.files.benchmark.lines import Line, Size, lines_of_numbers
from noidle.files.benchmark.recognition import TAILLARD
from noidle.files.cells import counts_up, is_word, number, parse_times
from noidle.files.error_hints import Question, amended, hint, unknown_layout
from noidle.files.names import job_names
from noidle.files.request import ROWS_ARE, Entry, Request, Row, quoted
from noidle.instance import MAX_JOBS, MAX_MACHINES, Instance

_AS_TABLE = hint("if that line is the first job of a table", aside=True, format="table")


class _Layout(NamedTuple):
    first_counts_rows: bool  # whether the size's first number is that of the rows
    rows_are: str | None  # "jobs" or "machines"; None if neither is likelier
    is_certain: bool


def entries(rows: Iterable[Row], request: Request) -> list[Entry]:
    found = list(blocks(lines_of_numbers(rows)))
    layouts = cache(lambda: _layouts(found, request))
    return [Entry(b.name, partial(_instance, b, len(found) == 1, layouts, request)) for b in found]


def _instance(
    block: Block, is_alone: bool, layouts: Callable[[], set[_Layout]], request: Request, name: str
) -> Instance:
    size = _checked_size(block)
    surroundings.refuse_other_problems(block, size)
    may_be_table = (
        is_alone
        and request.format is None
        and size.form == "one line"
        and not (size.settled or block.tail)
        and all(len(line.cells) == len(block.first.cells) for line in (*block.head, *block.rows))
    )
    if not (content := _row_content(block.rows, size, request)):
        raise amended(_misfit(block.rows, size, request), *[_AS_TABLE] * may_be_table)
    names = None
    if content == "pairs":
        times = _times(_without_machines(block.rows), request).T
    elif content == "named":
        times = _times([row._replace(cells=row.cells[1:]) for row in block.rows], request).T
        names = job_names([row.cells[0] for row in block.rows], lambda job: block.rows[job].line)
    else:
        are_jobs = _rows_are(block, size, layouts, may_be_table, request) == "jobs"
        times = _times(block.rows, request).T if are_jobs else _times(block.rows, request)
    if may_be_table:
        request.note(str(size), _AS_TABLE)
    surroundings.leave_out(block, size, times, request)
    return Instance(times, request.no_idle, name=name, job_names=names)


def _checked_size(block: Block) -> Size:
    if (size := block.size) is None:
        raise unknown_layout(
            f"line {block.first.line} should give the numbers of jobs and machines, "
            f"but reads {quoted(' '.join(block.first.cells))}"
        )
    most_machines = MAX_MACHINES if size.settled else MAX_JOBS  # they may be the jobs
    for count, limit, what in ((size.n, MAX_JOBS, "jobs"), (size.m, most_machines, "machines")):
        if count > limit:
            raise InputError(f"line {size.line}: {count:,} {what} are above the limit of {limit:,}")
    return size


def _row_content(rows: Sequence[Line], size: Size, request: Request) -> str | None:
    """What a row holds: plain times, a job's pairs, or a job's name and its times."""
    if len({len(row.cells) for row in rows}) != 1:
        return None
    shape, n, m = (len(rows), len(rows[0].cells)), size.n, size.m
    if request.rows != "machines" and _name_machines(rows) and shape[1] in (2 * m, 2 * n):
        if shape in size.shapes - {(m, n), (n, m), (n, m + 1)}:
            return "pairs"
        if shape[1] == 2 * m:  # with n = 2m, pairs that lack rows may have the shape of a matrix
            return None
    if shape in ((m, n), (n, m)):
        return "plain"
    if request.rows == "machines":
        return None
    firsts = [row.cells[0] for row in rows]
    if shape == (n, m + 1) and min(n, m) > 1 and (counts_up(firsts) or all(map(is_word, firsts))):
        return "named"
    return "pairs" if shape == (n, 2 * m) else None


def _name_machines(rows: Sequence[Line]) -> bool:
    return all(map(other_problems.is_route, {tuple(row.cells[::2]) for row in rows}))


def _misfit(rows: Sequence[Line], size: Size, request: Request) -> InputError:
    if not rows:
        return InputError(f"{size}, but no times follow")
    n, m, widths = size.n, size.m, sorted(len(row.cells) for row in rows)
    usual = widths[len(widths) // 2]
    if usual == 2 * m and (usual != n or len(rows) > m or _name_machines(rows)):
        count, width = (m, n) if request.rows == "machines" else (n, 2 * m)
    else:
        count, width = (n, m) if usual == m != n or request.rows == "jobs" else (m, n)
    if odd := next((row for row in rows if len(row.cells) != width), None):
        found = f"{len(odd.cells)} numbers" if len(odd.cells) > 1 else "1 number"
        cause = f"line {odd.line} has {found}, not {width}: {size}"
        is_near = 2 * widths.count(width) >= len(rows)
        return InputError(cause) if is_near else unknown_layout(cause)
    cause = f"{size}, so {count} rows of times, but {len(rows)} follow, up to line {rows[-1].line}"
    is_regular = len(rows) in (2 * n, 2 * m, n * m) or (len(rows), width) == (n, m + 1)
    return unknown_layout(cause) if is_regular and width > 2 else InputError(cause)


def _layout(block: Block, size: Size) -> _Layout:
    """What the rows of a plain matrix are, judged by this instance alone."""
    count, width = len(block.rows), len(block.rows[0].cells)
    first = size.n if size.form == "labelled" else number(block.first.cells[0])
    layout = partial(_Layout, count == first)
    if surroundings.has_one_route(block):
        return layout("jobs", True)
    if size.settled and count != width:
        return layout("machines" if count == size.m else "jobs", True)
    if count == width == 1 or TAILLARD.search(block.first.heading):
        return layout("machines", True)
    if size.form == "one line":
        return layout("machines" if count == size.m else "jobs" if count > width else None, False)
    # Most instances have more jobs than machines.
    return layout("jobs" if count > width or size.form == "labelled" else "machines", False)


def _layouts(found: list[Block], request: Request) -> set[_Layout]:
    """The layouts of the file's matrices that are not square."""
    return {
        _layout(block, block.size)
        for block in found
        if block.size
        and block.size.n != block.size.m
        and _row_content(block.rows, block.size, request) == "plain"
    }


def _rows_are(
    block: Block,
    size: Size,
    layouts: Callable[[], set[_Layout]],
    may_be_table: bool,
    request: Request,
) -> str:
    """Whether a plain matrix's rows are "jobs" or "machines". A file has one layout for all."""
    count, width = len(block.rows), len(block.rows[0].cells)
    own = _layout(block, size)
    if size.settled and count != width and request.rows not in (None, own.rows_are):
        raise InputError(f"{size}, so its {count} rows of {width} are {own.rows_are}")
    is_usual = size.form == "one line" and size.m == count < width
    if request.rows or (own.rows_are and (own.is_certain or is_usual)):
        return request.rows or str(own.rows_are)
    alike = [o for o in layouts() if count == width or o.first_counts_rows == own.first_counts_rows]
    readings = {o.rows_are for o in [o for o in alike if o.is_certain] or alike or [own]}
    readings = readings - {None} or readings
    is_job_or_size = may_be_table and count != size.m
    if len(readings) > 1 or not (taken := readings.pop()) or is_job_or_size:
        raise Question(
            f"{size}, and {count} rows of {width} follow, which may be jobs or machines",
            *ROWS_ARE.values(),
            *[_AS_TABLE] * may_be_table,
        )
    other = "machines" if taken == "jobs" else "jobs"
    square = "the square matrix: " * (count == width)
    request.note(f"{square}each row was read as a {taken[:-1]}", ROWS_ARE[other])
    return taken


def _without_machines(rows: Sequence[Line]) -> list[Line]:
    m = len(rows[0].cells) // 2
    for side in (0, 1):  # the machine stands before its time, or else after it
        routes = [list(map(number, cells)) for cells in {tuple(r.cells[side::2]) for r in rows}]
        first = 1 if routes[0][0] == 1 and 0 not in routes[0] else 0
        if all(route == list(range(first, first + m)) for route in routes):
            return [Line(row.line, row.cells[1 - side :: 2], ()) for row in rows]
    for side in (0, 1):
        routes = [[number(cell) for cell in row.cells[side::2]] for row in rows]
        if m > 1 and all(machine in range(m + 1) for route in routes for machine in route):
            first = int(not any(0 in route for route in routes))
            in_turn = list(range(first, first + m))
            row = next(row for row, route in zip(rows, routes, strict=True) if route != in_turn)
            raise other_problems.refusal(
                "a job shop",
                f"line {row.line}: the job visits the machines "
                f"{quoted(' '.join(row.cells[side::2]))}, not {first} to {in_turn[-1]} in turn "
                "(job-shop routing)",
            )
    raise unknown_layout(
        f"from line {rows[0].line} there are two numbers for each operation, "
        "but neither numbers the machines"
    )


def _times(rows: Sequence[Line], request: Request) -> Ints:
    width = len(rows[0].cells)
    return parse_times(
        [cell for row in rows for cell in row.cells],
        lambda index: f"line {rows[index // width].line}, time {index % width + 1}",
        request,
    ).reshape(-1, width)
