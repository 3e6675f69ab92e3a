"""Takes rows that are no jobs, such as totals and averages, off the foot of a table."""

import math
from collections.abc import Sequence
from fractions import Fraction

from noidle.files import headings
from noidle.files.cells import is_number, is_word, number
from noidle.files.error_hints import Question, hint
from noidle.files.other_problems import refuse_if_named
from noidle.files.request import Request, Row, quoted

# With fewer jobs above it, or a smaller product of its times, a row may be their sum by chance.
_FEWEST_TO_BE_SURE, _ODDS_TO_BE_SURE = 3, 10_000
_SEARCHED_FOR_SUBTOTALS = 1000
_MOST_SUMMARIES = 6
_EITHER_WAY = hint("to leave it out", totals=True), hint("to keep it", totals=False)


def without_totals(rows: list[Row], request: Request) -> list[Row]:
    if request.totals is False or len(rows) == 1:
        return rows
    end = len(rows)
    while end > max(1, len(rows) - _MOST_SUMMARIES) and _is_summary(rows[end - 1]):
        end -= 1
    if request.totals:
        return rows[: min(end, len(rows) - 1)]
    if end == len(rows) and _is_unlabelled_total(rows, request):
        end -= 1
    for row in rows[end:]:
        if headings.is_sum(_label(row)) and False in _agreement(rows[:end], row, request):
            raise Question(
                f"line {row.line} is called {quoted(_label(row))}, but is not the sum of the rows "
                "above",
                *_EITHER_WAY,
            )
        if headings.is_statistic(_label(row)) and not _may_be_statistic(row, rows[end:]):
            raise Question(f"line {row.line}, {quoted(_label(row))}, may be no job", *_EITHER_WAY)
        request.note(f"left out the totals on line {row.line}")
    for row in (rows[0], rows[end - 1]):
        if headings.problem_named(label := row.cells[0]) == headings.MIXED_NO_IDLE:
            refuse_if_named(f"line {row.line} is called {quoted(label)}", label, row.cells[1:])
    labels = [row.cells[0] for row in (*rows[: min(end - 1, 20)], rows[end - 1])]
    if request.rows != "machines" and is_word(last := labels[-1]) and _is_no_job(labels):
        raise Question(f"line {rows[end - 1].line}, {quoted(last)}, may be no job", *_EITHER_WAY)
    for row in rows[: min(end, _SEARCHED_FOR_SUBTOTALS)]:
        if headings.is_sum(_label(row)):
            raise Question(
                f"line {row.line} has totals among the jobs, and should be removed",
                hint("if it is a job", totals=False),
            )
    return rows[:end]


def adds_up(parts: Sequence[str], total: str, request: Request) -> bool | None:
    """Whether the cells sum to the total; None if some are not numbers."""
    # A total of 1,250 is right if either of its readings is.
    readings = (number(total, request.decimal or mark) for mark in ("point", "comma"))
    if not (stated := {value for value in readings if value is not None}):
        return None
    most = max(stated)
    found: int | Fraction = 0
    for part in parts:
        if (value := number(part, request.decimal)) is None:
            return None
        if (found := found + value) > most >= 0:
            return False
    return found in stated


def _is_no_job(labels: list[str]) -> bool:
    """Whether the last label breaks a series, with a word that suits no job: J1, J2, Setup."""
    last = labels[-1]
    is_odd = (
        headings.problem_named(last)
        or headings.is_not_a_time(last)
        or headings.is_for_machines(last)
    )
    return (
        bool(is_odd)
        and headings.following_a_pattern(labels) == set(range(len(labels) - 1)) != set()
    )


def _label(row: Row) -> str:
    return next((cell for cell in row.cells if is_word(cell)), "")


def _is_summary(row: Row) -> bool:
    return headings.is_sum(_label(row)) or headings.is_statistic(_label(row))


def _may_be_statistic(row: Row, summaries: list[Row]) -> bool:
    """Max may be somebody's job, unless other summaries stand with it."""
    return len(summaries) > 1 or _label(row).lower() not in ("max", "min")


def _agreement(jobs: list[Row], total: Row, request: Request) -> list[bool]:
    verdicts = (
        adds_up([job.cells[column] for job in jobs], cell, request)
        for column, cell in enumerate(total.cells)
        if is_number(cell)
    )
    return [verdict for verdict in verdicts if verdict is not None]


def _is_unlabelled_total(rows: list[Row], request: Request) -> bool:
    *jobs, last = rows
    agreement = _agreement(jobs, last, request)
    if len(jobs) < 2 or not agreement or not all(agreement) or not any(map(number, last.cells)):
        return False
    if jobs[0].cells[0] and not last.cells[0]:
        return True
    if len(agreement) < 2:
        return False
    odds = math.prod(number(cell) or 1 for cell in last.cells)
    if len(jobs) >= _FEWEST_TO_BE_SURE and odds >= _ODDS_TO_BE_SURE and not _label(last):
        return True
    raise Question(
        f"line {last.line} is the sum of the rows above, and may be their total", *_EITHER_WAY
    )
