"""Draws the operations of one stretch of time, with a row per machine."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from noidle.arrays import Floats, Ints
from noidle.gantt import lettering
from noidle.schedule import Schedule

BLOCKING_COLOUR = "#8c1515"  # far darker than the rest, so it shows in greyscale
HALF_BAR = 0.39
MOST_JOBS_AT_EASE = 30
_JOB_COLOURS = np.asarray(colormaps["Set3"](np.array([0, 1, 2, 5, 4, 6, 7, 8, 11])))
_THINNEST_POINTS = 0.5
_MOST_JOBS_DRAWN, _MOST_OPERATIONS_DRAWN = 2_000, 20_000
_MOST_LABELS, _MOST_MACHINE_TICKS = 2_500, 100


class Chart:
    """A schedule with the names to show for it. `any_font` is for a viewer with its own fonts."""

    def __init__(self, schedule: Schedule, first_number: int, any_font: bool = False) -> None:
        instance, self.schedule = schedule.instance, schedule
        n, m = instance.n, instance.m
        self.end = 1.002 * max(int(schedule.completion.max()), 1)  # keeps the last edge in view
        self.detailed = n <= _MOST_JOBS_DRAWN and n * m <= _MOST_OPERATIONS_DRAWN
        self.crowded = n > MOST_JOBS_AT_EASE
        blocking = enumerate(schedule.blocking_jobs) if instance.no_idle else ()
        self.blocking = {machine: job for machine, job in blocking if job is not None}
        self.text_style: dict[str, Any] = {"family": lettering.families(), "parse_math": False}
        self.remarks: list[str] = []

        def drawable(names: tuple[str, ...] | None, what: str) -> tuple[str, ...]:
            if names and not (any_font or lettering.can_draw(names)):
                self.remarks.append(f"No installed font can draw the {what}.")
                return ()
            return names or ()

        jobs = drawable(instance.job_names, f"job names, so jobs are numbered from {first_number}")
        self.jobs = jobs or [str(job + first_number) for job in range(n)]
        machines = drawable(instance.machine_names, "machine names")
        self.machines = [lettering.shortened(name, 28) for name in machines] or [
            f"M{machine + 1}" for machine in range(m)
        ]
        has_font = any_font or lettering.can_draw([instance.name])
        self.name = lettering.shortened(instance.name, 40) if has_font else ""


def draw_strip(axes: Axes, chart: Chart, begin: float, span: float) -> None:
    schedule, window = chart.schedule, (begin, begin + span)
    n, m = schedule.instance.n, schedule.instance.m
    draw_rows(axes, chart, window)
    points_per_time = 72 * axes.bbox.width / axes.figure.dpi / span
    row_points = 72 * axes.bbox.height / axes.figure.dpi / m
    places = np.argsort(schedule.orders[-1])  # neighbours in the order differ in colour
    rows = zip(schedule.orders, schedule.start, schedule.completion, strict=True)
    for machine, (order, start, end) in enumerate(rows):
        jobs = order[((end >= window[0]) & (start <= window[1]))[order]]
        if not chart.detailed:  # jobs that take next to no time would fill a close-up
            jobs = jobs[(end - start)[jobs] * points_per_time > _THINNEST_POINTS]
        colours = _JOB_COLOURS[places[jobs] % len(_JOB_COLOURS)]
        _draw_bars(axes, machine, start[jobs], end[jobs], colours)
        if (blocking := chart.blocking.get(machine)) is not None:
            _draw_bars(axes, machine, start[[blocking]], end[[blocking]], BLOCKING_COLOUR)
        in_full = (n if chart.detailed else len(jobs)) * m <= _MOST_LABELS
        for job in jobs if in_full or machine in (0, m - 1) else jobs[jobs == blocking]:
            left, right = np.clip((start[job], end[job]), *window)
            box = ((right - left) * points_per_time, 2 * HALF_BAR * row_points)
            if label := lettering.fit(chart.jobs[job], *box, chart.crowded):
                axes.text(
                    (left + right) / 2,
                    machine,
                    label.text,
                    size=label.size,
                    rotation=label.rotation,
                    rotation_mode="anchor",
                    color="white" if job == blocking else "black",
                    ha="center",
                    va="center_baseline",
                    **chart.text_style,
                )


def draw_rows(axes: Axes, chart: Chart, window: tuple[float, float]) -> None:
    """Both axes, and a marker where each blocking job arrives, which shows however thin it is."""
    draw_time_axis(axes, window)
    m = len(chart.machines)
    ticks = range(0, m, -(-m // _MOST_MACHINE_TICKS))
    axes.set_ylim(m - 0.5, -0.5)
    axes.set_yticks(ticks, [chart.machines[machine] for machine in ticks], **chart.text_style)
    completion, times = chart.schedule.completion, chart.schedule.instance.times
    for machine, job in chart.blocking.items():
        if window[0] <= (start := completion[machine, job] - times[machine, job]) <= window[1]:
            style: dict[str, Any] = {"color": BLOCKING_COLOUR, "mec": "white", "ms": 8}
            axes.plot(start, machine - 0.5, "v", clip_on=False, **style)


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
