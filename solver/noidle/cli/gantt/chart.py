"""The page: a heading, the strips, and a key."""

import io
import textwrap
import warnings

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from noidle.cli.answer import Answer
from noidle.cli.gantt import lettering, overview
from noidle.cli.gantt.layout import AXIS_GAP, Layout
from noidle.cli.gantt.lettering import Names
from noidle.cli.gantt.strip import BLOCKING_COLOUR, draw_strip

_HEADING_LINE, _FOOT, _LEFT, _RIGHT = 0.22, 0.4, 0.65, 0.3  # inches
_TITLE, _QUEUES, _SCALE, _TALLEST_SCALE = 0.3, 1.3, 0.7, 2.0
_LONGEST_MACHINE = 28
_MOST_MACHINES_CLOSE_UP = 30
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
    names, remarks = _drawable(answer, any_font=file_format == "svg")  # a viewer brings its fonts
    families = lettering.families() + (["sans-serif"] if file_format == "svg" else [])
    file = io.BytesIO()
    with (
        matplotlib.style.context(["default", {**_STYLE, "font.family": families}]),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        draw(answer, names, remarks).savefig(file, format=file_format)
    return file.getvalue()


def _drawable(answer: Answer, any_font: bool) -> tuple[Names, list[str]]:
    name, jobs, remarks = answer.schedule.instance.name, answer.labels, []
    machines = [lettering.shortened(machine, _LONGEST_MACHINE) for machine in answer.machines]
    if not (any_font or lettering.can_draw(jobs)):
        jobs = [str(job + 1) for job in range(len(jobs))]
        remarks.append("No installed font can draw the job names, so jobs are numbered from 1.")
    if not (any_font or lettering.can_draw(machines)):
        machines = [f"M{machine + 1}" for machine in range(len(machines))]
        remarks.append("No installed font can draw the machine names.")
    return Names(name if any_font or lettering.can_draw([name]) else "", jobs, machines), remarks


def draw(answer: Answer, names: Names, remarks: list[str]) -> Figure:
    layout = Layout.of(answer.schedule)
    heading = _heading(answer, names.instance, remarks, layout)
    strip = answer.schedule.instance.m * layout.row_height
    left = max(_LEFT, 0.25 + max(lettering.inches(machine, 8) for machine in names.machines))
    if layout.detailed:
        page = _Page(heading, [strip] * layout.strips, left, layout.width, _RIGHT, AXIS_GAP)
        for index, axes in enumerate(page.panels):
            draw_strip(axes, index * layout.span, answer, names, layout)
    else:
        page = _overview(answer, names, heading, left, layout)
    page.panels[-1].set_xlabel("time" + (", continued from strip to strip" * (layout.strips > 1)))
    if answer.blocking:
        marker = Line2D([], [], marker="v", linestyle="", color=BLOCKING_COLOUR)
        key = [_key(answer, names)]
        page.figure.legend([marker], key, loc="lower left", frameon=False, fontsize=8)
    return page.figure


class _Page:
    """Panels of the given heights, one below the other under the heading. All is in inches."""

    def __init__(
        self,
        heading: list[str],
        heights: list[float],
        left: float,
        width: float,
        right: float,
        gap: float,
    ) -> None:
        top = _HEADING_LINE * (len(heading) + 1.3) + gap - AXIS_GAP
        across = left + width + right
        down = top + sum(heights) + gap * (len(heights) - 1) + AXIS_GAP + _FOOT
        self.figure = Figure(figsize=(across, down))
        for index, line in enumerate(heading):
            y = 1 - _HEADING_LINE * (index + 1.4) / down
            self.figure.text(left / across, y, line, size=10, color="0.25" if index else "black")
        self.panels = []
        for height in heights:
            box = (left / across, 1 - (top + height) / down, width / across, height / down)
            self.panels.append(self.figure.add_axes(box))
            top += height + gap


def _overview(
    answer: Answer, names: Names, heading: list[str], left: float, layout: Layout
) -> _Page:
    schedule, m = answer.schedule, answer.schedule.instance.m
    strip, makespan = m * layout.row_height, max(int(schedule.completion.max()), 1)
    has_close_up = m <= _MOST_MACHINES_CLOSE_UP
    heights = [max(strip, _QUEUES), *[_QUEUES] * (m > 1), *[strip] * has_close_up]
    page = _Page(heading, heights, left, layout.width, _RIGHT + _SCALE, AXIS_GAP + _TITLE)
    groups = page.panels[0]
    scale = groups.inset_axes((1.01, 0, 0.01, min(_TALLEST_SCALE / heights[0], 1)))
    overview.draw_groups(groups, scale, answer, names.machines, makespan)
    height = "" if schedule.instance.no_idle else "; its height is the share of time spent working"
    titles = [
        f"The whole schedule: a bar is {overview.group_size(schedule):,} jobs in a row{height}"
    ]
    if m > 1:
        overview.draw_queues(page.panels[1], schedule, names.machines, makespan)
        titles.append("Jobs waiting")
    if has_close_up:
        begin, title = 0.0, "Close-up of the first jobs"
        if answer.blocking:
            machine, at = max(answer.blocking.items())
            moment = schedule.start[machine, schedule.orders[machine, at]]
            begin = max(float(moment) - layout.span / 2, 0)
            title = f"Close-up of the blocking job on {names.machines[machine]}"
        draw_strip(page.panels[-1], begin, answer, names, layout)
        titles.append(title)
    for axes, title in zip(page.panels, titles, strict=True):
        axes.set_title(title, loc="left", size=9)
    return page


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
    return [part for line in lines for part in textwrap.wrap(line, _letters(layout))]


def _letters(layout: Layout) -> int:
    return int(_LETTERS_PER_INCH * layout.width)


def _key(answer: Answer, names: Names) -> str:
    if len(answer.blocking) > _MOST_BLOCKING_NAMED:
        return "blocking job: keeps its machine from starting earlier"
    return "blocking job: " + ", ".join(
        f"{lettering.shortened(names.jobs[answer.schedule.orders[machine, at]], 20)} "
        f"on {names.machines[machine]}"
        for machine, at in answer.blocking.items()
    )
