"""Place a chart's panels, the ratios beside them, and their keys on a figure."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from noidle_lab.analysis.figures import marks, scales
from noidle_lab.analysis.figures.chart import Chart
from noidle_lab.analysis.figures.marks import Key
from noidle_lab.analysis.figures.panels import Panel
from noidle_lab.analysis.figures.ratios import Ratio
from noidle_lab.analysis.figures.styles import Style
from noidle_lab.analysis.notation import interval_text, plot_name, plot_text
from noidle_lab.analysis.statistics import measures
from noidle_lab.analysis.statistics.selection import matching
from noidle_lab.config.outputs import GAPS, FigureSpec

_WIDTHS = {1: 5.0, 2: 6.6, 3: 6.6, 4: 8.6}  # in inches, by the number of columns
_LINE = 0.18  # inches of height for a line of a key
_CHARACTERS_PER_INCH = 15
_ABOVE: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "fontsize": 9}
_EQUAL: Style = {"color": "0.1", "linewidth": 0.7}


@dataclass(frozen=True)
class Scene:
    """A panel, with all that is drawn for it."""

    panel: Panel
    styles: dict[Any, Style]
    ratios: list[Ratio]


def laid_out(spec: FigureSpec, chart: Chart, scenes: list[Scene]) -> Figure:
    """With ratios, a row per panel. Without, a grid of panels."""
    count, with_ratios = len(scenes), any(scene.ratios for scene in scenes)
    columns = count if count <= 3 else 2 if count == 4 else 4 if count % 4 == 0 else 3
    rows, columns = (count, 2) if with_ratios else (-(-count // columns), columns)
    width = _WIDTHS[columns]
    figure = Figure(layout="constrained")
    grid = figure.subplots(rows, columns, sharex=True, squeeze=False)
    absolute = list(grid[:, 0] if with_ratios else grid.ravel()[:count])
    for spare in [] if with_ratios else grid.ravel()[count:]:
        spare.remove()
    _scale(absolute, spec, chart)
    key: Key = {}
    names = [_draw_panel(*each, spec.by, chart, key) for each in zip(absolute, scenes, strict=True)]
    if with_ratios:
        _draw_ratios(list(grid[:, 1]), scenes, chart, key)
    elif count > 1 and all(list(each) == list(names[0]) for each in names):
        key, names = names[0] | key, [{}] * count  # one key serves all the panels
    for axes, scene, entries in zip(absolute, scenes, names, strict=True):
        _name_lines(axes, scene.panel.title, entries, width / columns)
    used = grid.ravel()[: 2 * count if with_ratios else count]
    for index, axes in enumerate(used):
        axes.xaxis.set_tick_params(labelbottom=True)
        axes.set_xlabel(chart.x_label if index >= len(used) - columns else "")
        if index % columns == 0:
            axes.set_ylabel(textwrap.fill(chart.y_label, 40 if rows == 1 else 26))
        elif not with_ratios:
            axes.yaxis.set_tick_params(which="both", labelleft=False)
    _finish(figure, spec.title, key, grid, width)
    return figure


def _scale(panels: list[Axes], spec: FigureSpec, chart: Chart) -> None:
    first, *others = panels
    for axes in others:
        axes.sharey(first)
    x_scale = chart.x_scale if spec.x_scale == "auto" else spec.x_scale
    y_scale = chart.y_scale if spec.y_scale == "auto" else spec.y_scale
    is_gap = chart.measure in GAPS
    if is_gap and spec.kind == "profile":
        scales.scale_measure(first.xaxis, chart.points["x"], x_scale, is_gap=True)
    else:
        scales.scale_x(first, chart.points["x"], x_scale, chart.x_names)
    scales.scale_measure(first.yaxis, _heights(chart.points), y_scale, is_gap=is_gap)
    for axes in first.figure.axes if len(chart.x_names) > 4 else []:
        axes.tick_params("x", labelrotation=90 if len(first.figure.axes) > 1 else 45)


def _heights(points: pd.DataFrame) -> "pd.Series[float]":
    return pd.Series(points.filter(["y", "low", "high"]).to_numpy(float).ravel()).dropna()


def _draw_panel(axes: Axes, scene: Scene, by: str, chart: Chart, key: Key) -> Key:
    """Adds its marks to `key`, and returns the names of its lines."""
    points, lines = matching(chart.points, scene.panel.conditions), scene.panel.lines
    places, names = np.unique(chart.points["x"]), {}
    for index, name in enumerate(lines):
        line, style = points[points[by] == name], scene.styles[name]
        if line.empty:
            continue
        label = plot_name(name) if by == "algorithm" else f"${by} = {name}$"
        if chart.shape == "means":
            slot = index - (len(lines) - 1) / 2
            key |= marks.draw_means(axes, line, style, slot, marks.QUARTILES, places)
        else:
            marks.draw_curve(axes, line, style, index / len(lines), steps=chart.shape == "steps")
            label += line["tally"].iloc[0]
        names[label] = Line2D([], [], **style)
    return dict(names)


def _draw_ratios(column: list[Axes], scenes: list[Scene], chart: Chart, key: Key) -> None:
    every = [ratio for scene in scenes for ratio in scene.ratios]
    for axes in column[1:]:
        axes.sharey(column[0])
    heights = _heights(pd.concat(ratio.points for ratio in every))
    stretched = scales.scale_ratios(column[0], heights, [each.overall.ratio for each in every])
    label = f"ratio of {measures.name_of(chart.measure)}"
    for axes, scene in zip(column, scenes, strict=True):
        axes.axhline(1, **_EQUAL)
        axes.set_ylabel(label + ("\n(stretched near 1)" if stretched else ""))
        names = {}
        for index, ratio in enumerate(scene.ratios):
            style, slot = scene.styles[ratio.of], index - (len(scene.ratios) - 1) / 2
            places = np.unique(chart.points["x"])
            key |= marks.draw_means(axes, ratio.points, style, slot, marks.INTERVAL, places)
            names[_ratio_label(ratio)] = Line2D([], [], **style)
        if names:
            axes.legend(names.values(), names, title="paired ratio, overall", **_ABOVE)
    key["ratio 1: no difference"] = Line2D([], [], **_EQUAL)


def _ratio_label(ratio: Ratio) -> str:
    of, against, effect = plot_name(ratio.of), plot_name(ratio.against), ratio.overall
    value = interval_text(effect.ratio, effect.low, effect.high)
    if _width(of) + _width(against) > 40:
        return f"{of} /\n{against}:\n{value}"
    return f"{of} / {against}:" + ("\n" if _width(of) + _width(against) > 20 else " ") + value


def _name_lines(axes: Axes, title: str, names: Key, inches: float) -> None:
    if names:
        columns = _columns(list(names), inches - 0.4)
        axes.legend(names.values(), names, title=title, ncols=columns, **_ABOVE)
    else:
        axes.set_title(title)


def _width(label: str) -> int:
    """In characters, roughly."""
    return max(
        4 + len(line.rpartition("$")[2]) if "$A" in line else len(line)
        for line in label.split("\n")
    )


def _columns(labels: Sequence[str], inches: float) -> int:
    """As many as fit, and evenly filled."""
    most = max(int(inches * _CHARACTERS_PER_INCH / (max(map(_width, labels)) + 6)), 1)
    return -(-len(labels) // -(-len(labels) // most))


def _finish(figure: Figure, title: str | None, key: Key, grid: np.ndarray, width: float) -> None:
    """Add the title and the key, and make room for every legend beside panels of a fixed height."""
    if key:
        columns = _columns(list(key), 1.15 * width)
        figure.legend(key.values(), key, loc="outside lower center", ncols=columns, fontsize=9)
    heading = textwrap.fill(title or "", int(_CHARACTERS_PER_INCH * width))
    if heading:
        figure.suptitle(plot_text(heading))
    legends = [[axes.get_legend() for axes in row] for row in grid] + [figure.legends]
    pixels = sum(
        max((legend.get_window_extent().height for legend in row if legend), default=0)
        for row in legends
    )
    panels = 2.7 if len(grid) == 1 else 2.0 * len(grid)
    lines = len(heading.splitlines()) + 1
    figure.set_size_inches(width, panels + pixels / figure.dpi + _LINE * lines)
