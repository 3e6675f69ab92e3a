"""Decides whether a file holds another problem than ours, and what to do with extra numbers.

Extra numbers are those beside the processing times. They are left out if they cannot change the
problem, refused if the file shows that they do, and otherwise asked about.
"""

import re
from collections.abc import Sequence
from fractions import Fraction

from noidle.files import headings
from noidle.files.cells import number
from noidle.files.error_hints import Question, Unsupported, hint
from noidle.files.request import Request

Cells = Sequence[Sequence[str]]

_MACHINE = re.compile(r"(?:m|machine ?)?([0-9]{1,5})", re.I)


def refusal(problem: str, sign: str) -> Unsupported:
    return Unsupported(f"{sign}, so this is {problem}, which noidle does not solve")


def job_shop(where: str) -> Unsupported:
    return refusal("a job shop", f"{where} gives each job its own route (job-shop routing)")


def refuse_if_named(sign: str, heading: str, cells: Sequence[str]) -> None:
    """Refuse numbers whose heading names another problem, if their values bear it out."""
    problem, values = headings.problem_named(heading), _values(cells)
    if problem == headings.DISTRIBUTED:
        is_evident = max(values, default=0) > 1
    else:  # a lone number may be a version or a count, and all machines may be no-idle
        is_evident = len(values) > 1 and any(values)
        is_evident = is_evident and (problem, set(values)) != (headings.MIXED_NO_IDLE, {1})
    if problem and is_evident:
        raise refusal(problem, sign)


def check_extra(
    what: str, heading: str, cells: Sequence[str], request: Request, looks_harmless: bool = False
) -> None:
    """Pass only numbers that may be left out. `looks_harmless` judges them by their values."""
    refuse_if_named(f"there is {what}", heading, cells)
    if problem := headings.problem_named(heading):
        neutral = 1 if problem in (headings.DISTRIBUTED, headings.MIXED_NO_IDLE) else 0
        is_harmless = set(_values(cells)) <= {neutral}
    else:
        is_harmless = looks_harmless or headings.is_harmless(heading)
    if not (is_harmless or request.ignore_extra):
        raise Question(
            f"the numbers of {what} are no processing times, and may change the problem",
            hint("to solve it without them", ignore_extra=True),
        )


def _values(cells: Sequence[str]) -> list[int | Fraction]:
    return [value for value in map(number, cells[:100_000]) if value is not None]


def is_route(cells: Sequence[str]) -> bool:
    """Whether the cells name each machine once, counting from 0 or from 1."""
    machines = set()
    for cell in cells:
        if not (named := _MACHINE.fullmatch(cell)):
            return False
        machines.add(int(named[1]))
    m = len(cells)
    return m > 1 and machines in (set(range(m)), set(range(1, m + 1)))


def are_own_routes(rows: Cells) -> bool:
    """Whether the rows, or the columns, are routes that differ."""
    if len({len(row) for row in rows}) != 1:
        return False
    if all(map(is_route, rows)):
        return len(set(map(tuple, rows))) > 1
    return all(map(is_route, zip(*rows, strict=True))) and len(set(zip(*rows, strict=True))) > 1


def is_flexible_job(cells: Sequence[str], m: int) -> bool:
    """A count of operations; for each, a count of machines and as many (machine, time) pairs."""
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in cells):
        return False
    numbers, at = list(map(int, cells)), 1
    for _ in range(numbers[0]):
        if at >= len(numbers) or not 1 <= numbers[at] <= m:
            return False
        end = at + 1 + 2 * numbers[at]
        if any(machine > m for machine in numbers[at + 1 : end : 2]):
            return False
        at = end
    return at == len(numbers) > 1
