"""Charts of a mean against a parameter of the instances, or against the depth in the tree."""

import pandas as pd

from noidle_lab.analysis.figures.chart import Chart
from noidle_lab.analysis.notation import plot_name
from noidle_lab.analysis.statistics import measures
from noidle_lab.analysis.statistics.selection import distinct, shown_in
from noidle_lab.config.outputs import FigureSpec

_X_LABELS = {
    "n": "number of jobs $n$",
    "m": "number of machines $m$",
    "a": "time $a$ on machine 1",
    "size": "jobs × machines",
    "depth": "depth (jobs placed)",
}


def lines_chart(spec: FigureSpec, runs: pd.DataFrame) -> Chart:
    shown = shown_in(spec, runs)
    seen = measures.measurable(measures.observe(shown, spec.measure))
    label = measures.LABELS[spec.measure].replace("n!", "$n$!")
    if spec.relative_to:
        reference = measures.observe(runs[runs["algorithm"] == spec.relative_to], spec.measure)
        seen = measures.relative_to(seen, reference)
        label = f"{measures.name_of(spec.measure)} relative to {plot_name(spec.relative_to)}"
    return _chart(spec, seen, label, measures.note_on_left_out(shown, spec.measure))


def depth_chart(spec: FigureSpec, runs: pd.DataFrame) -> Chart:
    runs = shown_in(spec, runs)
    label = measures.LABELS[spec.measure]
    sizes = runs["n"][runs["nodes_by_depth"] != ""]
    if spec.panels not in ("n", "size") and len(
        sizes
    ):  # depths of trees of different heights do not compare
        runs = runs[runs["n"] == sizes.max()]
        label += f" at $n = {sizes.max()}$"
    seen = measures.observe_by_depth(runs, spec.measure)
    searched = seen[seen["value"].notna()]
    deepest = searched["depth"][searched["value"] > 0].max()
    seen = seen[seen["algorithm"].isin(searched["algorithm"]) & ~(seen["depth"] > deepest)]
    return _chart(spec, seen, label)


def _chart(spec: FigureSpec, seen: pd.DataFrame, y_label: str, note: str = "") -> Chart:
    keys = dict.fromkeys(filter(None, ("algorithm", spec.by, spec.panels, spec.abscissa)))
    points = measures.means(seen, list(keys), spec.measure)
    counts = "–".join(f"{size:,}" for size in sorted({points["runs"].min(), points["runs"].max()}))
    names = tuple(distinct(points["size"])) if spec.abscissa == "size" else ()
    x = points["size"].astype(str).map(names.index) if names else points[spec.abscissa]
    mean = measures.name_of_mean(spec.measure)
    return Chart(
        points=points.assign(x=x.astype(float), y=points["mean"]),
        measure=spec.measure,
        x_label=_X_LABELS[spec.abscissa],
        y_label=y_label,
        caption=f"Each point is the {mean} of its runs ({counts} a point).{note}",
        x_scale="linear" if spec.abscissa == "a" else "auto",
        x_names=names,
        panels=spec.panels,
    )
