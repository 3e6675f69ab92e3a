"""Put the exact and the timed part together, and show the result."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from noidle import InputError
from noidle_lab.analysis.notation import number
from noidle_lab.planning.tasks import FINISHED
from noidle_lab.regression.exact import Change, common_runs, exact_changes
from noidle_lab.regression.measurement import Measurement, load_measurement
from noidle_lab.regression.speed import Pace, SpeedChange, speed_change

_MOST_LISTED = 20


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """`speeds` is None if time is left out. It is judged only on one kind of CPU."""

    baseline: Path
    pairs: pd.DataFrame
    changes: list[Change]
    speeds: dict[str, SpeedChange] | None
    same_cpu: bool
    notes: list[str]

    @property
    def regressions(self) -> list[str]:
        slower = [
            f"{algorithm} is slower: {speed.ratio:.2f} times the baseline's time"
            for algorithm, speed in (self.speeds or {}).items()
            if self.same_cpu and speed.pace == Pace.SLOWER
        ]
        return slower + [str(change) for change in self.changes if change.is_regression]

    @property
    def failed(self) -> bool:
        return bool(self.regressions)

    def show(self, console: Console) -> None:
        def say(line: str, style: str = "") -> None:
            console.print(Text(line, style=style), soft_wrap=True)

        say(f"Before ({self.baseline}) → after, on {len(self.pairs):,} runs in common:")
        console.print(self._table())
        for line in self.notes + _capped([str(c) for c in self.changes if not c.is_regression]):
            say(line)
        for line in _capped(self.regressions):
            say(f"REGRESSION: {line}", "bold red")
        if not self.failed:
            say("No regression.", "bold")

    def _table(self) -> Table:
        table = Table(box=box.SIMPLE_HEAD, padding=(0, 0, 0, 1))
        headings = ["algorithm", "finished", "nodes"]
        if self.speeds is not None:
            headings += ["seconds", "calibrated ratio", "time"]
        for heading in headings:
            table.add_column(heading, overflow="fold")
        for algorithm, runs in self.pairs.groupby("algorithm", sort=False):
            both = runs[runs["both_finished"]]
            finished = [runs[key].isin(FINISHED).sum() for key in ("status_before", "status")]
            nodes = both[["nodes_before", "nodes"]].dropna()
            cells = [_arrow(*finished), _arrow(*nodes.sum()) if len(nodes) else "–"]
            if self.speeds is not None:
                cells += _time_cells(self.speeds.get(str(algorithm)), both)
            table.add_row(Text(str(algorithm)), *cells)
        return table


def compare(baseline: Measurement, folder: Path, judge_time: bool) -> Comparison:
    current = load_measurement(folder)
    pairs = common_runs(baseline.runs, current.runs)
    if not pairs[["status", "status_before"]].isin(FINISHED).any(axis=None):
        raise InputError(
            f"{baseline.folder} has no finished runs in common with {folder}, so nothing was "
            "checked; a baseline needs the same instances and algorithms"
        )
    notes = [
        f"Runs that only {name} has, and are not compared: {len(side.runs) - len(pairs):,}."
        for name, side in (("the baseline", baseline), ("this experiment", current))
        if len(side.runs) > len(pairs)
    ]
    speeds = _speeds(baseline, current, pairs) if judge_time else None
    if speeds == {}:
        notes.append("Time is not judged: both sides need `timing_rounds`, with one calibration.")
    if judge_time and baseline.cpu != current.cpu:
        notes.append(
            f"The CPUs differ ({baseline.cpu} → {current.cpu}): times are only indicative, and "
            "cannot fail the check."
        )
    return Comparison(
        baseline=baseline.folder,
        pairs=pairs,
        changes=exact_changes(pairs, baseline.highs_setup == current.highs_setup),
        speeds=speeds,
        same_cpu=baseline.cpu == current.cpu,
        notes=notes,
    )


def _speeds(
    baseline: Measurement, current: Measurement, pairs: pd.DataFrame
) -> dict[str, SpeedChange]:
    before, after = baseline.timings, current.timings
    if not (before and after and before.calibration_version == after.calibration_version):
        return {}
    return {
        str(algorithm): change
        for algorithm, runs in pairs.groupby("algorithm", sort=False)
        if (change := speed_change(before, after, str(algorithm), list(runs["instance"])))
    }


def _time_cells(speed: SpeedChange | None, finished: pd.DataFrame) -> list[str]:
    if speed is None:
        return [_arrow(*finished[["seconds_before", "seconds"]].sum()), "–", Pace.INCONCLUSIVE]
    ratio = f"{speed.ratio:.2f} [{speed.low:.2f}, {speed.high:.2f}]"
    return [_arrow(speed.seconds_before, speed.seconds_after), ratio, speed.pace]


def _arrow(before: float, after: float) -> str:
    return f"{number(before)} → {number(after)}"


def _capped(lines: list[str]) -> list[str]:
    rest = len(lines) - _MOST_LISTED
    return lines[:_MOST_LISTED] + ([f"and {rest:,} more"] if rest > 0 else [])
