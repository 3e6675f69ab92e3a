"""Draw a chart that is made of lines, in panels, with the paired ratios beside them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from noidle_lab.analysis.caveats import withheld
from noidle_lab.analysis.figures import marks, scales
from noidle_lab.analysis.figures.chart import Chart
from noidle_lab.analysis.figures.layout import MOST_PANELS, Drawing, Key, legend_columns, panel_grid
from noidle_lab.analysis.figures.panels import Panel, arrange
from noidle_lab.analysis.figures.ratios import Ratio, has_ratios, ratios_beside
from noidle_lab.analysis.figures.styles import Style, algorithm_styles, ordered_styles
from noidle_lab.analysis.notation import interval_text, plot_name, plot_value
from noidle_lab.analysis.statistics import measures
from noidle_lab.analysis.statistics.intervals import FEWEST_PAIRS
from noidle_lab.analysis.statistics.selection import distinct, matching, variants_in
from noidle_lab.config.outputs import GAPS, FigureSpec

_ABOVE: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1)}
_LONG_LABEL = 22  # characters
_EQUAL: Style = {"color": "0.1", "linewidth": 0.7}
_OF_RATIOS = (
    " The ratios are geometric means over the same instances, with a 95% interval where there are "
    f"at least {FEWEST_PAIRS}, which is wide if nearly all of them tie. Their key gives the ratio "
    "over all instances."
)


@dataclass(frozen=True)
class _PanelContents:
    panel: Panel
    styles: dict[Any, Style]
    ratios: list[Ratio]


def draw_lines(
    chart: Chart, spec: FigureSpec, runs: pd.DataFrame, experiment: list[str]
) -> Drawing | None:
    """`experiment` lists all the algorithms, so that each looks the same in every figure."""
    if chart.points.empty:
        return None
    variants = variants_in(runs)
    panels = arrange(chart.points, spec.by, chart.panels, variants)
    with_ratios = has_ratios(spec, chart, panels) and not withheld(runs, chart.measure)
    contents = [
        _PanelContents(
            panel,
            algorithm_styles(panel.lines, experiment)
            if spec.by == "algorithm"
            else ordered_styles(distinct(chart.points[spec.by])),
            ratios_beside(panel, spec, chart, runs, variants) if with_ratios else [],
        )
        for panel in panels[:MOST_PANELS]
    ]
    with_ratios = any(each.ratios for each in contents)
    drawing = panel_grid(
        len(panels), spec.width, chart.x_label, chart.y_label, in_pairs=with_ratios
    )
    absolute, key = drawing.panels[:: 2 if with_ratios else 1], drawing.key
    _scale(drawing, spec, chart)
    names = [
        _draw_panel(*each, spec.by, chart, key) for each in zip(absolute, contents, strict=True)
    ]
    if with_ratios:
        _draw_ratios(drawing.panels[1::2], contents, chart, key)
    elif len(names) > 1 and all(list(each) == list(names[0]) for each in names):
        drawing.key, names = names[0] | key, [{}] * len(names)  # one key serves all the panels
    for axes, each, entries in zip(absolute, contents, names, strict=True):
        if entries:
            columns = legend_columns(list(entries), drawing.panel_width - 0.4)
            axes.legend(entries.values(), entries, title=each.panel.title, ncols=columns, **_ABOVE)
        else:
            axes.set_title(each.panel.title)
    drawing.caption = chart.caption + (_OF_RATIOS if with_ratios else "")
    return drawing


def _scale(drawing: Drawing, spec: FigureSpec, chart: Chart) -> None:
    first, x = drawing.panels[0], chart.points["x"]
    x_scale = chart.x_scale if spec.x_scale == "auto" else spec.x_scale
    y_scale = chart.y_scale if spec.y_scale == "auto" else spec.y_scale
    is_gap = chart.measure in GAPS
    if is_gap and spec.kind == "profile":
        scales.scale_measure(first.xaxis, x, x_scale, is_gap=True)
    else:
        scales.scale_x(first, x, "linear" if chart.x_names else x_scale)
    scales.scale_measure(first.yaxis, _heights(chart.points), y_scale, is_gap=is_gap)
    for axes in drawing.panels if chart.x_names else []:
        scales.name_ticks(axes, chart.x_names, drawing.panel_width)


def _heights(points: pd.DataFrame) -> "pd.Series[float]":
    return pd.Series(points.filter(["y", "low", "high"]).to_numpy(float).ravel()).dropna()


def _draw_panel(axes: Axes, content: _PanelContents, by: str, chart: Chart, key: Key) -> Key:
    """Adds its marks to `key`, and returns the names of its lines."""
    points, lines = matching(chart.points, content.panel.conditions), content.panel.lines
    places, names = np.unique(chart.points["x"]), {}
    for index, name in enumerate(lines):
        line, style = points[points[by] == name], content.styles[name]
        if line.empty:
            continue
        label = plot_name(name) if by == "algorithm" else plot_value(by, name)
        if chart.shape == "means":
            slot = index - (len(lines) - 1) / 2
            key |= marks.draw_means(axes, line, style, slot, marks.QUARTILES, places)
        else:
            marks.draw_curve(axes, line, style, index / len(lines), steps=chart.shape == "steps")
            label += line["tally"].iloc[0]
        names[label] = Line2D([], [], **style)
    return dict(names)


def _draw_ratios(
    column: list[Axes], contents: list[_PanelContents], chart: Chart, key: Key
) -> None:
    every = [ratio for content in contents for ratio in content.ratios]
    heights = _heights(pd.concat(ratio.points for ratio in every))
    stretched = scales.scale_ratios(column[0], heights, [each.overall.ratio for each in every])
    label = f"ratio of {measures.name_of(chart.measure)}"
    for axes, content in zip(column, contents, strict=True):
        axes.axhline(1, **_EQUAL)
        axes.set_ylabel(label + ("\n(stretched near 1)" if stretched else ""))
        title, labels = _ratio_key(content.ratios)
        samples = []
        for index, ratio in enumerate(content.ratios):
            style, slot = content.styles[ratio.of], index - (len(content.ratios) - 1) / 2
            places = np.unique(chart.points["x"])
            key |= marks.draw_means(axes, ratio.points, style, slot, marks.INTERVAL, places)
            samples.append(Line2D([], [], **style))
        if samples:
            axes.legend(samples, labels, title=title, **_ABOVE)
    key["ratio 1: no difference"] = Line2D([], [], **_EQUAL)


def _ratio_key(ratios: list[Ratio]) -> tuple[str, list[str]]:
    """The title and the labels. Beside long names, a divisor that all share goes in the title."""
    title = "paired ratio, overall"
    divisors = {plot_name(ratio.against) for ratio in ratios}
    names = [f"{plot_name(ratio.of)} / {plot_name(ratio.against)}" for ratio in ratios]
    if max(map(scales.text_width, names), default=0) > _LONG_LABEL and len(divisors) == 1:
        title, names = f"{title}, to\n{divisors.pop()}", [plot_name(ratio.of) for ratio in ratios]
    labels = []
    for name, ratio in zip(names, ratios, strict=True):
        value = interval_text(ratio.overall.ratio, ratio.overall.low, ratio.overall.high)
        if scales.text_width(name) > 2 * _LONG_LABEL:
            name = name.replace(" / ", " /\n")
        labels.append(name + (":\n" if scales.text_width(name) > _LONG_LABEL else ": ") + value)
    return title, labels
