"""Draws a schedule with too many jobs for a bar each: where the long ones are, where jobs wait."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from noidle.gantt.strip import HALF_BAR, Chart, draw_rows, draw_time_axis
from noidle.schedule import Schedule

_MOST_GROUPS, _MOST_BARS = 60, 5_000
_MOST_LINES = 6
_MOMENTS = 400
_SHADES = ListedColormap(colormaps["YlGnBu"](np.linspace(0.05, 0.85, 64)))


def _group_size(schedule: Schedule) -> int:
    """A round number of jobs for each bar."""
    least = schedule.instance.n / min(_MOST_GROUPS, max(_MOST_BARS / schedule.instance.m, 1))
    power = int(10 ** max(math.floor(math.log10(least)), 0))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)


def draw_groups(axes: Axes, chart: Chart) -> None:
    """A bar for each run of jobs: its shade is their mean time, and its height the busy share."""
    schedule, size = chart.schedule, _group_size(chart.schedule)
    n, m = schedule.instance.n, schedule.instance.m
    firsts = np.arange(0, n, size)
    ends = np.append(firsts[1:], n)
    start, completion, times = (
        np.take_along_axis(table, schedule.orders, axis=1)
        for table in (schedule.start, schedule.completion, schedule.instance.times)
    )
    left, work = start[:, firsts], np.add.reduceat(times, firsts, axis=1)
    right = np.column_stack([left[:, 1:], completion[:, -1]])
    bottom = np.arange(m)[:, None] + np.full(left.shape, HALF_BAR)
    top = bottom - 2 * HALF_BAR * work / np.maximum(right - left, 1)
    x, y = np.stack([left, right, right, left], -1), np.stack([bottom, bottom, top, top], -1)
    corners = list(np.stack([x, y], -1).reshape(-1, 4, 2))
    bars = PolyCollection(corners, cmap=_SHADES, edgecolors="white", linewidths=0.4)
    bars.set_array((work / (ends - firsts)).ravel())
    draw_rows(axes, chart, (0, chart.end))
    axes.add_collection(bars)
    key = axes.inset_axes((1.01, 0, 0.01, min(2 * axes.figure.dpi / axes.bbox.height, 1)))
    axes.figure.colorbar(bars, cax=key).set_label("mean time of a job", size=8)
    key.tick_params(labelsize=7)
    height = "" if schedule.instance.no_idle else "; its height is the share of time spent working"
    title = f"The whole schedule: a bar is {size:,} jobs in a row{height}"
    axes.set_title(title, loc="left", size=9)


def draw_queues(axes: Axes, chart: Chart) -> None:
    """How many jobs have left one machine and not yet begun on the next."""
    schedule, span = chart.schedule, chart.end
    moments = np.linspace(0, span, _MOMENTS)
    queues = np.array(
        [
            np.searchsorted(np.sort(left), moments, "right")
            - np.searchsorted(np.sort(begun), moments, "right")
            for left, begun in zip(schedule.completion[:-1], schedule.start[1:], strict=True)
        ]
    )
    labels = [f"for {machine}" for machine in chart.machines[1:]]
    if len(queues) > _MOST_LINES:
        longest = int(queues.sum(axis=1).argmax())
        queues = np.array([queues.sum(axis=0), queues[longest]])
        labels = ["for all machines", f"{labels[longest]}, the longest queue"]
    lines = axes.plot(moments, queues.T, linewidth=1.1)
    axes.legend(
        lines,
        labels,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=_MOST_LINES,
        frameon=False,
        fontsize=8,
        borderpad=0,
    )
    axes.set_title("Jobs waiting", loc="left", size=9)
    draw_time_axis(axes, (0, span))
    axes.set_ylim(0, max(1.05 * queues.max(), 1))
    axes.yaxis.set_major_locator(MaxNLocator(nbins=4, integer=True))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
