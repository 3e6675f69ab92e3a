"""Finds the lines of numbers in a benchmark file, and the sizes that they or their titles give."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from noidle.files.cells import is_number, number
from noidle.files.request import Row

LONGEST_SIZE_LINE = 6  # Taillard adds seeds and two bounds on the makespan
_COUNT_OF = r"(?:(?:number|num|nb|no|nr|n)[\W_]*(?:of[\W_]*)?)?"
_JOBS = rf"(?<![a-z])(?:{_COUNT_OF}jobs|n)(?![a-z])"
_MACHINES = rf"(?<![a-z])(?:{_COUNT_OF}machines|m)(?![a-z])"
_LONGEST_LABEL = 200
_LABELLED_LINES = 6


class Line(NamedTuple):
    """A line of numbers, with the lines of text since the last one."""

    line: int
    cells: list[str]
    above: Sequence[str]

    @property
    def heading(self) -> str:
        return self.above[-1][:_LONGEST_LABEL] if self.above else ""


class Size(NamedTuple):
    """Jobs and machines; or the reverse, unless words have `settled` it."""

    n: int
    m: int
    line: int
    form: Literal["labelled", "one line", "two lines"]
    settled: bool

    @property
    def length(self) -> int:
        """The lines of numbers that it takes up."""
        return ("labelled", "one line", "two lines").index(self.form)

    @property
    def shapes(self) -> set[tuple[int, int]]:
        """The rows and columns that the times can have: plain, in pairs, or with job numbers."""
        n, m = self.n, self.m
        return {(m, n), (n, m), (n, 2 * m), (n, m + 1)} | (set() if self.settled else {(m, 2 * n)})

    @property
    def widths(self) -> set[int]:
        return {width for _, width in self.shapes}

    def __str__(self) -> str:
        where = "the text above line" if self.form == "labelled" else "line"
        if self.form == "two lines" and not self.settled:
            return f"the size from line {self.line} is {self.n} by {self.m}"
        return f"{where} {self.line} announces {self.n} jobs and {self.m} machines"


def spaced_rows(text: str) -> Iterator[Row]:
    for line, content in enumerate(text.split("\n"), start=1):
        if cells := content.partition("#")[0].split():
            yield Row(line, cells)


def lines_of_numbers(rows: Iterable[Row]) -> list[Line]:
    lines, text = [], list[str]()
    for row in rows:
        if is_numeric(row.cells):
            lines.append(Line(row.line, row.cells, tuple(text)))
            text.clear()
        else:
            text.append(" ".join(row.cells))
    return lines


def is_numeric(cells: list[str]) -> bool:
    """A row with a typing error is still a row of times, and must not pass for text."""
    sample = cells[:20]
    return 2 * sum(map(is_number, sample)) > len(sample)


def sizes_at(lines: Sequence[Line], at: int) -> list[Size]:
    """Each way to read a size at this line or in the text above it, the likeliest first."""
    line, sizes = lines[at], list[Size]()
    if 2 <= len(line.cells) <= LONGEST_SIZE_LINE:
        sizes += _ordered(line.cells[:2], line.heading, line.line, "one line")
    if len(line.cells) == 1 and at + 1 < len(lines) and len(lines[at + 1].cells) == 1:
        words = f"{line.heading} {lines[at + 1].heading}"
        sizes += _ordered(line.cells + lines[at + 1].cells, words, line.line, "two lines")
    if line.above:
        texts = [text[:_LONGEST_LABEL] for text in line.above[-_LABELLED_LINES:]]
        n, m = labelled_count(_JOBS, texts), labelled_count(_MACHINES, texts)
        if n and m:
            sizes.insert(0, Size(n, m, line.line, "labelled", settled=True))
            sizes.sort(key=lambda size: size.length == 0 or {size.n, size.m} != {n, m})
    return sizes


def names_a_size(heading: str) -> bool:
    return all(re.search(label, heading, re.I) for label in (_JOBS, _MACHINES))


def labelled_count(label: str, texts: Iterable[str]) -> int | None:
    """3 for `jobs = 3`, `numberOfJobs: 3` and `3 jobs`."""
    for text in texts:
        ways = [rf"{label}[\s:=]*([0-9]{{1,9}})\b", rf"\b([0-9]{{1,9}})[\s#/%]*{label}"]
        # In "3 jobs 2 machines" and "jobs 3 machines 2", the first count shows the way.
        first = re.search(rf"[0-9]|{_JOBS}|{_MACHINES}|{label}", text, re.I)
        if first and (found := re.search(ways[first[0].isdigit()], text, re.I)):
            return int(found[1])
    return None


def _ordered(
    cells: list[str], words: str, line: int, form: Literal["one line", "two lines"]
) -> Iterator[Size]:
    counts = [number(cell) or 0 for cell in cells]
    if any(count < 1 or count % 1 for count in counts):
        return
    n, m = map(int, counts)
    jobs, machines = (re.search(label, words, re.I) for label in (_JOBS, _MACHINES))
    if not (jobs and machines) or re.search("[0-9]", words):  # a title, not a heading
        yield Size(n, m, line, form, settled=False)
    else:
        yield Size(*((n, m) if jobs.start() < machines.start() else (m, n)), line, form, True)
