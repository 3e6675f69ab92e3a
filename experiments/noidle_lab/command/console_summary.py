"""The summary printed after an experiment, kept as text so that a later call can repeat it."""

from pathlib import Path

import rich.box
import rich.table
from pydantic import BaseModel

from noidle_lab.command.screen import Screen
from noidle_lab.planning.cases import READING_LOG


class ConsoleSummary(BaseModel):
    """`rows` has each algorithm's cells, under `headings`. `files` are those of its folder."""

    reading_notes: list[str]
    runs_to_make: str  # what the next call would say of them
    caption: str
    headings: list[str]
    rows: dict[str, list[str]]
    lines: list[str]
    files: list[str]
    alarms: list[str]
    passed: bool


def publish(summary: ConsoleSummary, folder: Path, screen: Screen, *, is_news: bool = True) -> None:
    if not is_news:
        for note in summary.reading_notes:
            READING_LOG.warning(note)
        screen.say(summary.runs_to_make)
    screen.show(_table(summary, screen))
    for line in summary.lines:
        screen.show(line)
    for file in summary.files:
        screen.show(f"{'Wrote' if is_news else 'Up to date:'} {folder / file}")
    for line in summary.alarms:
        screen.alarm(line)


def _table(summary: ConsoleSummary, screen: Screen) -> rich.table.Table:
    table = rich.table.Table(
        caption=summary.caption, caption_justify="left", box=rich.box.SIMPLE_HEAD
    )
    table.add_column("algorithm", overflow="fold")
    for heading in summary.headings:
        table.add_column(screen.cell(heading), justify="right", overflow="fold")
    for name, cells in summary.rows.items():
        table.add_row(*map(screen.cell, [name, *cells]))
    return table
