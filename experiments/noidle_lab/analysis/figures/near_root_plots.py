"""Draw where in the search tree a bound or a rule acts: the kinds `discards` and `savings`."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from noidle_lab.analysis.figures.layout import Drawing, Key, panel_grid
from noidle_lab.analysis.figures.styles import algorithm_styles
from noidle_lab.analysis.notation import axis_label, plot_name
from noidle_lab.analysis.statistics import near_root
from noidle_lab.analysis.statistics.effects import Mean
from noidle_lab.config.outputs import FigureSpec

_MEANS = (
    "On the typical instance, every instance that has such nodes weighs the same. In total, each "
    "weighs as much as its tree has nodes."
)


def near_root_plot(spec: FigureSpec, runs: pd.DataFrame, _experiment: list[str]) -> Drawing | None:
    """At the largest n, since the depths of trees of different heights do not compare."""
    runs = runs[runs["n"] == runs["n"].max()]
    is_baseline = runs["algorithm"] == spec.relative_to
    baseline, shown = runs[is_baseline], runs[~is_baseline]
    against = plot_name(str(spec.relative_to))
    if spec.kind == "discards":
        panels = {}
        for name, of in shown.groupby("algorithm", sort=False):
            part = near_root.acting_part(spec.measure, of, baseline)
            title = f"{plot_name(str(name))} against {against}"
            panels[title] = near_root.discards(of, baseline, part), "kept"
        x_label, y_label = axis_label("depth"), "tested children discarded (%)"
        caption = "Of the children tested at each depth, the share that is discarded"
    else:
        part = near_root.acting_part(spec.measure, shown, baseline)
        shares = near_root.savings(shown, baseline, part)
        panels = {
            f"of the nodes of {against} at that depth and below": (shares, "kept"),
            f"of all nodes of {against}": (shares, "kept_of_all"),
        }
        x_label, y_label = f"the one depth with the {part} on", "nodes saved (%)"
        caption = f"The nodes saved with the {part} on at one depth only"
    if all(shares.empty for shares, _ in panels.values()):
        return None
    n, nodes = runs["n"].max(), near_root.tree_sizes(baseline)["nodes"]
    drawing = panel_grid(len(panels), spec.width, f"{x_label}, $n = {n}$", y_label)
    for axes, (title, (shares, column)) in zip(drawing.panels, panels.items(), strict=False):
        axes.set_title(title)
        drawing.key |= _draw_means(
            axes, shares["depth"], shares[column], shares["digest"].map(nodes)
        )
    lowest = min(0, *(axes.dataLim.ymin for axes in drawing.panels))
    drawing.panels[0].set_ylim(lowest - 3, 103)
    drawing.caption = f"{caption}, against {spec.relative_to}, with {n} jobs. {_MEANS}"
    return drawing


def _draw_means(
    axes: Axes, depth: "pd.Series[int]", kept: "pd.Series[float]", nodes: "pd.Series[float]"
) -> Key:
    key: Key = {}
    styles = algorithm_styles(list(Mean), list(Mean))
    for mean, weights in ((Mean.TYPICAL, nodes**0), (Mean.TOTAL, nodes)):
        share = (weights * kept).groupby(depth).sum() / weights.groupby(depth).sum()
        (key[mean],) = axes.plot(share.index, 100 * (1 - share.to_numpy(float)), **styles[mean])
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return key
