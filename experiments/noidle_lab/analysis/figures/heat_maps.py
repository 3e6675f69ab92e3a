"""Draw heat maps: an algorithm's mean for each pair of values of two parameters."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm, Normalize
from matplotlib.patches import Rectangle

from noidle_lab.analysis.caveats import withheld
from noidle_lab.analysis.figures import scales
from noidle_lab.analysis.figures.layout import Drawing, panel_grid
from noidle_lab.analysis.notation import axis_label, mean_cell, plot_name, plot_text, plot_value
from noidle_lab.analysis.statistics import measures
from noidle_lab.analysis.statistics.parameters import value_text
from noidle_lab.analysis.statistics.selection import distinct
from noidle_lab.config.outputs import GAPS, FigureSpec

_MOST_ROWS_WITH_TEXT = 12
_INCHES_FOR_TEXT = 0.3
_BEST: dict[str, Any] = {"fill": False, "edgecolor": "#D55E00", "linewidth": 1.8, "clip_on": False}


def heat_map(spec: FigureSpec, runs: pd.DataFrame, _experiment: list[str]) -> Drawing | None:
    """A panel for each algorithm, all on one scale of colours."""
    x, y, measure = spec.abscissa, spec.by, spec.measure
    keys = ["algorithm", *filter(None, [spec.panels])]
    seen = measures.measurable(measures.observe(runs, measure))
    means = measures.means(seen, [*keys, x, y], measure)
    if (values := means["mean"].dropna()).empty:
        return None
    across, up = distinct(means[x]), distinct(means[y])
    panels = means.groupby(keys, sort=False, observed=True)
    drawing = panel_grid(len(panels), spec.width, axis_label(x), axis_label(y), most_across=2)
    linear = spec.y_scale == "auto" and measure in GAPS
    is_log = scales.is_log(values, spec.y_scale) and values.min() > 0 and not linear
    norm = (LogNorm if is_log else Normalize)(values.min(), values.max())
    has_room = len(up) <= _MOST_ROWS_WITH_TEXT and drawing.panel_width - 1 > _INCHES_FOR_TEXT * len(
        across
    )
    for axes, (key, cells) in zip(drawing.panels, panels, strict=False):
        grid = np.full((len(up), len(across)), np.nan)
        complete = cells["finished"] == cells["runs"]
        best = np.nan if withheld(runs, measure) else cells["mean"][complete].min()
        for cell, is_complete in zip(cells.to_dict("records"), complete, strict=True):
            column, row = across.index(cell[x]), up.index(cell[y])
            grid[row, column] = cell["mean"]
            if is_complete and cell["mean"] == best:
                frame = Rectangle((column - 0.5, row - 0.5), 1, 1, zorder=3, **_BEST)
                drawing.key["the best in its panel"] = axes.add_patch(frame)
            text = (
                mean_cell(cell, measure).replace(" (", "\n(")
                if has_room
                else ""
                if is_complete
                else "×"
            )
            colour = "white" if norm(np.fmax(cell["mean"], values.min())) > 0.55 else "black"
            axes.text(column, row, text, ha="center", va="center", color=colour, size="small")
        mesh = axes.pcolormesh(
            range(len(across)), range(len(up)), grid, norm=norm, cmap="cividis_r"
        )
        scales.name_ticks(axes, [plot_text(value_text(v)) for v in across], drawing.panel_width)
        axes.set_yticks(range(len(up)), [plot_text(value_text(value)) for value in up])
        axes.grid(False)
        title = [
            plot_name(str(key[0])),
            *([plot_value(spec.panels, key[1])] if spec.panels else []),
        ]
        axes.set_title(", ".join(title))
    drawing.figure.colorbar(mesh, ax=drawing.panels, label=measures.label(measure, runs))
    drawing.caption = f"Each cell is the {measures.name_of_mean(measure)} of its runs."
    if (means["finished"] < means["runs"]).any():
        drawing.caption += " Brackets count the runs with a final value; × stands for brackets."
    return drawing
