"""Draw one line of a chart, with its spread and the signs of runs that did not finish."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import offset_copy

from noidle_lab.analysis.chart import Chart
from noidle_lab.analysis.styles import Style

_MOST_POINTS_WITH_BARS = 10
_POINTS_APART = 2.2  # sideways, so that lines that coincide can all be seen
_LOWER_BOUND = {"marker": r"$\uparrow$", "markersize": 9, "markeredgewidth": 0.5}
_STOPPED = {"marker": "o", "markersize": 8, "fillstyle": "none"}
_MISSING = {"marker": "x", "markersize": 7, "markeredgewidth": 1.2}


def draw_counts(axes: Axes, line: pd.DataFrame, style: Style, place: float, chart: Chart) -> None:
    """`place` runs from 0 to 1 over a panel's lines, and staggers their markers."""
    spacing: Any = (0.1 * place, 0.15) if line["y"].count() > _MOST_POINTS_WITH_BARS else None
    axes.plot(line["x"], line["y"], drawstyle=chart.drawstyle, markevery=spacing, **style)


def draw_means(axes: Axes, line: pd.DataFrame, style: Style, slot: float, chart: Chart) -> None:
    """The line itself passes only through points at which every run finished."""
    line = line.sort_values("x")
    whole = (line["stopped"] == 0) & (line["missing"] == 0)
    x, y, low, high = line["x"], line["y"], line["low"].where(whole), line["high"].where(whole)
    colour = style["color"]
    if chart.points["x"].nunique() <= _MOST_POINTS_WITH_BARS:
        aside = slot * _POINTS_APART
        drawn = axes.plot(*_segments(x, low, high), color=colour, linewidth=0.7)
    else:
        aside, drawn = 0.0, []
        axes.fill_between(x, low, high, color=colour, alpha=0.18, linewidth=0)
    drawn += axes.plot(x, y.where(whole), **style)
    if not whole.all():
        drawn += axes.plot(x, y, color=colour, linewidth=0.5, linestyle=":")
    for _, rows, sign in _signs(line, chart):
        drawn += axes.plot(rows["x"], rows["y"], color=colour, linestyle="none", **sign)
    nudged = offset_copy(axes.transData, axes.get_figure(root=True), aside, units="points")
    for artist in drawn:
        artist.set_transform(nudged)
    _mark_valueless(axes, x[y.isna()], colour, slot * _POINTS_APART)
    for point in line[~whole & y.notna()].to_dict("records"):
        count = f"{point['finished']}/{point['runs']}"
        place: Style = {"xytext": (aside + 4, 2), "textcoords": "offset points"}
        axes.annotate(count, (point["x"], point["y"]), fontsize=6, color=colour, **place)


def legend_of_signs(chart: Chart) -> dict[str, Line2D]:
    signs = [] if chart.counts_solved else _signs(chart.points, chart)
    return {text: Line2D([], [], color="0.2", linestyle="none", **sign) for text, _, sign in signs}


def _signs(points: pd.DataFrame, chart: Chart) -> list[tuple[str, pd.DataFrame, Style]]:
    stopped, missing = points[points["stopped"] > 0], points[points["missing"] > 0]
    signs = [
        ("at least: limit hit (finished/all runs)", stopped, _LOWER_BOUND)
        if chart.stopped_is_lower_bound
        else ("best found by the limit (finished/all runs)", stopped, _STOPPED),
        ("runs that failed or gave no value", missing, _MISSING),
    ]
    return [sign for sign in signs if len(sign[1])]


def _mark_valueless(axes: Axes, x: "pd.Series[float]", colour: Any, aside: float) -> None:
    """Points at which no run gave a value are marked on the top edge."""
    if x.empty:
        return
    edge = offset_copy(axes.get_xaxis_transform(), axes.get_figure(root=True), aside, 0, "points")
    look: Style = {"color": colour, "linestyle": "none", "clip_on": False, **_MISSING}
    axes.add_artist(Line2D(x, np.ones(len(x)), transform=edge, **look))


def _segments(*x_low_high: "pd.Series[float]") -> tuple[Any, Any]:
    """Vertical bars as one broken line."""
    x, low, high = x_low_high
    return np.repeat(x.to_numpy(), 3), np.column_stack([low, high, np.nan * x]).ravel()
