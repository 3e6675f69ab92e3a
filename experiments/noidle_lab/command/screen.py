"""What the user sees: results on standard output, progress and warnings on standard error."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich.console import Console, RenderableType
from rich.progress import BarColumn, Progress, TextColumn
from rich.text import Text

_SECONDS_BETWEEN_LINES = 10
_WIDTH_OF_A_LOG = 160


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


class Screen:
    def __init__(self, *, quiet: bool = False) -> None:
        self.results = Console(markup=False, highlight=False, emoji=False, quiet=quiet)
        self._notes = Console(markup=False, highlight=False, emoji=False, quiet=quiet, stderr=True)
        self._alarms = Console(markup=False, highlight=False, emoji=False, stderr=True)
        if not self.results.is_terminal:
            self.results.width = _WIDTH_OF_A_LOG

    def show(self, result: RenderableType) -> None:
        self.results.print(result, soft_wrap=isinstance(result, str))

    def say(self, line: str) -> None:
        self._notes.print(line, soft_wrap=True)

    def alarm(self, line: str) -> None:
        self._alarms.print(Text(line, style="bold red"), soft_wrap=True)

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
        self._first: tuple[float, int] | None = None  # the pace counts from here, after compiling

    def drop(self, runs: int) -> None:
        self._total -= runs

    def advance(self, runs: int) -> None:
        self._done += runs
        now = time.monotonic()
        if runs and self._first is None:
            self._first = (now, runs)
        finished = self._done >= self._total
        if not finished and now - self._shown < (0.25 if self._bar else _SECONDS_BETWEEN_LINES):
            return
        self._shown, elapsed = now, now - self._started
        line = (
            f"{self._title}: {self._done:,} of {counted(self._total, 'run')} in {_clock(elapsed)}"
        )
        if self._first and self._done > self._first[1] and not finished:
            pace = (now - self._first[0]) / (self._done - self._first[1])
            line += f", about {_clock(pace * (self._total - self._done))} left"
        if self._bar:
            self._bar.update(
                self._bar.task_ids[0], description=line, completed=self._done, total=self._total
            )
            self._bar.refresh()
        if (runs and finished) or not (self._bar or finished):
            self._screen.say(line)


def _clock(seconds: float) -> str:
    return str(timedelta(seconds=round(seconds)))
