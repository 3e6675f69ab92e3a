"""What the user sees: results on standard output, progress and warnings on standard error."""

import sys
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any, TextIO, cast

from rich.console import Console, RenderableType
from rich.progress import BarColumn, Progress, TextColumn
from rich.text import Text

from noidle_lab.wording import counted, duration

_SECONDS_BETWEEN_LINES = 10
_WIDTH_OF_A_LOG = 160
_RUNS_FOR_A_PACE = 30
_IN_ASCII = {
    **{"×": "x", "·": "*", "…": "...", "≥": ">=", "≤": "<=", "±": "+-", "→": "->", "∞": "inf"},
    **{"–": "-", "−": "-", "α": "alpha", "β": "beta", "χ": "chi", "²": "^2", "Σ": "sum "},
}


class _AnyEncoding:
    """A stream that spells out what it cannot encode. The stream itself may be the user's."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        return self._stream.write(_writable(text, getattr(self._stream, "encoding", None)))


def _writable(text: str, encoding: str | None) -> str:
    try:
        text.encode(encoding or "utf-8")
    except UnicodeError:
        if len(text) > 1:
            return "".join(_writable(character, encoding) for character in text)
        return _IN_ASCII.get(text) or ascii(text)[1:-1]
    return text


def _console(stream: TextIO | None, *, quiet: bool = False) -> Console:
    file = cast(IO[str], _AnyEncoding(stream)) if stream else None
    return Console(file=file, markup=False, highlight=False, emoji=False, quiet=quiet or not stream)


class Screen:
    def __init__(self, *, quiet: bool = False) -> None:
        self.results = _console(sys.stdout, quiet=quiet)
        self._notes = _console(sys.stderr, quiet=quiet)
        self._alarms = _console(sys.stderr)
        if not self.results.is_terminal:
            self.results.width = _WIDTH_OF_A_LOG

    def show(self, result: RenderableType) -> None:
        self.results.print(result, soft_wrap=isinstance(result, str))

    def cell(self, text: str) -> Text:
        """Spelled out beforehand, so that a table's columns line up."""
        return Text(_writable(text, self.results.encoding))

    def say(self, line: str) -> None:
        self._notes.print(line, soft_wrap=True)

    def alarm(self, line: str) -> None:
        self._alarms.print(Text(line, style="bold red"), soft_wrap=True)

    def refuse(self, line: str) -> None:
        self._alarms.print(line, soft_wrap=True)

    @contextmanager
    def progress(self, title: str, total: int) -> Iterator["Meter"]:
        if not (total and self._notes.is_terminal):
            yield Meter(self, None, title, total)
            return
        columns = (BarColumn(bar_width=24), TextColumn("{task.description}", markup=False))
        with Progress(*columns, console=self._notes, auto_refresh=False, transient=True) as bar:
            bar.add_task(title, total=total)
            yield Meter(self, bar, title, total)


class Meter:
    """Counts runs on a bar or, where there is no terminal, in a line every few seconds."""

    def __init__(self, screen: Screen, bar: Progress | None, title: str, total: int) -> None:
        self._screen = screen
        self._bar = bar
        self._title = title
        self._total = total
        self._done = 0
        self._started = self._shown = time.monotonic()
        # When so many runs were done. The pace is that of the later half, after the compiling.
        self._history: deque[tuple[float, int]] = deque()

    def drop(self, runs: int) -> None:
        self._total -= runs

    def advance(self, runs: int) -> None:
        self._done += runs
        now = time.monotonic()
        if runs:
            self._history.append((now, self._done))
            while 2 * self._history[0][1] < self._done:
                self._history.popleft()
        finished = self._done >= self._total
        if not finished and now - self._shown < (0.25 if self._bar else _SECONDS_BETWEEN_LINES):
            return
        self._shown, elapsed = now, now - self._started
        line = (
            f"{self._title}: {self._done:,} of {counted(self._total, 'run')} in {duration(elapsed)}"
        )
        then, done_then = self._history[0] if self._history else (now, 0)
        is_telling = self._done >= min(_RUNS_FOR_A_PACE, self._total / 4)
        if is_telling and self._done > done_then and not finished:
            pace = (now - then) / (self._done - done_then)
            line += f", about {duration(pace * (self._total - self._done))} left"
        if self._bar:
            self._bar.update(
                self._bar.task_ids[0], description=line, completed=self._done, total=self._total
            )
            self._bar.refresh()
        if (runs and finished) or not (self._bar or finished):
            self._screen.say(line)
