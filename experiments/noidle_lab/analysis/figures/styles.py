"""Choose how each line or box looks. Colour is never the only cue: markers and dashes differ."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

from matplotlib import colormaps
from matplotlib.colors import to_rgba

Style = dict[str, Any]  # arguments of Axes.plot

# Grey, then Okabe and Ito's colours, which the colour-blind can tell apart. The markers are hollow
# and the lines dashed, so that where several coincide each still shows.
_STYLES: list[Style] = [
    {"color": colour, "marker": marker, "markersize": size, "linestyle": dash, "fillstyle": "none"}
    for colour, marker, size, dash in (
        ("#444444", "o", 7.5, "solid"),
        ("#D55E00", "s", 4.2, (0, (4, 1.5))),
        ("#0072B2", "^", 5.0, (0, (5, 1.5, 1, 1.5))),
        ("#009E73", "D", 3.8, (0, (2, 2))),
        ("#CC79A7", "v", 5.0, (0, (7, 3))),
        ("#E69F00", "p", 5.5, (0, (3, 1, 1, 1, 1, 1))),
        ("#56B4E9", "*", 6.5, (0, (2, 4))),
    )
]
MOST_LINES = len(_STYLES)


def algorithm_styles(lines: Sequence[str], experiment: Sequence[str]) -> dict[Any, Style]:
    """A style for each line of a panel: the same in all figures, if there are enough for that.

    Otherwise styles go by the place in the panel, so that they follow what the panel compares.
    """
    is_few = len(experiment) <= MOST_LINES and set(lines) <= set(experiment)
    return dict(zip(experiment if is_few else lines, cycle(_STYLES), strict=False))


def fill_styles(boxes: Sequence[str], experiment: Sequence[str]) -> dict[Any, Style]:
    """For boxes, in the colours of the lines. Their order tells them apart as well."""
    return {
        name: {"edgecolor": style["color"], "facecolor": to_rgba(style["color"], 0.35)}
        for name, style in algorithm_styles(boxes, experiment).items()
    }


def ordered_styles(ordered: Sequence[Any]) -> dict[Any, Style]:
    """For a line per value of a parameter: the later, the darker."""
    return {
        value: {
            "color": colormaps["viridis"](0.8 * (1 - index / max(len(ordered) - 1, 1))),
            "marker": _STYLES[index % MOST_LINES]["marker"],
        }
        for index, value in enumerate(ordered)
    }
