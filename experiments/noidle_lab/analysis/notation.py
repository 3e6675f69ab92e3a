"""Names and numbers for each medium. The thesis's variants are typeset; other names stay text."""

import math
import re
import textwrap
import unicodedata

from markupsafe import Markup, escape

from noidle.for_runner import Variant

_LATEX = (
    {character: "\\" + character for character in "#$%&_{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",  # at the start of a row, these two would be read as options of the rule above
        "*": "{*}",
        "≥": r"$\geq$",
        "–": "--",
        "×": r"$\times$",
        "−": "$-$",
        '"': "''",
    }
    | {
        letter: "$\\"
        + unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
        + "$"
        for letter in "αβγδεζηθικλμνξπρστυφχψω"
    }
)
_LABEL_WIDTH = 30  # characters in a line of a figure's key
_SMALLEST_P = 0.0001


def plot_text(text: str) -> str:
    return text.replace("$", r"\$")


def latex_text(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", text)


def plot_name(algorithm: str) -> str:
    return _formula(algorithm) or plot_text(textwrap.fill(algorithm, _LABEL_WIDTH))


def latex_name(algorithm: str) -> str:
    return _formula(algorithm) or latex_text(algorithm)


def html_name(algorithm: str) -> Markup:
    if variant := Variant.parse(algorithm):
        scripts = Markup('<i>A</i><span class="scripts"><sup>{}</sup><sub>{}</sub></span>')
        return scripts.format(variant.bound, variant.name[1:] or "\N{NO-BREAK SPACE}")
    return escape(algorithm)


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


def _formula(algorithm: str) -> str | None:
    if (variant := Variant.parse(algorithm)) is None:
        return None
    rules = f"_{{{variant.name[1:]}}}" if variant.max_block else ""
    return f"$A^{{{variant.bound}}}{rules}$"
