"""Choose each axis's scale and ticks from the values on it."""

import math

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from noidle_lab.config.outputs import Scale

_RATIO_FOR_LOG = 30
_MOST_VALUES_AS_TICKS = 8


def scale_x(axes: Axes, values: "pd.Series[float]", scale: Scale) -> None:
    if _is_log(values, scale) and values.min() > 0:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))
        axes.xaxis.set_minor_formatter(ticker.NullFormatter())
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


def scale_y(axes: Axes, values: "pd.Series[float]", scale: Scale) -> None:
    if not _is_log(values, scale):
        return
    if values.min() > 0:
        axes.set_yscale("log")
    else:  # zero gets a place of its own, below the decades
        decade = 10.0 ** math.floor(math.log10(values[values > 0].min()))
        axes.set_yscale("symlog", linthresh=decade, linscale=0.6)
        axes.set_ylim(-0.3 * decade, 2 * values.max())


def _is_log(values: "pd.Series[float]", scale: Scale) -> bool:
    positive = values[np.isfinite(values) & (values > 0)]
    if positive.empty or scale == "linear":
        return False
    return scale == "log" or bool(positive.max() >= _RATIO_FOR_LOG * positive.min())
