"""Schedules as CSV, with a row per operation."""

import csv
import io
from collections.abc import Iterable

from noidle.cli.answer import Answer

_COLUMNS = ("instance", "job", "machine", "position", "start", "completion", "blocking", "status")


def as_csv(answers: Iterable[Answer]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_COLUMNS)
    for answer in answers:
        schedule, status = answer.schedule, answer.status
        name, jobs = _inert(schedule.instance.name), list(map(_inert, answer.labels))
        rows = zip(schedule.orders, schedule.start, schedule.completion, strict=True)
        for machine, (order, starts, ends) in enumerate(rows):
            blocking = answer.blocking.get(machine)
            operations = zip(
                order.tolist(), starts[order].tolist(), ends[order].tolist(), strict=True
            )
            writer.writerows(
                (name, jobs[job], machine + 1, at + 1, start, end, int(at == blocking), status)
                for at, (job, start, end) in enumerate(operations)
            )
    return text.getvalue()


def encoded(text: str) -> bytes:
    """Excel takes a file for UTF-8 only if it is marked; other tools prefer no mark."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _inert(name: str) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@")) else name
