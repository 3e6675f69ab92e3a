"""The page: a heading, the strips, and a key."""

import io
import textwrap
import warnings
from collections.abc import Sequence

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from noidle.cli.answer import Answer
from noidle.cli.gantt import lettering
from noidle.cli.gantt.layout import AXIS_GAP, LEFT, RIGHT, Layout
from noidle.cli.gantt.strip import BLOCKING_COLOUR, draw_strip

_HEADING_LINE, _FOOT = 0.22, 0.4  # inches
_LETTERS_PER_INCH = 12
_MOST_BLOCKING_NAMED = 4
_STYLE = {
    "text.parse_math": False,  # a $ in a name is a $
    "svg.fonttype": "none",
    "svg.hashsalt": "noidle",
    "pdf.fonttype": 42,
    "savefig.dpi": 150,
}


def render(answer: Answer, file_format: str) -> bytes:
    """The chart as a png, svg or pdf file."""
    names, name = answer.labels, answer.schedule.instance.name
    remarks = []
    if file_format != "svg":  # whatever shows an SVG brings its own fonts
        name = name if lettering.can_draw([name]) else ""
        if not lettering.can_draw(names):
            names = [str(job + 1) for job in range(len(names))]
            remarks.append("No installed font can draw the job names, so jobs are numbered from 1.")
    families = lettering.families() + (["sans-serif"] if file_format == "svg" else [])
    file = io.BytesIO()
    with (
        matplotlib.style.context(["default", {**_STYLE, "font.family": families}]),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw(answer, name, names, remarks).savefig(file, format=file_format)
    return file.getvalue()


def draw(answer: Answer, name: str, names: Sequence[str], remarks: list[str]) -> Figure:
    layout = Layout.of(answer.schedule)
    heading = _heading(answer, name, remarks, layout)
    top = _HEADING_LINE * (len(heading) + 1.3)
    strip = answer.schedule.instance.m * layout.row_height
    width, height = LEFT + layout.width + RIGHT, top + layout.strips * (strip + AXIS_GAP) + _FOOT
    figure = Figure(figsize=(width, height))
    for index, line in enumerate(heading):
        y = 1 - _HEADING_LINE * (index + 1.4) / height
        figure.text(LEFT / width, y, line, size=10, color="0.25" if index else "black")
    for index in range(layout.strips):
        bottom = height - top - index * (strip + AXIS_GAP) - strip
        axes = figure.add_axes(
            (LEFT / width, bottom / height, layout.width / width, strip / height)
        )
        draw_strip(axes, index, answer, names, layout)
    axes.set_xlabel("time" + (", continued from strip to strip" if layout.strips > 1 else ""))
    if answer.blocking:
        marker = Line2D([], [], marker="v", linestyle="", color=BLOCKING_COLOUR)
        figure.legend([marker], [_key(answer, names)], loc="lower left", frameon=False, fontsize=8)
    return figure


def _heading(answer: Answer, name: str, remarks: list[str], layout: Layout) -> list[str]:
    result = answer.result
    bound = f", lower bound {result.lower_bound:,}" if result and result.gap else ""
    lines = [
        (f"{lettering.shortened(name, 40)} – " if name else "") + answer.problem,
        f"Total completion time {answer.schedule.objective:,}{bound}: {answer.status}",
        *remarks,
    ]
    if answer.scale > 1:
        lines.append(answer.notes[-1])
    if not layout.detailed:
        lines.append("Too many jobs to draw each: bars are busy stretches, with a sample of jobs.")
    return [part for line in lines for part in textwrap.wrap(line, _letters(layout))]


def _letters(layout: Layout) -> int:
    return int(_LETTERS_PER_INCH * layout.width)


def _key(answer: Answer, names: Sequence[str]) -> str:
    if len(answer.blocking) > _MOST_BLOCKING_NAMED:
        return "blocking job: keeps its machine from starting earlier"
    return "blocking job: " + ", ".join(
        f"{lettering.shortened(names[answer.schedule.orders[machine, at]], 20)} on M{machine + 1}"
        for machine, at in answer.blocking.items()
    )
