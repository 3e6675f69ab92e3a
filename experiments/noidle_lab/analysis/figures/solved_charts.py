"""Charts of how many instances each algorithm solves: the performance profile and the cactus."""

import numpy as np
import pandas as pd

from noidle_lab.analysis.figures.chart import Chart
from noidle_lab.analysis.statistics import measures
from noidle_lab.config.outputs import FigureSpec

_MOST_STEPS = 400  # in a line; more would only swell the PDF
_UNSOLVED = (
    "A run that hit a limit, failed, was skipped or missed the best objective found is unsolved; "
    "the legend counts the solved."
)


def profile_chart(spec: FigureSpec, runs: pd.DataFrame) -> Chart:
    """Dolan and Moré's profile, on the instances for which every algorithm has a run."""
    seen = _efforts_of_solved(spec, runs)
    entrants = seen.groupby("instance")["algorithm"].transform("size")
    seen = seen[entrants == seen["algorithm"].nunique()]
    # Counts are shifted, since they can be 0. Times are not: small ones would all seem alike.
    cost = seen["value"] + (1e-7 if spec.measure == "seconds" else seen["shift"])
    ratios = seen.assign(value=cost / cost.groupby(seen["instance"]).transform("min"))
    points = _ranked(ratios, spec)
    # Every line starts at the ratio 1, and runs on to the right edge.
    edge = max(1.1 * ratios["value"].max(), 2.0) if ratios["value"].notna().any() else 2.0
    ends = points.drop_duplicates(_line_keys(spec), keep="last")
    points = pd.concat(
        [ends.assign(value=1.0, rank=0), points.dropna(subset="value"), ends.assign(value=edge)]
    )
    return Chart(
        points=points.assign(x=points["value"], y=100 * points["rank"] / points["instances"]),
        x_label=f"{measures.LABELS[spec.measure].partition(' (')[0]} as a multiple of the best",
        y_label="instances solved (%)",
        caption="The share of instances solved within a multiple of the best effort. " + _UNSOLVED,
        counts_solved=True,
        drawstyle="steps-post",
    )


def cactus_chart(spec: FigureSpec, runs: pd.DataFrame) -> Chart:
    points = _ranked(_efforts_of_solved(spec, runs), spec)
    return Chart(
        points=points.assign(x=points["rank"].astype(float), y=points["value"]),
        x_label="instances solved",
        y_label=measures.LABELS[spec.measure],
        caption="Each algorithm's solved runs, in order of effort. " + _UNSOLVED,
        counts_solved=True,
    )


def _efforts_of_solved(spec: FigureSpec, runs: pd.DataFrame) -> pd.DataFrame:
    runs = measures.shown_in(spec, runs)
    seen = measures.measurable(measures.observe(runs, spec.measure))
    reached_best = runs["objective"].astype(float) == runs["best_objective"]
    return seen.assign(value=seen["value"].where(seen["finished"] & reached_best[seen.index]))


def _line_keys(spec: FigureSpec) -> list[str]:
    return ["algorithm", spec.panels] if spec.panels else ["algorithm"]


def _ranked(seen: pd.DataFrame, spec: FigureSpec) -> pd.DataFrame:
    """Each line's values in rising order. A line that solved nothing keeps a row, of rank 0."""
    lines = []
    for _, line in seen.groupby(_line_keys(spec), sort=False):
        solved = int(line["value"].count())
        ranks = np.unique(np.linspace(min(solved, 1), solved, _MOST_STEPS).round().astype(int))
        kept = line.sort_values("value").iloc[ranks - 1]
        lines.append(kept.assign(rank=ranks, solved=solved, instances=len(line)))
    return pd.concat(lines) if lines else seen.assign(rank=0, solved=0, instances=0)
