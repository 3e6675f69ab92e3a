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
from noidle.cli.gantt.lettering import Names

BLOCKING_COLOUR = "#8c1515"  # far darker than the rest, so it shows in greyscale
_JOB_COLOURS = np.asarray(colormaps["Set3"](np.array([0, 1, 2, 5, 4, 6, 7, 8, 11])))
HALF_BAR = 0.39
_THINNEST_POINTS = 0.5
_MOST_LABELS = 2_500
_MOST_MACHINE_TICKS = 100


def draw_strip(axes: Axes, begin: float, answer: Answer, names: Names, layout: Layout) -> None:
    schedule, window = answer.schedule, (begin, begin + layout.span)
    n, m = schedule.instance.n, schedule.instance.m
    draw_axes(axes, window, names.machines)
    places = np.argsort(schedule.orders[-1])  # neighbours in the order differ in colour
    rows = zip(schedule.orders, schedule.start, schedule.completion, strict=True)
    for machine, (order, start, completion) in enumerate(rows):
        starts, ends = start[order], completion[order]
        blocking = answer.blocking.get(machine)
        shown = np.flatnonzero((ends >= window[0]) & (starts <= window[1]))
        if not layout.detailed:  # jobs that take next to no time would fill a close-up
            shown = shown[(ends - starts)[shown] * layout.points_per_time > _THINNEST_POINTS]
        colours = _JOB_COLOURS[places[order[shown]] % len(_JOB_COLOURS)]
        _draw_bars(axes, machine, starts[shown], ends[shown], colours)
        in_full = (n if layout.detailed else len(shown)) * m <= _MOST_LABELS
        for at in shown if in_full or machine in (0, m - 1) else shown[shown == blocking]:
            left, right = np.clip((starts[at], ends[at]), *window)
            colour = "white" if at == blocking else "black"
            _label_bar(axes, machine, (left, right), names.jobs[order[at]], colour, layout)
        if blocking is not None:
            _draw_bars(axes, machine, starts[[blocking]], ends[[blocking]], BLOCKING_COLOUR)
            mark_blocking(axes, machine, int(starts[blocking]), window)


def draw_axes(axes: Axes, window: tuple[float, float], machines: Sequence[str]) -> None:
    draw_time_axis(axes, window)
    ticks = range(0, len(machines), -(-len(machines) // _MOST_MACHINE_TICKS))
    axes.set_ylim(len(machines) - 0.5, -0.5)
    axes.set_yticks(ticks, [machines[machine] for machine in ticks])


def draw_time_axis(axes: Axes, window: tuple[float, float]) -> None:
    axes.set_xlim(window)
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
    y = np.broadcast_to(machine + HALF_BAR * np.array([-1, -1, 1, 1]), x.shape)
    bars = list(np.stack([x, y], axis=2))
    axes.add_collection(PolyCollection(bars, facecolors=colours, edgecolors="0.3", linewidths=0.35))


def _label_bar(
    axes: Axes, machine: int, span: tuple[float, float], name: str, colour: str, layout: Layout
) -> None:
    width, height = (span[1] - span[0]) * layout.points_per_time, 72 * layout.row_height
    if label := lettering.fit(name, width, 2 * HALF_BAR * height, layout.crowded):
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


def mark_blocking(axes: Axes, machine: int, start: int, window: tuple[float, float]) -> None:
    """The marker sits where the job passes from the machine above, and shows however thin it is."""
    if window[0] <= start <= window[1]:
        axes.plot(
            start, machine - 0.5, "v", color=BLOCKING_COLOUR, mec="white", ms=8, clip_on=False
        )
