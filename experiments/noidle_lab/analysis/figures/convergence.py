"""Compute the chart of quality against time, from the improvements that each run reported."""

from typing import Any

import numpy as np
import pandas as pd

from noidle_lab.analysis.figures.chart import Chart
from noidle_lab.analysis.statistics import measures
from noidle_lab.analysis.statistics.endings import found_at
from noidle_lab.analysis.statistics.selection import shown_in
from noidle_lab.config.outputs import FigureSpec
from noidle_lab.storage.runs_table import has_schedule

_STEPS = 200
_SHORTEST_SHARE = 1e-4  # of a panel's time: what comes earlier would only squeeze the rest
_MOST_SIZES = 12


def convergence_chart(spec: FigureSpec, runs: pd.DataFrame) -> Chart:
    """Sizes get panels of their own, since a second is much at one size and little at another."""
    runs = shown_in(spec, runs)
    measure = spec.measure
    split = spec.panels or ("size" if 1 < runs["size"].nunique() <= _MOST_SIZES else None)
    ended = runs[["seconds", "time_limit"]].min(axis="columns")
    runs = runs.assign(
        ended=ended, found_at=found_at(runs).fillna(ended), valued=runs["judged"].notna()
    )
    lines = []
    for _, panel in runs.groupby(split, observed=True) if split else [(None, runs)]:
        steps = {
            index: _steps(run) for index, run in panel[panel["valued"]].to_dict("index").items()
        }
        end = max((times[-1] for times, _ in steps.values()), default=1.0)
        for name, own in panel.groupby("algorithm", sort=False):
            valued = own[own["valued"]]
            line = _mean_line(valued, [steps[index] for index in valued.index], end, measure)
            answered = has_schedule(own).sum()
            tally = f" ({answered:,}/{len(own):,})" if answered < len(own) else ""
            about = {split: own[split].array.take([0] * len(line))} if split else {}
            lines.append(line.assign(algorithm=name, tally=tally, **about))
    points = pd.concat(lines) if runs["valued"].any() else pd.DataFrame()
    caption = (
        "The arithmetic mean over all runs of the best schedule so far. A line starts once every "
        "run has a schedule; a function that reports none has one only when it returns."
    )
    if not has_schedule(runs).all():
        caption += " The key counts the runs that gave a schedule. Failed runs are left out."
    return Chart(
        points=points,
        measure=measure,
        x_label="time (s)",
        y_label=measures.label(measure, runs),
        caption=caption,
        shape="steps",
        x_scale="log",
        panels=split,
    )


def _steps(run: dict[Any, Any]) -> tuple[np.ndarray, np.ndarray]:
    """When the run's objective changed, and to what. It ends on the objective of the table."""
    trace = np.array(run["trace"].replace(":", " ").split(), dtype=float).reshape(-1, 2)
    last = np.nan_to_num([run["found_at"], run["ended"]])
    times = np.maximum.accumulate(np.append(trace[:, 0], last))
    objectives = np.append(np.minimum.accumulate(trace[:, 1]), [run["judged"]] * 2)
    return times.clip(min=1e-9), objectives


def _mean_line(
    runs: pd.DataFrame, steps: list[tuple[np.ndarray, np.ndarray]], end: float, measure: str
) -> pd.DataFrame:
    if not steps:
        return pd.DataFrame({"x": [end], "y": [np.nan]})
    start = max(_SHORTEST_SHARE * end, *(times[0] for times, _ in steps))
    grid = np.unique(np.geomspace(start, end, _STEPS).clip(start, end))
    so_far = [values[np.searchsorted(times, grid, side="right") - 1] for times, values in steps]
    best = measures.best_of(runs, measure).to_numpy()[:, np.newaxis]
    return pd.DataFrame({"x": grid, "y": measures.gap(np.array(so_far), best).mean(axis=0)})
