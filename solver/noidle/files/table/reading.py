"""Makes an instance of the rows of a table."""

import re
from dataclasses import replace

from noidle.arrays import Ints
from noidle.errors import InputError
from noidle.files import headings
from noidle.files.cells import is_word, parse_times
from noidle.files.error_hints import Question, amended, hint, unknown_layout
from noidle.files.names import job_names, machine_names
from noidle.files.other_problems import refuse_if_named
from noidle.files.request import ROWS_ARE, Request, Row, quoted
from noidle.files.table.body import JobTable, find_table, start_hint
from noidle.files.table.columns import Column, choose, columns_hint
from noidle.files.table.routes import refuse_operations
from noidle.files.table.totals import without_totals
from noidle.instance import Instance

_SHORTEST_STREAM = 8  # fewer numbers may well begin with their own size by chance


def read_table(rows: list[Row], request: Request, name: str) -> Instance:
    table = find_table(rows, request)
    if request.columns is None:
        refuse_operations(table)
    if request.rows is None:
        _check_orientation(table)
    body = without_totals(table.rows, request)
    if request.rows == "machines":
        body, request = _rows_of_machines(table.header, body, request)
    header = table.header.cells if table.header else None
    columns = [
        Column(index + 1, header[index] if header else None, [row.cells[index] for row in body])
        for index in range(len(body[0].cells))
    ]
    labels, chosen = choose(columns, request)

    def place(index: int) -> str:
        return f"line {body[index // len(chosen)].line}, {chosen[index % len(chosen)]}"

    indices = [column.position - 1 for column in chosen]
    try:
        times = parse_times([row.cells[i] for row in body for i in indices], place, request)
    except InputError as error:
        if len(body) == 1 or any(column.cells[0][:1].isdigit() for column in chosen):
            raise
        raise amended(error, start_hint(body[1].line)) from None
    times = times.reshape(len(body), -1)
    titles = [column.heading or "" for column in chosen]
    if request.rows == "machines":
        line = table.header.line if table.header else 0
        return Instance(
            times,
            request.no_idle,
            name=name,
            job_names=job_names(titles, lambda _: line) if header else None,
            machine_names=machine_names(labels.cells if labels else []),
        )
    if not (header or labels or request.rows):
        _note_other_readings(body[0].line, times, request)
    try:
        names = job_names(labels.cells, lambda job: body[job].line) if labels else None
    except InputError as error:
        alone = columns_hint(chosen, "to read the times alone")._replace(aside=True)
        raise amended(error, alone) from None
    return Instance(
        times.T, request.no_idle, name=name, job_names=names, machine_names=machine_names(titles)
    )


def _rows_of_machines(
    header: Row | None, body: list[Row], request: Request
) -> tuple[list[Row], Request]:
    """With a row per machine, the rows' labels get the checks of headings, and `columns` picks."""
    labels = [row.cells[0] for row in body]
    if not all(map(is_word, labels)):
        return body, request
    by_label = {label.casefold(): row for label, row in zip(labels, body, strict=True)}
    wanted = [str(label).strip().casefold() for label in request.columns or ()]
    titles = {title.casefold() for title in header.cells} if header else set()
    if wanted and len(by_label) == len(body) and {*wanted} <= by_label.keys() - titles:
        return [by_label[label] for label in dict.fromkeys(wanted)], replace(request, columns=None)
    if request.columns is None and len(body) > 1 and (odd := headings.odd_ones(labels)):
        for row in map(body.__getitem__, odd):
            sign = f"line {row.line} is called {quoted(row.cells[0])}"
            refuse_if_named(sign, row.cells[0], row.cells[1:])
        likely = [label for at, label in enumerate(labels) if at not in odd]
        raise Question(
            f"line {body[odd[0]].line} ({quoted(labels[odd[0]])}) may not be a machine",
            *[hint("if only those are machines", columns=likely)] * bool(likely),
            hint("if all are machines", columns=labels),
        )
    return body, request


def _note_other_readings(line: int, times: Ints, request: Request) -> None:
    """Nothing but numbers: the rows may be machines, and the first may be a size."""
    count, width = times.shape
    if width >= count > 1:
        request.note("each row was read as a job", ROWS_ARE["machines"])
    is_open = request.format is None and request.first_line is None and request.columns is None
    flat = times.ravel()[:2].tolist()
    is_stream = 1 in times.shape and times.size >= _SHORTEST_STREAM and min(flat) > 1
    if is_open and is_stream and (times.size - 2) / (flat[0] * flat[1]) in (1, 2):
        raise unknown_layout(f"a size, {flat[0]} by {flat[1]}, seems to head times with no rows")
    if count == 1 and request.columns is None:
        raise Question(f"line {line} is the only row of numbers", *ROWS_ARE.values())
    if is_open and _begins_like_a_size(times):
        request.note(
            f"line {line} was read as a job", hint("if it is the size", format="benchmark")
        )


def _begins_like_a_size(times: Ints) -> bool:
    """Whether the first row, and any row that repeats it, gives the shape of those below."""
    count, width = times.shape
    if width not in (2, 4, 5) or width not in (size := times[0, :2].tolist()) or min(size) < 2:
        return False
    step = 1 + sum(size) - width
    return count % step == 0 and bool((times[::step, :2] == size).all())


def _check_orientation(table: JobTable) -> None:
    if _suggests_a_row_per_machine(table):
        raise Question(
            "the labels suggest a row per machine", ROWS_ARE["machines"], ROWS_ARE["jobs"]
        )


def _suggests_a_row_per_machine(table: JobTable) -> bool:
    corner, *titles = table.header.cells if table.header else [""]
    labels = [row.cells[0] for row in table.rows[:100]]
    if len(labels) > 1 and all(map(headings.is_surely_machine, labels)):
        # Jobs may be called M1 and M2, but hardly so under bare headings, and never Machine 1.
        are_bare = all(title.isdigit() or len(title) == 1 for title in titles)
        is_sure = are_bare or sum(map(str.isalpha, labels[0])) > len("MC")
        if is_sure and not any(map(headings.is_surely_machine, titles)):
            return True
    if any(headings.machine_number(title) for title in titles):
        return False
    return (
        headings.is_for_machines(corner)
        or (len(titles) > 1 and all(map(headings.is_numbered_job, titles[:2])))
        or (
            # `Machine/Job` in the corner does not say which is which.
            not (corner and headings.is_for_names(corner) and not re.search(r"[/\\]", corner))
            and len(labels) > 1
            and (labels == ["a", "b"] or all(map(headings.is_surely_machine, labels[:2])))
        )
    )
