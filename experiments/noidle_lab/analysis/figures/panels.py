"""Share out a figure's lines among panels, so that none is crowded."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import pandas as pd

from noidle.for_runner import Variant
from noidle_lab.analysis.figures.styles import MOST_LINES
from noidle_lab.analysis.notation import plot_name, plot_value
from noidle_lab.analysis.statistics.selection import distinct


@dataclass(frozen=True)
class Panel:
    """`lines` are values of the figure's `by` column; `conditions` choose its runs."""

    title: str
    lines: Sequence[Any]
    conditions: dict[str, list[Any]]


def arrange(
    table: pd.DataFrame, by: str, split_by: str | None, variants: Mapping[str, Variant]
) -> list[Panel]:
    """Algorithms are never pooled: if the lines are not algorithms, the panels are."""
    algorithms = list(table["algorithm"].unique())
    if by == "algorithm":
        panels = _algorithm_panels(algorithms, variants)
    else:
        panels = [
            Panel(plot_name(algorithm), lines, {"algorithm": [algorithm]})
            for algorithm, lines in product(algorithms, _chunks(distinct(table[by])))
        ]
    if split_by is None:
        return panels
    return [
        Panel(
            f"{panel.title}, {plot_value(split_by, value)}".removeprefix(", "),
            panel.lines,
            panel.conditions | {split_by: [value]},
        )
        for panel, value in product(panels, distinct(table[split_by]))
    ]


def _algorithm_panels(algorithms: list[str], variants: Mapping[str, Variant]) -> list[Panel]:
    if len(algorithms) > MOST_LINES:
        for by_bound in (False, True):
            panels = _by_block_length({name: variants.get(name) for name in algorithms}, by_bound)
            if panels and all(len(panel.lines) <= MOST_LINES for panel in panels):
                return panels
    return [Panel("", lines, {}) for lines in _chunks(algorithms)]


def _by_block_length(variants: Mapping[str, Variant | None], by_bound: bool) -> list[Panel]:
    """A panel per β, or per bound and β. What has no rules is repeated, as a reference."""
    kinds = {
        (variant.bound if by_bound else "", variant.max_block)
        for variant in variants.values()
        if variant and variant.max_block
    }
    panels = []
    for bound, block in sorted(kinds):
        lines = [
            name
            for name, variant in variants.items()
            if not variant or (bound in ("", variant.bound) and variant.max_block in (0, block))
        ]
        title = (f"bound ${bound}$, " if bound else "blocks up to ") + rf"$\beta = {block}$"
        panels.append(Panel(title, lines, {}))
    shows_all = {name for panel in panels for name in panel.lines} == set(variants)
    return panels if shows_all else []


def _chunks(lines: Sequence[Hashable]) -> list[Sequence[Hashable]]:
    count = -(-len(lines) // MOST_LINES)
    return [lines[len(lines) * i // count : len(lines) * (i + 1) // count] for i in range(count)]
