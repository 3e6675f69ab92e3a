"""From the rows of a table to an instance."""

from noidle.errors import InputError
from noidle.files.cells import parse_times
from noidle.files.names import job_names
from noidle.files.request import Request, Row, flag
from noidle.files.table import headings
from noidle.files.table.body import Table, find_table, start_hint
from noidle.files.table.columns import Column, choose, columns_flag
from noidle.files.table.totals import without_totals
from noidle.instance import Instance


def read_table(rows: list[Row], request: Request, name: str) -> Instance:
    table = find_table(rows, request)
    if request.rows is None:
        _check_orientation(table)
    body = without_totals(table.rows, request)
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
        if any(column.cells[0][:1].isdigit() for column in chosen):
            raise
        raise InputError(f"{error}. {start_hint(body)}") from None
    times = times.reshape(len(body), -1)
    if request.rows == "machines":
        line = table.header.line if table.header else 0
        names = job_names([c.heading or "" for c in chosen], lambda _: line) if header else None
        return Instance(times, request.no_idle, name=name, job_names=names)
    if not (header or labels or request.rows) and len(chosen) > len(body) > 1:
        request.note(
            f"each row was read as a job; {flag('rows', 'machines')} reads it as a machine"
        )
    try:
        names = job_names(labels.cells, lambda job: body[job].line) if labels else None
    except InputError as error:
        raise InputError(f"{error}; {columns_flag(chosen)} reads the times alone") from None
    return Instance(times.T, request.no_idle, name=name, job_names=names)


def _check_orientation(table: Table) -> None:
    corner, *titles = table.header.cells if table.header else [""]
    if any(headings.machine_number(title) for title in titles):
        return
    labels = [row.cells[0] for row in table.rows[:100]]
    if (
        headings.is_for_machines(corner)
        or (len(titles) > 1 and all(map(headings.is_numbered_job, titles[:2])))
        or (
            not (corner and headings.is_for_names(corner))
            and len(labels) > 1
            and (labels == ["a", "b"] or all(map(headings.is_surely_machine, labels)))
        )
    ):
        raise InputError(
            f"the labels suggest a row per machine; give {flag('rows', 'machines')} if that is "
            f"so, or {flag('rows', 'jobs')} if each row is a job"
        )
