"""Draw one line of a chart, with its spread and the signs of runs that did not finish."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.text import Annotation
from matplotlib.transforms import Transform, offset_copy

from noidle_lab.analysis.figures.chart import Chart
from noidle_lab.analysis.figures.styles import Style

_MOST_POINTS_WITH_BARS = 10
_POINTS_APART = 1.8  # sideways, so that bars that coincide can all be seen
_WIDTH_OF_A_COUNT = 0.025  # as a share of the axis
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
        (bars,) = axes.plot(*_segments(x, low, high), color=colour, linewidth=0.7)
        bars.set_transform(_set_aside(axes, axes.transData, slot))
    else:
        axes.fill_between(x, low, high, color=colour, alpha=0.18, linewidth=0)
    axes.plot(x, y.where(whole), **style)
    if not whole.all():
        axes.plot(x, y, color=colour, linewidth=0.5, linestyle=":")
    for _, rows, sign in _signs(line, chart):
        axes.plot(rows["x"], rows["y"], color=colour, linestyle="none", **sign)
    _mark_valueless(axes, x[y.isna()], colour, slot)
    if not whole.all() and _has_room_for_counts(axes, chart):
        for point in line[~whole & y.notna()].to_dict("records"):
            count = f"{point['finished']}/{point['runs']}"
            _write_above(axes, point["x"], point["y"], count, colour)


def legend_of_signs(chart: Chart, *, with_counts: bool) -> dict[str, Line2D]:
    signs = [] if chart.counts_solved else _signs(chart.points, chart)
    suffix = " (finished/all runs)" if with_counts else ""
    return {
        text + suffix: Line2D([], [], color="0.2", linestyle="none", **sign)
        for text, _, sign in signs
    }


def _has_room_for_counts(axes: Axes, chart: Chart) -> bool:
    places = axes.xaxis.get_transform().transform(np.unique(chart.points["x"]).astype(float))
    return bool((np.diff(places) >= _WIDTH_OF_A_COUNT * np.ptp(places)).all())


def _signs(points: pd.DataFrame, chart: Chart) -> list[tuple[str, pd.DataFrame, Style]]:
    stopped, missing = points[points["stopped"] > 0], points[points["missing"] > 0]
    signs = [
        ("at least: limit hit", stopped, _LOWER_BOUND)
        if chart.stopped_is_lower_bound
        else ("best found by the limit", stopped, _STOPPED),
        ("runs that failed or gave no value", missing, _MISSING),
    ]
    return [sign for sign in signs if len(sign[1])]


def _write_above(axes: Axes, x: float, y: float, text: str, colour: Any) -> None:
    """Upright, to fit between close points, and on top of any text that is there already."""
    places = [each.xy for each in axes.texts if isinstance(each, Annotation)]
    taken = sum(place[0] == x and math.isclose(place[1], y, rel_tol=0.5) for place in places)
    look: Style = {"fontsize": 6, "color": colour, "rotation": 90, "ha": "center", "va": "bottom"}
    offset = (0, 6 + 4 * len(text) * taken)
    axes.annotate(text, (x, y), xytext=offset, textcoords="offset points", **look)
    axes.margins(y=0.1)


def _mark_valueless(axes: Axes, x: "pd.Series[float]", colour: Any, slot: float) -> None:
    """Points at which no run gave a value are marked on the top edge."""
    if x.empty:
        return
    edge = _set_aside(axes, axes.get_xaxis_transform(), slot)
    look: Style = {"color": colour, "linestyle": "none", "clip_on": False, **_MISSING}
    axes.add_artist(Line2D(x, np.ones(len(x)), transform=edge, **look))


def _set_aside(axes: Axes, transform: Transform, slot: float) -> Transform:
    """Never for a line itself: moved sideways, a sloping line seems higher or lower than it is."""
    return offset_copy(transform, axes.get_figure(root=True), slot * _POINTS_APART, 0, "points")


def _segments(
    x: "pd.Series[float]", low: "pd.Series[float]", high: "pd.Series[float]"
) -> tuple[Any, Any]:
    """Vertical bars as one broken line."""
    return np.repeat(x.to_numpy(), 3), np.column_stack([low, high, np.nan * x]).ravel()
