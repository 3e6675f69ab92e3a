"""What the user is told at the end of an experiment. It is plain text, so it can be told again."""

from pathlib import Path

import rich.box
import rich.table
from pydantic import BaseModel

from noidle_lab.command.screen import Screen
from noidle_lab.planning.cases import READING_LOG


class Summary(BaseModel):
    """`rows` holds each algorithm's cells, under `headings`."""

    caption: str
    headings: list[str]
    rows: dict[str, list[str]]


class Bulletin(BaseModel):
    """`files` are those of the experiment's folder. `outlook` is what the next call would find."""

    reading_notes: list[str]
    outlook: str
    summary: Summary
    lines: list[str]
    files: list[str]
    alarms: list[str]
    passed: bool


def publish(bulletin: Bulletin, folder: Path, screen: Screen, *, is_news: bool = True) -> None:
    if not is_news:
        for note in bulletin.reading_notes:
            READING_LOG.warning(note)
        screen.say(bulletin.outlook)
    screen.show(_table(bulletin.summary, screen))
    for line in bulletin.lines:
        screen.show(line)
    for file in bulletin.files:
        screen.show(f"{'Wrote' if is_news else 'Up to date:'} {folder / file}")
    for line in bulletin.alarms:
        screen.alarm(line)


def _table(summary: Summary, screen: Screen) -> rich.table.Table:
    table = rich.table.Table(
        caption=summary.caption, caption_justify="left", box=rich.box.SIMPLE_HEAD
    )
    table.add_column("algorithm", overflow="fold")
    for heading in summary.headings:
        table.add_column(screen.cell(heading), justify="right", overflow="fold")
    for name, cells in summary.rows.items():
        table.add_row(*map(screen.cell, [name, *cells]))
    return table
