"""How a line looks. Colour is never the only cue: markers and dashes differ too."""

from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib import colormaps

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
    return dict(zip(experiment if len(experiment) <= MOST_LINES else lines, _STYLES, strict=False))


def ordered_styles(values: Iterable[Any]) -> dict[Any, Style]:
    """For a line per value of a parameter: the larger, the darker."""
    ordered = sorted(values)
    return {
        value: {
            "color": colormaps["viridis"](0.8 * (1 - index / max(len(ordered) - 1, 1))),
            "marker": _STYLES[index % MOST_LINES]["marker"],
        }
        for index, value in enumerate(ordered)
    }
