"""Write names and numbers for plots, LaTeX, Markdown and HTML.

The thesis's variants are typeset in its notation. Any other name stays the text that it is.
"""

import math
import re
import textwrap
from collections.abc import Callable, Mapping
from typing import Any

from markupsafe import Markup, escape

from noidle.for_runner import Variant
from noidle_lab.analysis.latex_text import latex_text
from noidle_lab.analysis.statistics.parameters import axis_name, value_name

_AXES = {
    "n": "number of jobs $n$",
    "m": "number of machines $m$",
    "a": "time $a$ on machine 1",
    "size": "jobs × machines",
    "depth": "depth (jobs placed)",
}
_LABEL_WIDTH = 30  # characters in a line of a figure's key
_SMALLEST_P = 0.0001


def plot_text(text: str) -> str:
    return text.replace("$", r"\$")


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", text)


def plot_name(algorithm: str) -> str:
    variant, rest = _split(algorithm)
    return _formula(variant) + plot_text(textwrap.fill(rest, _LABEL_WIDTH))


def axis_label(column: str) -> str:
    return _AXES.get(column) or plot_text(axis_name(column))


def plot_value(column: str, value: Any) -> str:
    """A value of an axis, as the name of a line or a panel."""
    if column == "size":
        return rf"$n \times m$ = {value}"
    return f"${column} = {value}$" if column in _AXES else plot_text(value_name(column, value))


def latex_name(algorithm: str) -> str:
    variant, rest = _split(algorithm)
    return _formula(variant) + latex_text(rest)


def html_name(algorithm: str) -> Markup:
    variant, rest = _split(algorithm)
    if variant is None:
        return escape(rest)
    scripts = Markup('<i>A</i><span class="scripts"><sup>{}</sup><sub>{}</sub></span>{}')
    return scripts.format(variant.bound, variant.name[1:] or "\N{NO-BREAK SPACE}", rest)


def number(value: float) -> str:
    """Three significant digits, or all the digits of a larger whole number."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞"
    if abs(value) >= 99.95 or value == int(value):
        return f"{value:,.0f}"
    rounded = f"{value:.2e}"
    exponent = int(rounded.partition("e")[2])
    return f"{value:.{2 - exponent}f}" if exponent >= -6 else rounded


def percent(value: float) -> str:
    """Always three decimals, as papers print a deviation."""
    return "–" if math.isnan(value) else f"{value:z,.3f}"


def mean_cell(
    row: Mapping[Any, Any],
    measure: str,
    *,
    counts: bool = True,
    written: Callable[[float], str] | None = None,
) -> str:
    """A row of `measures.means` as text, with a count where it does not rest on finished runs."""
    written = written or (percent if measure == "deviation" else number)
    text = "–" if math.isnan(row["mean"]) else written(row["mean"])
    if counts and row["finished"] < row["runs"]:
        text += f" ({row['finished']}/{row['runs']})"
    return ("≥ " if row["stopped"] else "") + text


def ratio_text(ratio: float, low: float, high: float) -> list[str]:
    """Three significant digits, or as many as it takes to tell a narrow interval's ends apart."""
    if not 0 < high - low < 0.02 * ratio or not 0.5 < ratio < 2:
        return [number(value) for value in (ratio, low, high)]
    decimals = min(1 - math.floor(math.log10(high - low)), 6)
    return [f"{value:.{decimals}f}" for value in (ratio, low, high)]


def interval_text(ratio: float, low: float, high: float) -> str:
    return "{} [{}, {}]".format(*ratio_text(ratio, low, high))


def p_value(p: float, name: str = "") -> str:
    if p < _SMALLEST_P:
        return f"{name} < {_SMALLEST_P}".lstrip()
    return f"{name} = {p:.4f}" if name else f"{p:.4f}"


def _split(algorithm: str) -> tuple[Variant | None, str]:
    """The variant that a name such as `L22 (HiGHS)` starts with, and the rest of the name."""
    first, space, rest = algorithm.partition(" ")
    variant = Variant.parse(first)
    # A lone letter before other words may be a word itself, as in "I tried this".
    if variant and (not rest or variant.max_block or not rest[0].isalnum()):
        return variant, space + rest
    return None, algorithm


def _formula(variant: Variant | None) -> str:
    if variant is None:
        return ""
    rules = f"_{{{variant.name[1:]}}}" if variant.max_block else ""
    return f"$A^{{{variant.bound}}}{rules}$"
