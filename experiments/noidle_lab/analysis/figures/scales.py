"""Choose each axis's scale and ticks from the values on it."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import rcParams, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from noidle_lab.config.outputs import Scale

_RATIO_FOR_LOG = 30
_MOST_VALUES_AS_TICKS = 8
_FINEST_GAP = 0.1  # in percent; below it, a log axis would give decades to nothing
_NEAR_ONE = 0.15  # as a logarithm: the ratios that a stretched axis shows in proportion
# Ticks, the most wanted first.
_ROUND_RATIOS: tuple[float, ...] = (1, 0.1, 10, 0.01, 100, 0.5, 2, 0.8, 1.25, 0.9, 1.1, 0.2, 5)
_ROUND_RATIOS += tuple(10.0 ** (sign * power) for power in range(3, 10) for sign in (-1, 1))
_PLAIN = "{x:,.10g}"


def name_ticks(axes: Axes, names: Sequence[str], inches: float) -> None:
    """Name the places 0, 1, … on the x axis, aslant if they do not fit side by side."""
    longest = max(map(text_width, names))
    aslant: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    fit = (longest + 1.5) * len(names) < characters_in(inches - 0.6)
    axes.set_xticks(range(len(names)), names, **({} if fit else aslant))


def text_width(label: str) -> int:
    """In characters, roughly. A formula counts as four."""
    return max(len(re.sub(r"\$A\^.*?\$", "Axxx", line)) for line in label.split("\n"))


def characters_in(inches: float) -> float:
    return float(inches * 150 / rcParams["font.size"])


def scale_x(axes: Axes, values: "pd.Series[float]", scale: Scale) -> None:
    if is_log(values, scale) and values.min() > 0:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(ticker.StrMethodFormatter(_PLAIN))
        axes.xaxis.set_minor_locator(ticker.NullLocator())
        if values.max() < 10 * values.min():
            axes.xaxis.set_major_locator(ticker.MaxNLocator(6))
    elif (values % 1 == 0).all():
        few = values.nunique() <= _MOST_VALUES_AS_TICKS
        whole_numbers = ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10])
        axes.xaxis.set_major_locator(
            ticker.FixedLocator(sorted(set(values))) if few else whole_numbers
        )
    # Points without a value draw nothing, yet their place must be on the axis.
    axes.update_datalim([(values.min(), 1), (values.max(), 1)], updatey=False)
    axes.margins(x=0.08)


def scale_measure(axis: Axis, values: "pd.Series[float]", scale: Scale, *, is_gap: bool) -> None:
    finest = _FINEST_GAP if is_gap and scale == "auto" else 0.0
    if not is_log(values.clip(lower=finest), scale):
        return
    axes = axis.axes
    set_scale = axes.set_xscale if axis is axes.xaxis else axes.set_yscale
    set_limits = axes.set_xlim if axis is axes.xaxis else axes.set_ylim
    if values.min() > finest:
        set_scale("log")
    else:  # zero gets a place of its own, below the decades
        decade = finest or 10.0 ** math.floor(math.log10(values[values > 0].min()))
        set_scale("symlog", linthresh=decade, linscale=0.6)
        set_limits(min(0, 1.5 * values.min()) - 0.3 * decade, 2 * values.max())
    if is_gap:
        axis.set_major_formatter(ticker.StrMethodFormatter(_PLAIN))
    if values.max() > 1000 * values[values > 0].min():  # they would blur, and are slow to draw
        axis.set_minor_locator(ticker.NullLocator())


def scale_ratios(axes: Axes, values: "pd.Series[float]", means: Sequence[float]) -> bool:
    """The axis always shows 1. True if it is stretched there, to show 0.9 beside 0.05."""
    low, high = min(values.min(), 1), max(values.max(), 1)
    if high < 3 * low:
        axes.ticklabel_format(axis="y", useOffset=False)
        return False
    sizes = np.abs(np.log(means))
    stretched = bool(sizes.min() < 2 * _NEAR_ONE and sizes.max() > 6 * _NEAR_ONE)
    unit = _NEAR_ONE if stretched else 1000.0  # far below its unit, arsinh is a straight line

    def place(ratio: np.ndarray) -> np.ndarray:
        return np.asarray(np.arcsinh(np.log(np.maximum(ratio, 1e-300)) / unit))

    def ratio_at(place: np.ndarray) -> np.ndarray:
        return np.asarray(np.exp(np.minimum(unit * np.sinh(place), 700)))

    ends = place(np.array([low, high]))
    ends += np.ptp(ends) * np.array([-0.06, 0.08])
    axes.set_yscale("function", functions=(place, ratio_at))
    axes.set_ylim(*ratio_at(ends))
    ticks: dict[float, float] = {}
    for ratio, spot in zip(_ROUND_RATIOS, place(np.array(_ROUND_RATIOS)), strict=True):
        room = min((abs(spot - other) for other in ticks.values()), default=math.inf)
        if ends[0] <= spot <= ends[1] and room > 0.09 * np.ptp(ends):
            ticks[ratio] = spot
    axes.set_yticks(sorted(ticks), [_PLAIN.format(x=ratio) for ratio in sorted(ticks)])
    return stretched


def is_log(values: "pd.Series[float]", scale: Scale) -> bool:
    positive = values[np.isfinite(values) & (values > 0)]
    if positive.empty or scale == "linear":
        return False
    return scale == "log" or bool(positive.max() >= _RATIO_FOR_LOG * positive.min())
