"""Lay out any kind of figure: a grid of panels at the wanted width, with title, key and notes."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from noidle_lab.analysis.figures.scales import characters_in, text_width
from noidle_lab.analysis.notation import plot_text

Key = dict[str, Artist]  # what each mark means, and a sample of it

MOST_PANELS = 24
_WIDTHS = {1: 5.0, 2: 6.6, 3: 6.6, 4: 8.6}  # in inches, by the number of columns
_NARROWEST_PANEL = 2.1
_LINE = 0.18  # inches of height for a line of the title


@dataclass
class Drawing:
    """A figure in the making. `panels` run along the rows of a grid of `columns`."""

    figure: Figure
    panels: list[Axes]
    columns: int
    width: float
    wanted: int  # panels, of which at most MOST_PANELS are drawn
    key: Key = field(default_factory=dict)
    caption: str = ""

    @property
    def panel_width(self) -> float:
        return self.width / self.columns


def is_narrow(width: float | None) -> bool:
    """Whether a figure of this width has no room for two panels side by side."""
    return width is not None and width < 2 * _NARROWEST_PANEL


def panel_grid(
    wanted: int,
    width: float | None,
    x_label: str,
    y_label: str,
    *,
    most_across: int = 4,
    in_pairs: bool = False,
) -> Drawing:
    """Panels that share their axes. With `in_pairs`, every second has a y axis of its own kind."""
    count = min(wanted, MOST_PANELS) * (2 if in_pairs else 1)
    columns = count if count <= 3 else 2 if count == 4 else 4 if count % 4 == 0 else 3
    columns = min(columns, 2 if in_pairs else most_across)
    if width:
        columns = min(columns, max(int(width / _NARROWEST_PANEL), 1))
    figure, rows = Figure(layout="constrained"), -(-count // columns)
    panels = [figure.add_subplot(rows, columns, index + 1) for index in range(count)]
    for index, axes in enumerate(panels):
        is_second = in_pairs and index % 2 == 1
        if index:
            axes.sharex(panels[0])
        if index > is_second:
            axes.sharey(panels[is_second])
        axes.set_xlabel(x_label if index >= count - columns else "")
        if not is_second:
            axes.set_ylabel(
                ""
                if index % columns
                else textwrap.fill(y_label, 40 if rows == 1 and not is_narrow(width) else 26)
            )
            axes.yaxis.set_tick_params(which="both", labelleft=index % columns == 0)
    return Drawing(figure, panels, columns, width or _WIDTHS[columns], wanted)


def legend_columns(labels: Sequence[str], inches: float) -> int:
    """As many as fit, and evenly filled."""
    most = max(int(characters_in(inches) / (max(map(text_width, labels)) + 6)), 1)
    return -(-len(labels) // -(-len(labels) // most))


def finish(drawing: Drawing, title: str | None, notes: Sequence[str]) -> None:
    """Add the title, the key and the notes, and make room for them beside panels of one height."""
    figure, key, width = drawing.figure, drawing.key, drawing.width
    if key:
        columns = legend_columns(list(key), 1.1 * width)
        figure.legend(key.values(), key, loc="outside lower center", ncols=columns)
    heading = textwrap.fill(title or "", int(characters_in(0.95 * width)))
    if heading:
        figure.suptitle(plot_text(heading))
    rows = [
        drawing.panels[i : i + drawing.columns]
        for i in range(0, len(drawing.panels), drawing.columns)
    ]
    pixels = _tallest(figure.legends)
    for row in rows:
        pixels += _tallest([axes.get_legend() for axes in row])
        pixels += _tallest([text for text in row[0].get_xticklabels() if text.get_rotation()])
    panels = min(2.7, 0.62 * width) if len(rows) == 1 else min(2.0, 0.55 * width) * len(rows)
    height = panels + pixels / figure.dpi + _LINE * (len(heading.splitlines()) + 1)
    if notes:
        height += (strip := _write_notes(figure, notes, width))
        for legend in figure.legends:  # once moved, the layout leaves it no room by itself
            legend.set_bbox_to_anchor((0, strip / height, 1, 1))
        bottom = (strip + _tallest(figure.legends) / figure.dpi + 0.04) / height
        engine: Any = figure.get_layout_engine()
        engine.set(rect=(0, bottom, 1, 1 - bottom))
    figure.set_size_inches(width, height)


def _write_notes(figure: Figure, notes: Sequence[str], width: float) -> float:
    """In small type along the bottom. Returns the inches that they take."""
    figure.set_figwidth(width)
    look: dict[str, Any] = {"size": "x-small", "color": "0.3", "va": "bottom", "wrap": True}
    text = figure.text(
        0.05, 0.04, plot_text("\n".join(notes)), transform=figure.dpi_scale_trans, **look
    )
    return _tallest([text]) / figure.dpi + 0.08


def _tallest(artists: Sequence[Artist | None]) -> float:
    return max((artist.get_window_extent().height for artist in artists if artist), default=0)
