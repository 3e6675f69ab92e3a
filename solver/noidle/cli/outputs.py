"""Sends each answer where the flags ask: to the terminal, a CSV file, a chart or a certificate."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from noidle.cli import paths, schedule_csv, summary, terminal
from noidle.cli.answer import Answer
from noidle.equal_first.certificate import as_text
from noidle.errors import InputError
from noidle.instance import Instance
from noidle.runtime.atomic_write import write_atomically

_CHART_FORMATS = ("png", "svg", "pdf")
_STANDARD_OUTPUT = "-"


class Outputs:
    """Checks every destination when made. One that fails later does not cost the others."""

    def __init__(self, args: Namespace, instances: Sequence[Instance]) -> None:
        self.failed = False
        self._answers: list[Answer] = []
        self._is_read = True
        self._json: bool = args.json
        self._prints_csv = args.csv == _STANDARD_OUTPUT
        self._csv = None if args.csv is None or self._prints_csv else Path(args.csv)
        self._charts: list[Path] = []
        if self._json and self._prints_csv:
            raise InputError("--json and --csv - would both print; give --csv a file name")
        if args.gantt is not None:
            if _chart_format(Path(args.gantt)) not in _CHART_FORMATS:
                raise InputError(f"--gantt {args.gantt}: the name must end in .png, .svg or .pdf")
            self._charts = paths.one_per_instance(Path(args.gantt), [i.name for i in instances])
        self._certificates: list[Path] = []
        if (certificate := getattr(args, "certificate", None)) is not None:
            self._certificates = paths.one_per_instance(
                Path(certificate), [i.name for i in instances]
            )
        inputs = [Path(path) for path in (args.file, args.order_file) if path]
        paths.check_writable(
            self._charts + self._certificates + ([self._csv] if self._csv else []), inputs
        )

    @property
    def wanted(self) -> bool:
        """Whether anything would come of another answer."""
        return self._is_read or bool(self._csv or self._charts or self._certificates)

    def add(self, answer: Answer) -> None:
        index = len(self._answers)
        self._answers.append(answer)
        if self._json:
            self._show(summary.as_json(answer))
        elif not self._prints_csv:
            self._show(([""] if index else []) + summary.as_text(answer))
        if answer.certificate:
            self._save(self._certificates[index], as_text(answer.certificate).encode())
        if self._charts:
            from noidle.gantt.page import render  # matplotlib takes a while to load

            path = self._charts[index]
            self._save(path, render(answer.schedule, _heading(answer), _chart_format(path)))

    def close(self) -> None:
        if self._answers and self._prints_csv:
            self._show([schedule_csv.as_csv(self._answers).removesuffix("\n")])
        if self._answers and self._csv:
            self._save(self._csv, schedule_csv.encoded(schedule_csv.as_csv(self._answers)))

    def _show(self, lines: list[str]) -> None:
        with self._surviving("standard output"):
            self._is_read &= terminal.show(lines)

    def _save(self, path: Path, content: bytes) -> None:
        with self._surviving(str(path)):
            write_atomically(path, content)
            terminal.warn(f"wrote {path}")

    @contextmanager
    def _surviving(self, destination: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            terminal.warn(f"{destination} could not be written: {error.strerror}")
            self.failed = True


def _heading(answer: Answer) -> list[str]:
    result = answer.result
    bound = f", lower bound {result.lower_bound:,}" if result and result.gap else ""
    value = f"Total completion time {answer.schedule.objective:,}{bound}: {answer.status}"
    return [answer.problem, value, *answer.notes[-1:] * (answer.scale > 1)]


def _chart_format(path: Path) -> str:
    return path.suffix.lower().removeprefix(".")
