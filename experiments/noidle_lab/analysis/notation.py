"""Names and numbers for each medium. The thesis's variants are typeset; other names stay text."""

import math
import re

from markupsafe import Markup, escape

from noidle.for_runner import Variant

_LATEX = {character: "\\" + character for character in "#$%&_{}"} | {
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
}


def plot_text(text: str) -> str:
    return text.replace("$", r"\$")


def latex_text(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", text)


def plot_name(algorithm: str) -> str:
    return _formula(algorithm) or plot_text(algorithm)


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
    return f"{value:,.0f}" if abs(value) >= 99.95 or value == int(value) else f"{value:#.3g}"


def _formula(algorithm: str) -> str | None:
    if (variant := Variant.parse(algorithm)) is None:
        return None
    rules = f"_{{{variant.name[1:]}}}" if variant.max_block else ""
    return f"$A^{{{variant.bound}}}{rules}$"
