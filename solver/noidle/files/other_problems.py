"""Signs that a file holds a problem that is not ours. These refusals come with no hint."""

import re
from collections.abc import Sequence

from noidle.files.error_hints import Unsupported

Cells = Sequence[Sequence[str]]

_MACHINE = re.compile(r"(?:m|machine ?)?([0-9]{1,5})", re.I)
_CONSTRAINTS = {
    "a distributed flowshop": r"factor(y|ies)",
    "a flowshop with setup times": r"set ?ups?|ssd|sdst|changeovers?",
    "a flowshop with release dates": r"releases?|ready|arrivals?",
    "a flowshop with time lags": r"lags?|transport(ation)? times?",
}


def refusal(problem: str, sign: str) -> Unsupported:
    return Unsupported(f"{sign}, so this is {problem}, which noidle does not solve")


def job_shop(where: str) -> Unsupported:
    return refusal("a job shop", f"{where} gives each job its own route (job-shop routing)")


def named_by(heading: str) -> str | None:
    """The problem that a heading or a key over numbers implies."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:200])
    words = " ".join(re.findall(r"[^\W\d_]+", spaced)).lower()
    return next((p for p, sign in _CONSTRAINTS.items() if re.search(rf"\b({sign})\b", words)), None)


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
