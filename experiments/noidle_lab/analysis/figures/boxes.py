"""Draw box plots: how the runs of each algorithm spread, overall or in each group along `x`."""

import pandas as pd
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from noidle_lab.analysis.figures import scales
from noidle_lab.analysis.figures.layout import Drawing, panel_grid
from noidle_lab.analysis.figures.styles import Style, fill_styles
from noidle_lab.analysis.notation import axis_label, plot_name, plot_text, plot_value
from noidle_lab.analysis.statistics import measures
from noidle_lab.analysis.statistics.parameters import value_text
from noidle_lab.analysis.statistics.selection import distinct
from noidle_lab.config.outputs import GAPS, FigureSpec

_MEAN: Style = {
    "marker": "D",
    "markersize": 3,
    "markerfacecolor": "white",
    "markeredgecolor": "0.1",
}


def box_plot(spec: FigureSpec, runs: pd.DataFrame, experiment: list[str]) -> Drawing | None:
    seen = measures.measurable(measures.observe(runs, spec.measure))
    seen = seen.dropna(subset=list(filter(None, [spec.x, spec.panels])))
    if seen["value"].isna().all():
        return None
    counts = seen.groupby("algorithm", sort=False)["finished"].agg(["sum", "size"])
    names = {
        name: plot_name(name) + (f" ({done:,}/{of:,})" if done < of else "")
        for name, done, of in counts.itertuples()
    }
    groups = distinct(seen[spec.x]) if spec.x else list(names)
    parts = distinct(seen[spec.panels]) if spec.panels else [None]
    label = measures.label(spec.measure, runs)
    drawing = panel_grid(len(parts), spec.width, axis_label(spec.x) if spec.x else "", label)
    styles, step = fill_styles(list(names), experiment), 0.8 / len(names) if spec.x else 0.7
    for axes, part in zip(drawing.panels, parts, strict=False):
        shown = seen[seen[spec.panels] == part] if spec.panels else seen
        boxes = shown.dropna(subset="value").groupby(
            ["algorithm", spec.x or "algorithm"], observed=True
        )
        for (name, group), box in boxes:
            aside = (list(names).index(name) - (len(names) - 1) / 2) * step if spec.x else 0
            axes.boxplot(
                box["value"].to_numpy(),
                positions=[groups.index(group) + aside],
                widths=0.8 * step,
                manage_ticks=False,
                patch_artist=True,
                showmeans=True,
                boxprops=styles[name],
                medianprops={"color": "0.1"},
                whiskerprops={"linewidth": 0.7},
                capprops={"linewidth": 0.7},
                flierprops={
                    "marker": ".",
                    "markersize": 3,
                    "markeredgecolor": styles[name]["edgecolor"],
                },
                meanprops=_MEAN,
            )
        ticks = [plot_text(value_text(group)) if spec.x else names[group] for group in groups]
        scales.name_ticks(axes, ticks, drawing.panel_width)
        axes.set_xlim(-0.6, len(groups) - 0.4)
        axes.grid(False, axis="x")
        axes.set_title(plot_value(spec.panels, part) if spec.panels else "")
    values = seen["value"].dropna()
    scales.scale_measure(drawing.panels[0].yaxis, values, spec.y_scale, is_gap=spec.measure in GAPS)
    drawing.key |= {text: Patch(**styles[name]) for name, text in names.items() if spec.x}
    drawing.key["arithmetic mean"] = Line2D([], [], linestyle="none", **_MEAN)
    drawing.caption = (
        "A box holds the middle half of the runs, with their median. Whiskers reach the farthest "
        "run within 1.5 times the box's height, and dots are the runs beyond."
    )
    if (counts["sum"] < counts["size"]).any():
        drawing.caption += " Brackets count the runs that have a final value, where not all do."
    return drawing
