"""How a line looks. Colour is never the only cue: markers and dashes differ too."""

from collections.abc import Iterable
from typing import Any

from matplotlib import colormaps
from matplotlib.colors import to_rgb

from noidle.for_runner import BOUNDS, METHODS, Variant

Style = dict[str, Any]  # arguments of Axes.plot

# Okabe and Ito's colours, which the colour-blind can tell apart.
_BOUND_COLOURS = {"B": "#E69F00", "I": "#0072B2", "L": "#009E73"}
_BOUND_FILLS = {"B": "none", "I": "full", "L": "left"}
_OTHER_COLOURS = ("#000000", "#CC79A7", "#D55E00", "#56B4E9", "#777777")
_MARKERS = "os^DvphP"
_OTHER_MARKERS = "sdo<>P*"
_DASHES = ("solid", (0, (4, 1.5)), (0, (5, 1.5, 1, 1.5)), (0, (1, 1.2)))
_FIRST_METHODS = ("mip", "subsets", "levels")  # often shown together, so they get the best colours


def algorithm_styles(algorithms: Iterable[str]) -> dict[str, Style]:
    """A built-in algorithm has one style everywhere; a user's has one within an experiment."""
    others = dict.fromkeys((*_FIRST_METHODS, *METHODS))
    styles = {}
    for name in algorithms:
        if variant := Variant.parse(name):
            styles[name] = _variant_style(variant)
        else:
            others.setdefault(name)
    return styles | {name: _other_style(index) for index, name in enumerate(others)}


def ordered_styles(values: Iterable[Any]) -> dict[Any, Style]:
    """For a line per value of a parameter: the larger, the darker."""
    ordered = sorted(values)
    return {
        value: {
            "color": colormaps["viridis"](0.8 * (1 - index / max(len(ordered) - 1, 1))),
            "marker": _MARKERS[index % len(_MARKERS)],
        }
        for index, value in enumerate(ordered)
    }


def _variant_style(variant: Variant) -> Style:
    reach = variant.max_block + variant.max_gap
    lightness = 0.25 - 0.125 * min(reach, 7)  # the further the rules reach, the darker
    towards = 1.0 if lightness > 0 else 0.0
    colour = to_rgb(_BOUND_COLOURS[variant.bound])
    return {
        "color": tuple(part + abs(lightness) * (towards - part) for part in colour),
        "marker": _MARKERS[reach % len(_MARKERS)],
        "fillstyle": _BOUND_FILLS[variant.bound],
        "linestyle": _DASHES[(variant.max_gap + BOUNDS.index(variant.bound) + 1) % len(_DASHES)],
    }


def _other_style(index: int) -> Style:
    return {
        "color": _OTHER_COLOURS[index % len(_OTHER_COLOURS)],
        "marker": _OTHER_MARKERS[index % len(_OTHER_MARKERS)],
        "linestyle": _DASHES[(2 - index) % len(_DASHES)],
    }
