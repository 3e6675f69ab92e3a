"""One strip of the chart: a stretch of time, with a row per machine."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from noidle.arrays import Floats, Ints
from noidle.cli.answer import Answer
from noidle.cli.gantt import lettering
from noidle.cli.gantt.layout import Layout

BLOCKING_COLOUR = "#8c1515"  # far darker than the rest, so it shows in greyscale
_JOB_COLOURS = np.asarray(colormaps["Set3"](np.array([0, 1, 2, 5, 4, 6, 7, 8, 11])))
_HALF_BAR = 0.39
_MOST_LABELS = 2_500
_MOST_MACHINE_TICKS = 100
_SAMPLED_JOBS = 25


def draw_strip(
    axes: Axes, index: int, answer: Answer, names: Sequence[str], layout: Layout
) -> None:
    n, m = answer.schedule.instance.n, answer.schedule.instance.m
    window = (index * layout.span, (index + 1) * layout.span)
    _draw_axes(axes, window, m)
    schedule = answer.schedule
    places = np.argsort(schedule.orders[-1])  # neighbours in the order differ in colour
    rows = zip(schedule.orders, schedule.start, schedule.completion, strict=True)
    for machine, (order, start, completion) in enumerate(rows):
        starts, ends = start[order], completion[order]
        blocking = answer.blocking.get(machine)
        if layout.detailed:
            shown = np.flatnonzero((ends >= window[0]) & (starts <= window[1]))
            colours = _JOB_COLOURS[places[order[shown]] % len(_JOB_COLOURS)]
            _draw_bars(axes, machine, starts[shown], ends[shown], colours)
            in_full = n * m <= _MOST_LABELS or machine in (0, m - 1)
            for at in shown if in_full else shown[shown == blocking]:
                left, right = np.clip((starts[at], ends[at]), *window)
                colour = "white" if at == blocking else "black"
                _label_bar(axes, machine, (left, right), names[order[at]], colour, layout)
        else:
            _draw_busy_stretches(axes, machine, starts, ends, layout)
            if machine in (0, m - 1):
                _label_some(axes, machine, starts, ends, [names[job] for job in order], layout)
        if blocking is not None:
            _mark_blocking(axes, machine, int(starts[blocking]), int(ends[blocking]), window)


def _draw_axes(axes: Axes, window: tuple[float, float], m: int) -> None:
    axes.set(xlim=window, ylim=(m - 0.5, -0.5))
    ticks = range(0, m, -(-m // _MOST_MACHINE_TICKS))
    axes.set_yticks(ticks, [f"M{machine + 1}" for machine in ticks])
    axes.xaxis.set_major_locator(MaxNLocator(nbins=8, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.tick_params(labelsize=8)
    axes.tick_params(axis="y", length=0)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.grid(axis="x", color="0.9", linewidth=0.6)
    axes.set_axisbelow(True)


def _draw_bars(axes: Axes, machine: int, starts: Ints, ends: Ints, colours: Floats | str) -> None:
    """An operation of no length shows as its outline, a thin line."""
    x = np.stack([starts, ends, ends, starts], axis=1)
    y = np.broadcast_to(machine + _HALF_BAR * np.array([-1, -1, 1, 1]), x.shape)
    bars = list(np.stack([x, y], axis=2))
    axes.add_collection(PolyCollection(bars, facecolors=colours, edgecolors="0.3", linewidths=0.35))


def _draw_busy_stretches(
    axes: Axes, machine: int, starts: Ints, ends: Ints, layout: Layout
) -> None:
    visible_pause = (starts[1:] - ends[:-1]) * layout.points_per_time > 0.5
    first, last = np.append(True, visible_pause), np.append(visible_pause, True)
    _draw_bars(axes, machine, starts[first], ends[last], _JOB_COLOURS[:1])


def _label_bar(
    axes: Axes, machine: int, span: tuple[float, float], name: str, colour: str, layout: Layout
) -> None:
    width, height = (span[1] - span[0]) * layout.points_per_time, 72 * layout.row_height
    if label := lettering.fit(name, width, 2 * _HALF_BAR * height, layout.crowded):
        axes.text(
            sum(span) / 2,
            machine,
            label.text,
            size=label.size,
            rotation=label.rotation,
            rotation_mode="anchor",
            color=colour,
            ha="center",
            va="center_baseline",
        )


def _label_some(
    axes: Axes, machine: int, starts: Ints, ends: Ints, names: Sequence[str], layout: Layout
) -> None:
    """Name the job that is running at each of a few evenly spaced times."""
    step = layout.span / _SAMPLED_JOBS
    for time in np.arange(starts[0] + step / 2, ends[-1] - step / 4, step):
        name = names[int(np.searchsorted(ends, time))]
        _label_bar(axes, machine, (time - step / 3, time + step / 3), name, "black", layout)


def _mark_blocking(
    axes: Axes, machine: int, start: int, end: int, window: tuple[float, float]
) -> None:
    """The marker sits where the job passes from the machine above, and shows however thin it is."""
    _draw_bars(axes, machine, np.array([start]), np.array([end]), BLOCKING_COLOUR)
    if window[0] <= start <= window[1]:
        axes.plot(
            start, machine - 0.5, "v", color=BLOCKING_COLOUR, mec="white", ms=8, clip_on=False
        )
