"""Tells a benchmark file from a table: are its first numbers a size, or the first job?"""

import re
from collections.abc import Iterable
from itertools import dropwhile, islice, takewhile

from noidle.files.benchmark.lines import (
    LONGEST_SIZE_LINE,
    Line,
    Size,
    is_numeric,
    lines_of_numbers,
    sizes_at,
    spaced_rows,
)
from noidle.files.cells import is_number, number
from noidle.files.other_problems import is_flexible_job
from noidle.files.request import Row

TAILLARD = re.compile(r"(number|nb)\s+of\s+jobs\W+(number|nb)\s+of\s+machines", re.I)
_SIZE_HEADING = re.compile(r"\W*(n|jobs)\W+(m|machines)\W*", re.I)
_LONGEST_PREAMBLE = 500
_LEAST_SEED = 10_000


def is_benchmark(text: str) -> bool:
    """For text with spaces between its numbers, where the size is on one line."""
    top = "\n".join(text.split("\n", _LONGEST_PREAMBLE)[:_LONGEST_PREAMBLE])
    lines = list(spaced_rows(top))
    numeric = list(islice((at for at, line in enumerate(lines) if is_numeric(line.cells)), 2))
    if not numeric:
        return False
    size, above = lines[numeric[0]], lines[: numeric[0]]
    heading = " ".join(above[-1].cells) if above else ""
    if TAILLARD.search(heading) or _SIZE_HEADING.fullmatch(heading):
        return True
    if len(numeric) == 1:  # more likely cut off after its size than a table of one job
        return len(size.cells) == 2 and len(lines) == 1 and "\t" not in text
    if not 2 <= len(size.cells) <= LONGEST_SIZE_LINE:
        return False
    first = lines[numeric[1]]
    n, m = map(number, size.cells[:2])
    if n is None or m is None:
        return False
    if len(first.cells) != len(size.cells):
        if len(size.cells) == 3 and not above and is_flexible_job(first.cells, int(m)):
            return True
        headed = bool(above) and len(above[-1].cells) == len(first.cells)
        return len(first.cells) in (n, 2 * m) or (len(size.cells) == 2 and not headed)
    # Rows as wide as the size line look like a table. A heading or tabs say that they are one.
    is_title = re.fullmatch(r"instance \S+|\S+ \d+:?", heading, re.I)
    if (above and len(above[-1].cells) == len(size.cells) and not is_title) or "\t" in text:
        return False
    if len(size.cells) == 2:
        return 2 in (n, m) or (m == 1 and first.cells[0] == "0")
    rows = list(takewhile(lambda row: _continues(row, size), lines[numeric[1] :]))
    if (number(size.cells[2]) or 0) > _LEAST_SEED and (len(rows), len(size.cells)) in (
        (n, m),
        (n, m + 1),
    ):
        return True
    return n == len(size.cells) < LONGEST_SIZE_LINE and m == len(rows)


def _continues(row: Row, size: Row) -> bool:
    is_as_wide = len(row.cells) == len(size.cells) and is_numeric(row.cells)
    return is_as_wide and (row.cells[:2] != size.cells[:2] or row.line <= size.line + 2)


def begins_with_size(rows: Iterable[Row]) -> bool:
    """For the cells of what may be a table: whether they begin with a size that no job could be."""
    top = list(islice(rows, _LONGEST_PREAMBLE))
    lines = lines_of_numbers(top)
    is_cut = len(top) == _LONGEST_PREAMBLE
    return bool(lines) and any(_heads_times(size, lines, is_cut) for size in sizes_at(lines, 0))


def _heads_times(size: Size, lines: list[Line], is_cut: bool) -> bool:
    given, below = lines[: size.length], lines[size.length :]
    times = list(dropwhile(lambda line: len(line.cells) == 1, below))
    if not times or not all(is_number(cell) for line in (*given, times[0]) for cell in line.cells):
        return False
    width = len(times[0].cells)
    if any(_is_header(line.heading.split(), width) for line in (*given, times[0])):
        return False
    if size.form != "one line":
        return size.form == "two lines" or (width in size.widths and len(times) == len(below))
    # A first job may lack a time, so this takes the right number of rows, or twice as many.
    count = len(list(takewhile(lambda line: len(line.cells) == width, times)))
    fits = {(count, width), (count / 2, width)} & size.shapes or (is_cut and width in size.widths)
    stands_out = width != len(given[0].cells) or len(times) < len(below)
    return bool(fits) and stands_out and min(size.n, size.m) > 1


def _is_header(words: list[str], width: int) -> bool:
    is_label = any(is_number(word) or word.endswith(":") or "=" in word for word in words)
    return len(words) == width and not is_label
