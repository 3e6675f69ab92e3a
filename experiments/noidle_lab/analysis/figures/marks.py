"""Draw one line of a chart, with its spread and the signs of runs that did not finish."""

import math
from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.text import Annotation
from matplotlib.transforms import Transform, offset_copy

from noidle_lab.analysis.figures.layout import Key
from noidle_lab.analysis.figures.styles import Style

_MOST_POINTS_WITH_BARS = 12
_POINTS_APART = 1.8  # sideways, so that bars that coincide can all be seen
_WIDTH_OF_A_COUNT = 0.025  # as a share of the axis
_NEUTRAL = "0.3"
_ARROW = {"markersize": 9, "markeredgewidth": 0.5}
_MISSING = {"marker": "x", "markersize": 7, "markeredgewidth": 1.2}
_FAINT: Style = {"linewidth": 0.5, "linestyle": ":"}
_SIGNS: dict[str, tuple[str, Style]] = {
    "stopped": ("at least: limit hit", {"marker": r"$\uparrow$", **_ARROW}),
    "stopped_against": ("at most: the divisor hit a limit", {"marker": r"$\downarrow$", **_ARROW}),
    "missing": ("runs that failed or gave no value", _MISSING),
}


@dataclass(frozen=True)
class Spread:
    """What the range from `low` to `high` means, and how its bar looks, also in the key."""

    meaning: str
    bar: Style
    sample: Path


QUARTILES = Spread(
    "middle half of the runs", {"linewidth": 1.5, "alpha": 0.35}, Path([(0, -3), (0, 3)])
)
INTERVAL = Spread(
    "95% interval",
    {"linewidth": 0.8, "marker": "_", "markersize": 3},
    Path([(-1, -3), (1, -3), (0, -3), (0, 3), (-1, 3), (1, 3)]),
)


def draw_curve(axes: Axes, line: pd.DataFrame, style: Style, place: float, *, steps: bool) -> None:
    """`place` runs from 0 to 1 over a panel's lines, and staggers their markers."""
    count = line["y"].count()
    marked = None
    if count > _MOST_POINTS_WITH_BARS:  # the ends too: a short line has nothing else to show
        marked = sorted({0, count - 1, *((np.arange(5) + place) * count / 5).astype(int).tolist()})
    drawstyle = "steps-post" if steps else "default"
    axes.plot(line["x"], line["y"], drawstyle=drawstyle, markevery=marked, **style)


def draw_means(
    axes: Axes, line: pd.DataFrame, style: Style, slot: float, spread: Spread, places: np.ndarray
) -> Key:
    """The line passes only through points at which every run finished. `places` are all the x."""
    line = line.sort_values("x")
    signs = {column: line[line[column] > 0] for column in _SIGNS if column in line}
    whole = line[list(signs)].sum(axis="columns") == 0
    x, y, colour = line["x"], line["y"], style["color"]
    key = _draw_spread(axes, line[["x", "low", "high"]].where(whole), colour, slot, spread, places)
    crowded = len(places) > _MOST_POINTS_WITH_BARS
    smaller = {"markersize": 0.7 * style.get("markersize", 4)} if crowded else {}
    axes.plot(x, y.where(whole), **(style | smaller))
    if whole.all():
        return key
    axes.plot(x, y, color=colour, **_FAINT)
    _mark_valueless(axes, x[y.isna()], colour, slot)
    with_counts = _has_room_for_counts(axes, places) and y[~whole].notna().any()
    for point in line[~whole & y.notna()].to_dict("records") if with_counts else []:
        count = f"{point['finished']:.0f}/{point['runs']:.0f}"
        _write_above(axes, point["x"], point["y"], count, colour)
    for column, rows in signs.items():
        if len(rows):
            text, sign = _SIGNS[column]
            axes.plot(rows["x"], rows["y"], color=colour, linestyle="none", **sign)
            key[text] = Line2D([], [], color=_NEUTRAL, **_FAINT, **sign)
    if with_counts:
        look: Style = {"marker": "$3/5$", "markersize": 12, "markeredgewidth": 0}
        key["finished / all"] = Line2D([], [], color=_NEUTRAL, linestyle="none", **look)
    return key


def _draw_spread(
    axes: Axes, line: pd.DataFrame, colour: Any, slot: float, spread: Spread, places: np.ndarray
) -> Key:
    x, low, high = line["x"], line["low"], line["high"]
    if not (high > low).any():
        return {}
    if spread is QUARTILES and len(places) > _MOST_POINTS_WITH_BARS:
        axes.fill_between(x, low, high, color=colour, alpha=0.15, linewidth=0)
        return {spread.meaning: Patch(color=_NEUTRAL, alpha=0.2, linewidth=0)}
    ends = np.column_stack([low, high, np.nan * x]).ravel()  # all the bars as one broken line
    (bars,) = axes.plot(np.repeat(x.to_numpy(), 3), ends, color=colour, **spread.bar)
    bars.set_transform(_set_aside(axes, axes.transData, slot))
    look: Style = {"marker": spread.sample, "markersize": 9, "fillstyle": "none"}
    look |= {"markeredgewidth": spread.bar["linewidth"], "alpha": spread.bar.get("alpha")}
    sample = Line2D([], [], color=_NEUTRAL, linestyle="none", **look)
    return {spread.meaning: sample}


def _has_room_for_counts(axes: Axes, places: np.ndarray) -> bool:
    on_axis = axes.xaxis.get_transform().transform(places)
    return bool((np.diff(on_axis) >= _WIDTH_OF_A_COUNT * np.ptp(on_axis)).all())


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
    return offset_copy(transform, cast(Figure, axes.figure), slot * _POINTS_APART, 0, "points")
