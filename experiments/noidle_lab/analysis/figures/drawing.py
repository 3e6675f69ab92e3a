"""Lay out a chart as a figure for a paper, and save it as PNG and PDF."""

import io
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from noidle_lab.analysis.figures import marks, scales
from noidle_lab.analysis.figures.chart import Chart
from noidle_lab.analysis.figures.mean_charts import depth_chart, lines_chart
from noidle_lab.analysis.figures.panels import Panel, arrange
from noidle_lab.analysis.figures.solved_charts import cactus_chart, profile_chart
from noidle_lab.analysis.figures.styles import Style, algorithm_styles, ordered_styles
from noidle_lab.analysis.notation import plot_name, plot_text
from noidle_lab.analysis.statistics.measures import matching
from noidle_lab.config.outputs import FigureSpec, Scale

_DOTS_PER_INCH = 200
_CHARTS = {
    "lines": lines_chart,
    "depth": depth_chart,
    "profile": profile_chart,
    "cactus": cactus_chart,
}
_MOST_PANELS = 24
_LOOK = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],  # both come with matplotlib
    "mathtext.fontset": "stix",
    "font.size": 10,
    "axes.titlesize": 10,
    "figure.labelsize": 10,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "0.9",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.8,
    "legend.frameon": False,
    "legend.handlelength": 2.6,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 1.0,
    "legend.labelspacing": 0.3,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
}


@dataclass(frozen=True)
class Picture:
    file: str
    caption: str
    png: bytes
    pdf: bytes


def make_picture(spec: FigureSpec, runs: pd.DataFrame) -> Picture:
    png, pdf = io.BytesIO(), io.BytesIO()
    with matplotlib.style.context(["default", _LOOK]):
        figure, caption = draw(spec, runs)
        figure.savefig(png, format="png", dpi=_DOTS_PER_INCH)
        figure.set_layout_engine("none")  # laid out already
        figure.savefig(pdf, format="pdf", metadata={"CreationDate": None})
    return Picture(spec.file, caption, _with_palette(png), pdf.getvalue())


def draw(spec: FigureSpec, runs: pd.DataFrame) -> tuple[Figure, str]:
    """The figure and its caption."""
    chart = _CHARTS[spec.kind](spec, runs)
    if chart.points.empty:
        figure = Figure(figsize=(5, 1))
        caption = f"No run has the values that this figure needs ({spec.measure})."
        figure.text(0.5, 0.5, caption, ha="center", va="center")
        return figure, caption
    panels = arrange(chart.points, spec.by, spec.panels)
    caption = chart.caption
    if panels[_MOST_PANELS:]:
        caption += (
            f" Only {_MOST_PANELS} of {len(panels)} panels are drawn; narrow it with `where`."
        )
    if spec.by == "algorithm":
        styles = algorithm_styles(runs["algorithm"].unique())
    else:
        styles = ordered_styles(chart.points[spec.by].unique())
    return _laid_out(spec, chart, panels[:_MOST_PANELS], styles), caption


def _laid_out(
    spec: FigureSpec, chart: Chart, panels: list[Panel], styles: dict[Any, Style]
) -> Figure:
    count = len(panels)
    columns = count if count <= 3 else 2 if count == 4 else 4 if count % 4 == 0 else 3
    rows = -(-count // columns)
    size = (5.4, 3.3) if count == 1 else (max(7.0, 2.3 * columns), 0.5 + 2.9 * rows)
    figure = Figure(figsize=size, layout="constrained")
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    for spare in grid[count:]:
        spare.remove()
    values = chart.points.filter(["y", "low", "high"]).melt()["value"].dropna()
    scales.scale_x(grid[0], chart.points["x"], _scale(spec, spec.x_scale, "x"))
    scales.scale_y(grid[0], values, _scale(spec, spec.y_scale, "y"))
    for index, (axes, panel) in enumerate(zip(grid, panels, strict=False)):
        legend = _draw_panel(axes, panel, spec.by, chart, styles)
        _place_legend(axes, panel.title, legend, alone=count == 1, wide=chart.counts_solved)
        if index >= count - columns:
            axes.set_xlabel(chart.x_label)
            axes.xaxis.set_tick_params(labelbottom=True)
        if index % columns == 0:
            axes.set_ylabel(chart.y_label)
    if signs := marks.legend_of_signs(chart, with_counts=any(axes.texts for axes in grid)):
        figure.legend(signs.values(), signs, loc="outside lower center", ncols=2, fontsize=8)
    if spec.title:
        figure.suptitle(plot_text(spec.title), wrap=True)
    return figure


def _scale(spec: FigureSpec, asked: Scale, axis: str) -> Scale:
    counts_instances = (spec.kind, axis) in (("profile", "y"), ("cactus", "x"))
    is_time_a = axis == "x" and spec.kind == "lines" and spec.x == "a"
    return "linear" if asked == "auto" and (counts_instances or is_time_a) else asked


def _draw_panel(
    axes: Axes, panel: Panel, by: str, chart: Chart, styles: dict[Any, Style]
) -> list[tuple[Line2D, str]]:
    points = matching(chart.points, {column: [value] for column, value in panel.fixed.items()})
    legend = []
    for index, key in enumerate(panel.lines):
        line = points[points[by] == key]
        if line.empty:
            continue
        label = plot_name(key) if by == "algorithm" else f"${by} = {key}$"
        if chart.counts_solved:
            marks.draw_counts(axes, line, styles[key], index / len(panel.lines), chart)
            label += f" ({line['solved'].iloc[0]:,}/{line['instances'].iloc[0]:,})"
        else:
            marks.draw_means(axes, line, styles[key], index - (len(panel.lines) - 1) / 2, chart)
        legend.append((Line2D([], [], **styles[key]), label))
    return legend


def _place_legend(
    axes: Axes, title: str, entries: list[tuple[Line2D, str]], *, alone: bool, wide: bool
) -> None:
    """Beside a single panel, and above each of several."""
    handles, labels = [handle for handle, _ in entries], [label for _, label in entries]
    if alone:
        axes.legend(handles, labels, title=title, loc="center left", bbox_to_anchor=(1, 0.5))
        return
    longest = max((len(label) for label in labels if not label.startswith("$A")), default=0)
    columns = 1 if longest > 12 else 2 if wide or longest > 4 or len(labels) == 4 else 3
    place: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": columns}
    axes.legend(handles, labels, title=title, fontsize=9, handlelength=2.2, **place)


def _with_palette(png: io.BytesIO) -> bytes:
    """A third of the size, and no different to the eye."""
    smaller = io.BytesIO()
    image = Image.open(png).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    image.save(smaller, "png", optimize=True, dpi=(_DOTS_PER_INCH, _DOTS_PER_INCH))
    return smaller.getvalue()
