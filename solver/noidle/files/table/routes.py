"""Recognises tables that hold a job shop, where each job visits the machines in its own order."""

import math
import re
import statistics

from noidle.files import headings, other_problems
from noidle.files.cells import is_number, number
from noidle.files.error_hints import unknown_layout
from noidle.files.request import Row
from noidle.files.table.body import JobTable

_BY_CHANCE = 1e-4
_MOST_ROWS = 5_000
_MACHINE = re.compile(r"m\d+", re.I)


def refuse_job_shop(rows: list[Row]) -> None:
    matrix = _matrix(rows) if len(rows) <= _MOST_ROWS else []
    if len(matrix) < 2:
        return
    half = len(matrix) // 2
    for skipped in (0, 1):  # a first column may number the jobs
        cells = [row.cells[skipped:] for row in matrix]
        for at in (len(matrix) - half, len(matrix) - 2 * half):  # an odd first row may be a size
            if _are_routes_among(cells[at : at + half], cells):
                raise other_problems.job_shop(f"the matrix from line {matrix[at].line}")
        m, is_odd = divmod(len(cells[0]), 2)
        for part in (
            () if is_odd else (slice(0, None, 2), slice(1, None, 2), slice(m), slice(m, None))
        ):
            if _are_routes_among([row[part] for row in cells], cells):
                raise other_problems.job_shop(f"the table from line {matrix[0].line}")


def holds_routes(rows: list[Row]) -> bool:
    """For a sheet that stands beside others."""
    cells = [row.cells for row in _matrix(rows[:_MOST_ROWS])]
    return any(
        other_problems.are_own_routes(routes) and len(routes) * len(routes[0]) > 4
        for routes in (cells, [row[1:] for row in cells])
    )


def refuse_operations(table: JobTable) -> None:
    """Refuse a table in which each row is one job on one machine."""
    titles = table.header.cells if table.header else []
    job = next((at for at, t in enumerate(titles) if t and headings.is_for_jobs(t)), None)
    machine = next((at for at, t in enumerate(titles) if headings.is_for_steps(t)), None)
    machine = next((at for at, t in enumerate(titles) if headings.is_for_machines(t)), machine)
    if job is None or machine is None:
        return
    routes: dict[str, list[str]] = {}
    for row in table.rows:
        routes.setdefault(row.cells[job], []).append(row.cells[machine])
    if 2 * len(routes) > len(table.rows):
        return
    if len(set(map(tuple, routes.values()))) > 1:
        raise other_problems.job_shop(f"column {machine + 1}")
    raise unknown_layout("each row is one operation of a job")


def _matrix(rows: list[Row]) -> list[Row]:
    """The numbers and machines of those rows that have the usual count of them, less the header."""
    kept = [
        Row(row.line, cells)
        for row in rows
        if len(cells := [c for c in row.cells if is_number(c) or _MACHINE.fullmatch(c)]) > 1
        and not (len(row.cells[0]) > 1 and headings.is_for_names(row.cells[0]))
    ]
    if kept and not any(map(is_number, kept[0].cells)):
        del kept[0]
    usual = statistics.mode(len(row.cells) for row in kept) if kept else 0
    return [row for row in kept if len(row.cells) == usual]


def _are_routes_among(routes: list[list[str]], cells: list[list[str]]) -> bool:
    """Small times may look like routes, so the odds are weighed against the largest time."""
    if not (all(map(other_problems.is_route, routes)) and other_problems.are_own_routes(routes)):
        return False
    m, values = len(routes[0]), 1 + max(number(cell) or 0 for row in cells for cell in row)
    log_chance_per_job = math.lgamma(m + 1) - m * math.log(max(int(values), m))
    return len(routes) * log_chance_per_job < math.log(_BY_CHANCE)
