"""The verdict of a regression check, on exact answers, quality and time, and how it is shown."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from noidle_lab.analysis.notation import number
from noidle_lab.planning.tasks import FINISHED
from noidle_lab.regression.exact import Change
from noidle_lab.regression.quality import Grade, QualityChange, used_its_limit
from noidle_lab.regression.speed import Pace, SpeedChange

_MOST_LISTED = 20
NEARLY_ALL = 0.75  # of a time limit


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """What changed between two sets of runs. `speeds` is None if time is left out.

    Time is judged only on one kind of CPU, and nothing is judged of those with the `same_code`.
    """

    baseline: str
    pairs: pd.DataFrame
    changes: list[Change]
    qualities: Mapping[str, QualityChange]
    speeds: Mapping[str, SpeedChange] | None
    notes: list[str]
    same_cpu: bool = True
    same_code: Collection[str] = ()
    failures: Sequence[str] = ()

    @property
    def regressions(self) -> list[str]:
        slower = [
            f"{algorithm} is slower: {speed.ratio:.2f} times the baseline's time"
            for algorithm, speed in (self.speeds or {}).items()
            if self.same_cpu and speed.pace == Pace.SLOWER
        ]
        worse = [
            f"{algorithm} finds worse schedules: {quality} over {quality.runs:,} runs"
            for algorithm, quality in self.qualities.items()
            if quality.grade == Grade.WORSE
        ]
        return slower + worse + [str(change) for change in self.changes if change.is_regression]

    @property
    def failed(self) -> bool:
        return bool(self.regressions or self.failures)

    def show(self, console: Console) -> None:
        def say(line: str, style: str = "") -> None:
            console.print(Text(line, style=style), soft_wrap=True)

        say(f"Before ({self.baseline}) → after, on {len(self.pairs):,} runs in common:")
        console.print(self._effort_table())
        if self.qualities:
            say("Runs that depend on the clock or the seed are judged together:")
            console.print(self._quality_table())
        if self.same_code:
            say(f"The same code on both sides, so not judged: {', '.join(sorted(self.same_code))}.")
        for line in _capped([str(c) for c in self.changes if not c.is_regression]) + self.notes:
            say(line)
        for line in _capped(self.failures):
            say(line, "bold red")
        for line in _capped(self.regressions):
            say(f"REGRESSION: {line}", "bold red")
        if not self.failed:
            say("No regression.", "bold")

    def _effort_table(self) -> Table:
        about_time = [] if self.speeds is None else ["seconds", "ratio", "time"]
        table = _table("algorithm", "finished", "nodes", *about_time)
        for algorithm, runs in self.pairs.groupby("algorithm", sort=False):
            finished = [
                (runs[key].isin(FINISHED) | (runs["by_chance"] & runs["lower_bound"].isna())).sum()
                for key in ("status_before", "status")
            ]
            nodes = runs.loc[runs["both_finished"], ["nodes_before", "nodes"]].dropna()
            cells = [_arrow(*finished), _arrow(*nodes.sum()) if len(nodes) else "–"]
            if self.speeds is not None:
                cells += _time_cells(self.speeds.get(str(algorithm)), runs)
                if algorithm in self.same_code or not self.same_cpu:
                    cells[-1] = "same code" if self.same_cpu else "withheld"
            table.add_row(Text(str(algorithm)), *cells)
        return table

    def _quality_table(self) -> Table:
        table = _table("algorithm", "runs", "change of objective [99% interval]", "quality")
        for algorithm, quality in self.qualities.items():
            table.add_row(Text(algorithm), f"{quality.runs:,}", Text(str(quality)), quality.grade)
        return table


def worth_timing(pairs: pd.DataFrame) -> pd.DataFrame:
    """The time of a run that goes on until its limit says nothing about the code."""
    before, after = (used_its_limit(pairs, side, NEARLY_ALL) for side in ("_before", ""))
    return pairs[pairs["both_finished"] & ~(before & after)]


def has_results(pairs: pd.DataFrame) -> bool:
    finished = pairs[["status", "status_before"]].isin(FINISHED).any(axis=None)
    return bool(finished or (pairs["clocked"] & pairs["objective_before"].notna()).any())


def _table(*headings: str) -> Table:
    table = Table(box=box.SIMPLE_HEAD, padding=(0, 0, 0, 1))
    for heading in headings:
        table.add_column(Text(heading), overflow="fold")
    return table


def _time_cells(speed: SpeedChange | None, runs: pd.DataFrame) -> list[str]:
    if speed:
        style = ".2f" if speed.ratio >= 0.1 else ".2g"
        ratio = f"{speed.ratio:{style}} [{speed.low:{style}}, {speed.high:{style}}]"
        return [_arrow(speed.seconds_before, speed.seconds_after), ratio, speed.pace]
    if len(timeable := worth_timing(runs)):
        return [_arrow(*timeable[["seconds_before", "seconds"]].sum()), "–", Pace.INCONCLUSIVE]
    return ["–", "–", "runs to its limit" if runs["clocked"].any() else "–"]


def _arrow(before: float, after: float) -> str:
    return f"{number(before)} → {number(after)}"


def _capped(lines: Sequence[str]) -> list[str]:
    rest = len(lines) - _MOST_LISTED
    return [*lines[:_MOST_LISTED], *([f"and {rest:,} more"] if rest > 0 else [])]
