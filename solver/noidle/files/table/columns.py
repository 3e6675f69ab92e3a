"""Decides which columns of a table are machines, and which one names the jobs.

A column of numbers is a machine when the file says so or nothing speaks against it. Otherwise the
user is asked, and `columns` is the answer.
"""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from noidle.errors import InputError
from noidle.files import headings, other_problems
from noidle.files.cells import counts_up, is_blank, is_number, is_word, number
from noidle.files.error_hints import Hint, Question, Unsupported, hint
from noidle.files.request import Request, quoted
from noidle.files.table.totals import adds_up

_SAMPLE = 1000
_FEWEST_TO_BE_SURE = 3  # fewer times may well read 1, 2 by chance


@dataclass(frozen=True, eq=False)
class Column:
    position: int  # from 1
    heading: str | None
    cells: list[str]

    def __str__(self) -> str:
        return f"column {self.position}" + (f" ({quoted(self.heading)})" if self.heading else "")

    @cached_property
    def machine_number(self) -> int | None:
        return headings.machine_number(self.heading) if self.heading else None

    @cached_property
    def is_text(self) -> bool:
        filled = [cell for cell in self.cells[:_SAMPLE] if cell]
        return self.machine_number is None and 2 * sum(map(is_word, filled)) > len(filled)

    @property
    def is_headed_as_names(self) -> bool:
        return bool(self.heading and headings.is_for_names(self.heading))


def choose(columns: list[Column], request: Request) -> tuple[Column | None, list[Column]]:
    """The column of names if there is one, and the machines in their order."""
    if request.columns is not None:
        return _as_requested(columns, request)
    columns = [column for column in columns if column.heading or any(column.cells)]
    _refuse_other_problems(columns, request)
    labels = [column for column in columns if _is_label(column, column is columns[0])]
    if columns[0] not in labels and _labels_jobs(columns[0], columns[1:], labels, request):
        labels.insert(0, columns[0])
    machines = [c for c in columns if c not in labels and not _is_unused(c)]
    if len(machines) > 2 and _is_row_total(machines[-1], machines[:-1], request):
        machines.pop()
    if not machines:
        raise InputError("no column holds processing times")
    _check_machines(machines, request)
    names = _best_names(labels)
    if request.rows is None:
        _check_sense(names, machines, request)
    for column in columns:
        if column is not names and column not in machines:
            request.note(f"left out {column}")
    return names, machines


def columns_hint(machines: list[Column], when: str) -> Hint:
    positions = [column.position for column in machines]
    unbroken = len(positions) > 4 and positions == list(range(positions[0], positions[-1] + 1))
    return hint(when, columns=[f"{positions[0]}-{positions[-1]}"] if unbroken else positions)


def _refuse_other_problems(columns: list[Column], request: Request) -> None:
    for column in columns:
        heading = column.heading or ""
        if re.search("rout|machines", heading, re.I):
            routes = [re.findall(r"\d+", cell) for cell in column.cells[:_SAMPLE]]
            if other_problems.are_own_routes(routes):
                raise other_problems.job_shop(str(column))
        if headings.is_not_a_time(heading) and headings.problem_named(heading):
            cells = column.cells[:_SAMPLE]
            try:
                other_problems.refuse_if_named(f"there is {column}", heading, cells)
            except Unsupported as refusal:
                raise Unsupported(f"{refusal}; if that column is a machine, rename it") from None
            if column.is_text and any(cell[:1].isdigit() for cell in cells):  # dates, say
                other_problems.check_extra(str(column), "", cells, request)


def _as_requested(columns: list[Column], request: Request) -> tuple[Column | None, list[Column]]:
    machines = [c for wanted in request.columns or () for c in _find(columns, str(wanted).strip())]
    if len(set(machines)) < len(machines):
        raise InputError("the chosen columns include one twice")
    others = [c for c in columns if c not in machines and len(set(c.cells) - {""}) == len(c.cells)]
    labels = [c for c in others if c.is_headed_as_names or c.is_text or c.position == 1]
    return _best_names(labels), machines


def _find(columns: list[Column], wanted: str) -> list[Column]:
    if span := re.fullmatch(r"([0-9]{1,9})(-([0-9]{1,9})?)?", wanted):
        first, last = int(span[1]), int(span[3] or len(columns) if span[2] else span[1])
        if 1 <= first <= last <= len(columns):
            return columns[first - 1 : last]
    headed = [c for c in columns if (c.heading or "").casefold() == wanted.casefold()]
    if len(headed) != 1 or not wanted:
        raise InputError(
            f"{len(headed) or 'no'} columns are called {quoted(wanted)}; "
            f"give a heading or a number from 1 to {len(columns)}"
        )
    return headed


def _best_names(labels: list[Column]) -> Column | None:
    """Prefer names that tell the jobs apart, then a heading that says so, then words."""
    usable = [c for c in labels if any(c.cells) and (c.is_headed_as_names or c.position == 1)]
    usable += [c for c in labels if len(set(c.cells) - {""}) == len(c.cells)]
    return max(
        usable,
        key=lambda c: (len(set(c.cells)) == len(c.cells), c.is_headed_as_names, c.is_text),
        default=None,
    )


def _is_label(column: Column, is_first: bool) -> bool:
    if column.is_headed_as_names:  # but further right, "Paint job" may well be a machine
        return is_first or column.is_text or not any(column.cells) or counts_up(column.cells)
    return column.is_text and not any(map(is_number, column.cells[:_SAMPLE]))


def _is_unused(column: Column) -> bool:
    """A column for remarks that nobody made. Any other empty column lacks its times."""
    remarks = re.search(r"note|comment|remark|descr", column.heading or "", re.I)
    return bool(remarks) and all(map(is_blank, column.cells))


def _labels_jobs(first: Column, rest: list[Column], labels: list[Column], request: Request) -> bool:
    """Whether a first column with numbers in it names the jobs."""
    times = [column for column in rest if column not in labels]
    if first.machine_number is not None or not times:
        return False
    cells = first.cells
    distinct = len(set(cells)) == len(cells)
    if not first.heading and first.is_text and distinct:
        return True
    if first.heading == "" and (counts_up(cells) or (distinct and times[0].machine_number)):
        return True
    if not all(map(is_number, cells[:_SAMPLE])) or not distinct or len(cells) == 1:
        return False
    numbered = counts_up(cells)
    if numbered and (times[0].machine_number == 1 or labels):
        return True
    if numbered and len(cells) >= _FEWEST_TO_BE_SURE and len(times) > 1:
        request.note(
            f"{first} numbers the jobs", columns_hint([first, *times], "if it is a machine")
        )
        return True
    if numbered or (not labels and _resembles_job_numbers(cells)):
        raise Question(
            f"{first} may number the jobs or be the first machine",
            columns_hint(times, "if it numbers them"),
            columns_hint([first, *times], "if it is a machine"),
        )
    return False


def _resembles_job_numbers(cells: list[str]) -> bool:
    """101, 102, 103; or 007; or 1 to n shuffled or with a few gaps; or long serial numbers."""
    values = [number(cell) or 0 for cell in cells]
    n, span = len(values), max(values) - min(values) + 1
    rising = all(before < after for before, after in pairwise(values))
    return (
        any(re.fullmatch(r"0\d+", cell) for cell in cells)
        or (n >= _FEWEST_TO_BE_SURE and rising and (span == n or 1000 <= values[0] > 10 * span))
        or (n > _FEWEST_TO_BE_SURE and span == n)
        or (n > _FEWEST_TO_BE_SURE + 1 and rising and span <= 1.5 * n)
    )


def _is_row_total(last: Column, machines: list[Column], request: Request) -> bool:
    if last.machine_number is not None:
        return False
    sums = all(
        adds_up([machine.cells[job] for machine in machines], total, request)
        for job, total in enumerate(last.cells[:_SAMPLE])
    )
    if last.heading and headings.is_sum(last.heading):
        return sums or all(map(is_blank, last.cells))
    if sums and len(last.cells) >= _FEWEST_TO_BE_SURE:
        raise Question(
            f"{last} is the sum of the others",
            columns_hint(machines, "if it is their total"),
            columns_hint([*machines, last], "if it is a machine"),
        )
    return False


def _check_sense(names: Column | None, machines: list[Column], request: Request) -> None:
    """Ask about a reading that makes no sense as a flowshop."""
    *before, last = machines
    heading = last.heading or ""
    if names and headings.is_for_results(names.heading or ""):
        raise Question(
            f"{names} suggests a table of results, not of jobs",
            columns_hint(machines, "if these are processing times"),
        )
    is_stated = last.machine_number is not None or headings.says_time(heading)
    if not before and (not is_stated or headings.odd_ones([heading])):
        raise Question(
            f"only {last} has numbers, but a flowshop has a row per job and a column per machine",
            columns_hint(machines, "if there is just one machine"),
        )
    if len(before) > 1 and heading and not is_stated and len(last.cells) >= _FEWEST_TO_BE_SURE:
        jobs = zip(*(column.cells[:_SAMPLE] for column in machines), strict=True)
        if all(sum(number(c) or 0 for c in job[:-1]) < (number(job[-1]) or 0) for job in jobs):
            request.note(
                f"{last} was read as a machine, but exceeds the sum of the others, as due dates do",
                columns_hint(before, "if it is none"),
            )


def _check_machines(machines: list[Column], request: Request) -> None:
    numbered = [column for column in machines if column.machine_number is not None]
    noun = "job" if request.rows == "machines" else "machine"
    titles = [column.heading for column in machines if column.heading is not None]
    if len(machines) > 1 and (odd := headings.odd_ones(titles)):
        likely = [column for at, column in enumerate(machines) if at not in odd]
        raise Question(
            f"{machines[odd[0]]} may not be a {noun}",
            *([columns_hint(likely, f"if only those are {noun}s")] if likely else []),
            columns_hint(machines, f"if all are {noun}s"),
        )
    ordered = sorted(numbered, key=lambda column: column.machine_number or 0)
    numbers = [column.machine_number or 0 for column in numbered]
    # Operations 10, 20, 30 are usual; M1, M2, M4 or a, b, d are not.
    steps = {after - before for before, after in pairwise(numbers)}
    if steps and (min(steps) < 1 or (numbers[0] <= 1 and steps != {1})):
        raise Question(
            "the headings do not number the machines one after another",
            columns_hint(ordered, "if jobs visit the columns in that order"),
        )
    units = {unit: c for c in machines if (unit := headings.unit(c.heading or ""))}
    if len(units) > 1:
        found = " and ".join(f"{column} is in {unit}" for unit, column in units.items())
        raise InputError(f"{found}; convert the times to one unit")
    if len(machines) > 3 and any(
        all(set(column.cells) == {str(step)} for step, column in enumerate(machines[::2], first))
        for first in ((0, 1) if len(machines[0].cells) >= _FEWEST_TO_BE_SURE else (0,))
    ):
        raise Question(
            "every other column seems to number a machine",
            columns_hint(machines[1::2], "to read the times between them"),
        )
