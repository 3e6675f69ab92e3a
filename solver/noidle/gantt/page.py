"""Lays out a chart: on one Axes, or as a page with a heading and a key. Sizes are in inches.

On a page, a long schedule is folded into strips, like lines of text. One with too many operations
to draw gets an overview and a close-up instead.
"""

import io
import math
import textwrap
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from noidle.gantt import lettering, overview
from noidle.gantt.strip import BLOCKING_COLOUR, MOST_JOBS_AT_EASE, Chart, draw_strip
from noidle.schedule import Schedule

_HEADING_LINE, _FOOT, _LEFT, _RIGHT, _AXIS_GAP = 0.22, 0.4, 0.65, 0.3, 0.36
_TITLE, _QUEUES, _COLOUR_BAR = 0.3, 1.3, 0.7
_NARROWEST, _WIDEST, _OVERVIEW_WIDTH, _TALLEST = 8.0, 15.0, 12.0, 24.0
_WIDTH_PER_JOB = 0.22
_CLOSE_UP = 1.7  # a close-up gives each job that much more room
_MOST_STRIPS, _MOST_MACHINES_CLOSE_UP, _MOST_BLOCKING_NAMED = 12, 30, 4
_LETTERS_PER_INCH = 12
_STYLE = {
    "text.parse_math": False,  # a $ in a name is a $
    "svg.fonttype": "none",
    "svg.hashsalt": "noidle",
    "pdf.fonttype": 42,
    "savefig.dpi": 150,
}


def draw_on_one_axes(schedule: Schedule, axes: Axes | None) -> Axes:
    chart = Chart(schedule, first_number=0)
    for remark in chart.remarks:
        warnings.warn(remark, stacklevel=3)
    if axes is None:
        from matplotlib import pyplot

        size = (_width(chart), _strip_height(chart) + 1)
        axes = pyplot.figure(figsize=size, layout="constrained").add_subplot()
    if chart.detailed:
        draw_strip(axes, chart, 0, chart.end)
    else:
        overview.draw_groups(axes, chart)
    axes.set_xlabel("time")
    if chart.blocking:
        _add_key(axes, chart, loc="lower right", bbox_to_anchor=(1, 1), borderpad=0)
    return axes


def render(schedule: Schedule, heading: Sequence[str], file_format: str) -> bytes:
    """The page as a png, svg or pdf file. Jobs without names count from 1, as in the commands."""
    file = io.BytesIO()
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        matplotlib.rcParams["font.family"] = lettering.families()
        chart = Chart(schedule, first_number=1, any_font=file_format == "svg")
        draw_page(chart, heading).savefig(file, format=file_format)
    return file.getvalue()


def draw_page(chart: Chart, heading: Sequence[str]) -> Figure:
    first, *rest = heading
    lines = [f"{chart.name} – {first}" if chart.name else first, *rest, *chart.remarks]
    figure = _strips(chart, lines) if chart.detailed else _overview(chart, lines)
    if chart.blocking:
        _add_key(figure, chart, loc="lower left")
    return figure


def _strips(chart: Chart, heading: list[str]) -> Figure:
    height = _strip_height(chart)
    wanted = min(_length(chart) / _WIDEST, chart.schedule.instance.n / MOST_JOBS_AT_EASE)
    count = max(1, min(math.ceil(wanted), int(_TALLEST / (height + _AXIS_GAP)), _MOST_STRIPS))
    figure = _panels(chart, heading, [height] * count, _width(chart), _RIGHT, _AXIS_GAP)
    for index, axes in enumerate(figure.axes):
        draw_strip(axes, chart, index * chart.end / count, chart.end / count)
    figure.axes[-1].set_xlabel("time" + ", continued from strip to strip" * (count > 1))
    return figure


def _overview(chart: Chart, heading: list[str]) -> Figure:
    schedule, m, strip = chart.schedule, chart.schedule.instance.m, _strip_height(chart)
    has_close_up = m <= _MOST_MACHINES_CLOSE_UP
    heights = [max(strip, _QUEUES), *[_QUEUES] * (m > 1), *[strip] * has_close_up]
    right, gap = _RIGHT + _COLOUR_BAR, _AXIS_GAP + _TITLE
    figure = _panels(chart, heading, heights, _OVERVIEW_WIDTH, right, gap)
    overview.draw_groups(figure.axes[0], chart)
    if m > 1:
        overview.draw_queues(figure.axes[1], chart)
    if has_close_up:
        span = chart.end * min(_OVERVIEW_WIDTH / (_CLOSE_UP * _length(chart)), 1)
        begin, title = 0.0, "Close-up of the first jobs"
        if chart.blocking:
            machine, job = max(chart.blocking.items())
            begin = max(float(schedule.start[machine, job]) - span / 2, 0)
            title = f"Close-up of the blocking job on {chart.machines[machine]}"
        draw_strip(figure.axes[-1], chart, begin, span)
        figure.axes[-1].set_title(title, loc="left", size=9)
    figure.axes[-1].set_xlabel("time")
    return figure


def _panels(
    chart: Chart, heading: list[str], heights: list[float], width: float, right: float, gap: float
) -> Figure:
    """Empty panels of these heights, one below the other under the heading."""
    lines = [
        part for line in heading for part in textwrap.wrap(line, int(_LETTERS_PER_INCH * width))
    ]
    left = max(_LEFT, 0.25 + max(lettering.inches(machine, 8) for machine in chart.machines))
    top = _HEADING_LINE * (len(lines) + 1.3) + gap - _AXIS_GAP
    across = left + width + right
    down = top + sum(heights) + gap * (len(heights) - 1) + _AXIS_GAP + _FOOT
    figure = Figure(figsize=(across, down))
    for index, line in enumerate(lines):
        y = 1 - _HEADING_LINE * (index + 1.4) / down
        figure.text(left / across, y, line, size=10, color="0.25" if index else "black")
    for height in heights:
        figure.add_axes((left / across, 1 - (top + height) / down, width / across, height / down))
        top += height + gap
    return figure


def _length(chart: Chart) -> float:
    """How long the time axis must be for an average operation to hold its label."""
    return _WIDTH_PER_JOB * chart.end / max(float(chart.schedule.instance.times.mean()), 1)


def _width(chart: Chart) -> float:
    return min(max(2 * _length(chart), _NARROWEST), _WIDEST)


def _strip_height(chart: Chart) -> float:
    m = chart.schedule.instance.m
    return min((0.4 if chart.crowded else 0.55) * m, max(0.22 * m, 3), _TALLEST)


def _add_key(holder: Axes | Figure, chart: Chart, **place: Any) -> None:
    text = "keeps its machine from starting earlier"
    if len(chart.blocking) <= _MOST_BLOCKING_NAMED:
        text = ", ".join(
            f"{lettering.shortened(chart.jobs[job], 20)} on {chart.machines[machine]}"
            for machine, job in chart.blocking.items()
        )
    marker = Line2D([], [], marker="v", linestyle="", color=BLOCKING_COLOUR)
    key = holder.legend([marker], [f"blocking job: {text}"], frameon=False, fontsize=8, **place)
    key.get_texts()[0].set(**chart.text_style)
