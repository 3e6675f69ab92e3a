"""Compute the charts of a mean against an axis, or against the depth in the search tree."""

import pandas as pd

from noidle_lab.analysis.figures.chart import Chart
from noidle_lab.analysis.notation import axis_label, plot_name, plot_text
from noidle_lab.analysis.statistics import measures
from noidle_lab.analysis.statistics.parameters import value_text
from noidle_lab.analysis.statistics.selection import distinct, shown_in
from noidle_lab.config.outputs import FigureSpec

_MOST_VALUES_AS_TICKS = 12


def lines_chart(spec: FigureSpec, runs: pd.DataFrame) -> Chart:
    shown = shown_in(spec, runs)
    seen = measures.measurable(measures.observe(shown, spec.measure))
    label = measures.label(spec.measure, shown).replace("n!", "$n$!")
    if spec.relative_to:
        reference = measures.observe(runs[runs["algorithm"] == spec.relative_to], spec.measure)
        seen = measures.relative_to(seen, reference)
        label = f"{measures.name_of(spec.measure)} relative to {plot_name(spec.relative_to)}"
    return _chart(spec, seen, label)


def depth_chart(spec: FigureSpec, runs: pd.DataFrame) -> Chart:
    runs = shown_in(spec, runs)
    label = measures.LABELS[spec.measure]
    sizes = runs["n"][runs["nodes_by_depth"] != ""]
    # The depths of trees of different heights do not compare.
    if spec.panels not in ("n", "size") and len(sizes):
        runs = runs[runs["n"] == sizes.max()]
        label += f" at $n = {sizes.max()}$"
    seen = measures.observe_by_depth(runs, spec.measure)
    searched = seen[seen["value"].notna()]
    deepest = searched["depth"][searched["value"] > 0].max()
    seen = seen[seen["algorithm"].isin(searched["algorithm"]) & ~(seen["depth"] > deepest)]
    return _chart(spec, seen, label)


def _chart(spec: FigureSpec, seen: pd.DataFrame, y_label: str) -> Chart:
    keys = dict.fromkeys(filter(None, ("algorithm", spec.by, spec.panels, spec.abscissa)))
    points = measures.means(seen, list(keys), spec.measure)
    counts = "–".join(f"{size:,}" for size in sorted({points["runs"].min(), points["runs"].max()}))
    x, values = points[spec.abscissa], distinct(points[spec.abscissa])
    # The few values that a grid tries are often far apart, such as 0, 0.1, 1 and 10.
    is_grid = "x" in spec.parameter_axes() and len(values) <= _MOST_VALUES_AS_TICKS
    names: tuple[str, ...] = ()
    if x.dtype == "category" or (is_grid and spec.x_scale == "auto"):
        names = tuple(plot_text(value_text(value)).replace(" × ", "×") for value in values)
        x = x.astype(object).map(values.index)
    mean = measures.name_of_mean(spec.measure)
    return Chart(
        points=points.assign(x=x.astype(float), y=points["mean"]),
        measure=spec.measure,
        x_label=axis_label(spec.abscissa),
        y_label=y_label,
        caption=f"Each point is the {mean} of its runs ({counts} a point).",
        x_scale="linear" if spec.abscissa == "a" else "auto",
        x_names=names,
        panels=spec.panels,
    )
