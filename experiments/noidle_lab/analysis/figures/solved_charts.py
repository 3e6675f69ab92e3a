"""Compute the charts of how many runs each algorithm solves: performance profile and cactus."""

import numpy as np
import pandas as pd

from noidle_lab.analysis.figures.chart import Chart
from noidle_lab.analysis.statistics import measures
from noidle_lab.analysis.statistics.selection import TRIAL, shown_in
from noidle_lab.config.outputs import GAPS, FigureSpec

_MOST_STEPS = 400  # in a line; more would only swell the PDF
_UNSOLVED = (
    "A run that was stopped short of its proof, failed, was skipped or missed the best objective "
    "found is unsolved; the key counts the solved."
)


def profile_chart(spec: FigureSpec, runs: pd.DataFrame) -> Chart:
    """Dolan and Moré's profile, of an effort or of quality."""
    runs = shown_in(spec, runs)
    if spec.measure in GAPS:
        return _quality_profile(spec, runs, spec.measure)
    seen = _efforts_of_solved(spec, runs)
    rivals = seen.groupby(TRIAL)["algorithm"].transform("size")
    seen = seen[rivals == seen["algorithm"].nunique()]
    costs = seen.assign(value=seen["value"] + seen["shift"])
    ratios = costs.assign(value=costs["value"] / costs.groupby(TRIAL)["value"].transform("min"))
    edge = max(1.1 * ratios["value"].max(), 2.0) if ratios["value"].notna().any() else 2.0
    return Chart(
        points=_shares(ratios, spec, 1.0, edge),
        measure=spec.measure,
        x_label=f"{measures.name_of(spec.measure)} as a multiple of the best",
        y_label="runs solved (%)",
        caption="The share of runs solved within a multiple of the best effort. " + _UNSOLVED,
        shape="steps",
        y_scale="linear",
        panels=spec.panels,
    )


def cactus_chart(spec: FigureSpec, runs: pd.DataFrame) -> Chart:
    points = _ranked(_efforts_of_solved(spec, shown_in(spec, runs)), spec)
    return Chart(
        points=points.assign(x=points["rank"].astype(float), y=points["value"]),
        measure=spec.measure,
        x_label="runs solved",
        y_label=measures.LABELS[spec.measure],
        caption="Each algorithm's solved runs, in order of effort. " + _UNSOLVED,
        shape="line",
        x_scale="linear",
        panels=spec.panels,
    )


def _quality_profile(spec: FigureSpec, runs: pd.DataFrame, measure: str) -> Chart:
    seen = measures.observe(runs, measure)
    seen = seen[seen["finished"] | ~seen["quoted_only"]]
    seen = seen.assign(value=seen["value"].where(seen["finished"]))
    gaps = [0.0, *seen["value"].dropna()]
    return Chart(
        points=_shares(seen, spec, min(gaps), max(1.05 * max(gaps), 0.01)),
        measure=measure,
        x_label=measures.label(measure, runs),
        y_label="runs at least that good (%)",
        caption="The share of runs whose schedule is within a given distance of the best; the key "
        "counts the runs that gave a schedule.",
        shape="steps",
        y_scale="linear",
        panels=spec.panels,
    )


def _efforts_of_solved(spec: FigureSpec, runs: pd.DataFrame) -> pd.DataFrame:
    seen = measures.measurable(measures.observe(runs, spec.measure))
    reached_best = runs["objective"].astype(float) == runs["best_found"]
    return seen.assign(value=seen["value"].where(seen["finished"] & reached_best[seen.index]))


def _shares(seen: pd.DataFrame, spec: FigureSpec, left: float, right: float) -> pd.DataFrame:
    """The share of each line's runs up to each value, from the left edge to the right."""
    points = _ranked(seen, spec)
    ends = points.drop_duplicates(_line_keys(spec), keep="last")
    points = pd.concat(
        [ends.assign(value=left, rank=0), points.dropna(subset="value"), ends.assign(value=right)]
    )
    return points.assign(x=points["value"], y=100 * points["rank"] / points["runs"])


def _line_keys(spec: FigureSpec) -> list[str]:
    return ["algorithm", spec.panels] if spec.panels else ["algorithm"]


def _ranked(seen: pd.DataFrame, spec: FigureSpec) -> pd.DataFrame:
    """Each line's values in rising order. A line that solved nothing keeps a row, of rank 0."""
    lines = []
    for _, line in seen.groupby(_line_keys(spec), sort=False, observed=True):
        solved = int(line["value"].count())
        ranks = np.unique(np.linspace(min(solved, 1), solved, _MOST_STEPS).round().astype(int))
        kept = line.sort_values("value").iloc[ranks - 1]
        lines.append(kept.assign(rank=ranks, runs=len(line), tally=f" ({solved:,}/{len(line):,})"))
    return pd.concat(lines) if lines else seen.assign(rank=0, runs=0)
