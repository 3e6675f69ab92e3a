"""Cuts a benchmark file into blocks, one for each instance.

A block's size says where its times end. What follows, up to the next size, is its tail.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from noidle.files.benchmark.lines import Line, Size, names_a_size, sizes_at
from noidle.files.cells import is_word
from noidle.files.headings import is_harmless
from noidle.files.other_problems import is_route

_NAMED = re.compile(r"instance\s+(\S+)", re.I)
_SizeStyle = tuple[str, int, int]


@dataclass(frozen=True)
class Block:
    """`head` has the size and any line that stands between it and the times."""

    size: Size | None
    first: Line
    head: Sequence[Line]
    rows: Sequence[Line]
    tail: Sequence[Line]

    @property
    def name(self) -> str | None:
        return _name(self.first)


def blocks(lines: list[Line]) -> Iterator[Block]:
    file, at = _File(lines), 0
    while at < len(lines):
        sizes = sizes_at(lines, at)
        size = next((s for s in sizes if file.times_of(s, at)), None)
        size = size or next((s for s in sizes if file.times_begin(s, at)), next(iter(sizes), None))
        times = file.times_of(size, at) if size else None
        start = times.start if times else at + (size.length if size else 1)
        taken = max(at + 1, times.stop if times else start, file.past_routes(size, start))
        end = file.next_instance(taken, size, file.style(size, at))
        # Faulty times run up to the next text.
        stop = next((i for i in range(start + 1, end) if lines[i].above), end)
        stop = times.stop if times else stop
        yield Block(size, lines[at], lines[at:start], lines[start:stop], lines[stop:end])
        at = end


def sections(tail: Sequence[Line]) -> Iterator[tuple[str, Sequence[Line]]]:
    """The parts of a tail, each with the words that head it."""
    starts = [at for at, line in enumerate(tail) if at == 0 or words_of(line)]
    for start, end in pairwise([*starts, len(tail)]):
        yield words_of(tail[start]), tail[start:end]


def words_of(line: Line) -> str:
    """What a line is called, by the words in it or else by those above it."""
    is_statement = re.search(r"[:=] ?[\d.]+$", line.heading)  # `Makespan: 21` heads nothing
    return " ".join(filter(is_word, line.cells[:10])) or ("" if is_statement else line.heading)


def _name(line: Line) -> str | None:
    return next((named[1] for text in line.above[::-1] if (named := _NAMED.fullmatch(text))), None)


class _File:
    def __init__(self, lines: list[Line]) -> None:
        self._lines = lines
        self._runs = [1] * len(lines)  # how many lines of one width follow, with no text between
        for at in reversed(range(len(lines) - 1)):
            below = lines[at + 1]
            is_labelled = below.above or below.cells[0].endswith(":")
            if len(below.cells) == len(lines[at].cells) and not is_labelled:
                self._runs[at] += self._runs[at + 1]

    def times_of(self, size: Size, at: int) -> range | None:
        """Where the times are, if they have a shape that the size allows."""
        start = at + size.length
        if times := self._matrix(size, at, start):
            return times
        is_extra = start < len(self._lines) and len(self._lines[start].cells) in (1, size.m)
        return self._matrix(size, at, start + 1) if is_extra and self._runs[start] == 1 else None

    def times_begin(self, size: Size, at: int) -> bool:
        width = self._width(at + size.length)
        return width > 1 and width in size.widths and (not size.length or width != self._width(at))

    def past_routes(self, size: Size | None, start: int) -> int:
        """The end of a matrix of times and one of routes. A route such as `2 1` is no size."""
        for count in size[:2] if size else ():
            both = self._lines[start : start + 2 * count]
            if len(both) == 2 * count and len({len(line.cells) for line in both}) == 1:
                halves = (both[:count], both[count:])
                if any(all(is_route(line.cells) for line in half) for half in halves):
                    return start + 2 * count
        return start

    def next_instance(self, start: int, before: Size | None, style: _SizeStyle | None) -> int:
        """A faulty instance counts too, so that it is refused and not left out."""
        harmless = False
        for at in range(start, len(self._lines)):
            line = self._lines[at]
            if words := words_of(line):
                harmless = is_harmless(words)
            for size in sizes_at(self._lines, at):
                is_like = before is not None and size.form == before.form
                if not (style or is_like or line.above):  # amid unknown numbers, a fit is chance
                    continue
                times = self.times_of(size, at)
                if style and times and self._hides(style, size, at, times):
                    continue
                is_same = before is not None and size[:2] == before[:2]
                is_usual = self.style(size, at) == style and not words
                if times and (
                    is_same or is_usual or not (harmless and self._may_be_chance(size, at, times))
                ):
                    return at
                if _name(line) or (size.settled and names_a_size(line.heading)):
                    return at
                if is_like and not harmless and (is_same or self.times_begin(size, at)):
                    return at
        return len(self._lines)

    def style(self, size: Size | None, at: int) -> _SizeStyle | None:
        """How the size is written and how far below it the times begin, if they fit it."""
        times = self.times_of(size, at) if size else None
        return (
            (size.form, self._width(at) * bool(size.length), times.start - at)
            if size and times
            else None
        )

    def _hides(self, style: _SizeStyle, size: Size, at: int, times: range) -> bool:
        """Whether this fit is chance, as an instance in the file's own style begins inside it.

        The job order `4 2 1 3` over an instance of 4 jobs and 2 machines is such a fit.
        """
        return self.style(size, at) != style and any(
            self.style(other, inside) == style
            for inside in range(at + 1, times.stop)
            for other in sizes_at(self._lines, inside)
        )

    def _may_be_chance(self, size: Size, at: int, times: range) -> bool:
        is_apart = bool(self._lines[times.start].above) or self._width(times.start) == self._width(
            at
        )
        return is_apart and not size.settled

    def _width(self, at: int) -> int:
        return len(self._lines[at].cells) if at < len(self._lines) else 0

    def _matrix(self, size: Size, at: int, start: int) -> range | None:
        width = self._width(start)
        if width < (1 if size.form == "one line" else 2):
            return None
        counts = sorted((rows for rows, columns in size.shapes if columns == width), reverse=True)
        if width == size.m + 1 == size.n:  # a row per machine is likelier than named jobs
            counts.reverse()
        return next((range(start, start + c) for c in counts if self._ends(at, start, c)), None)

    def _ends(self, at: int, start: int, count: int) -> bool:
        """Whether the rows end there: at another width or text, a blank line, or the size again."""
        run, lines, end = self._runs[start], self._lines, start + count
        if count >= run:
            return count == run
        if lines[end].cells[:2] == lines[at].cells[:2] and start == at + 1:
            return (run + 1) % (count + 1) == 0
        is_unbroken = lines[end - 1].line - lines[start].line == count - 1 > 0
        return is_unbroken and lines[end].line > lines[end - 1].line + 1
