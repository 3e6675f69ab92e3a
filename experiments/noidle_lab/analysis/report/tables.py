"""A table of means, with a row per algorithm, as Markdown and as LaTeX."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from noidle_lab.analysis.notation import latex_name, latex_text, markdown_text, number
from noidle_lab.analysis.statistics import measures
from noidle_lab.config.outputs import TableSpec


@dataclass(frozen=True)
class Table:
    """`rows` holds each algorithm's cells, under `headings`. All of it is plain text."""

    caption: str
    headings: list[str]
    rows: dict[str, list[str]]

    def markdown(self) -> str:
        body = [[name, *cells] for name, cells in self.rows.items()]
        heading, *lines = (
            "| " + " | ".join(map(markdown_text, cells)) + " |"
            for cells in [["algorithm", *self.headings], *body]
        )
        rule = "| --- |" + " ---: |" * len(self.headings)
        return "\n".join([heading, rule, *lines, "", markdown_text(self.caption), ""])

    def latex(self) -> str:
        def row(first: str, cells: list[str]) -> str:
            return " & ".join([first, *map(latex_text, cells)]) + r" \\"

        lines = [
            f"% {self.caption}",
            r"% Needs \usepackage{booktabs}.",
            rf"\begin{{tabular}}{{l{'r' * len(self.headings)}}}",
            r"\toprule",
            row("algorithm", self.headings),
            r"\midrule",
            *(row(latex_name(name), cells) for name, cells in self.rows.items()),
            r"\bottomrule",
            r"\end{tabular}",
        ]
        return "\n".join(lines) + "\n"


def make_table(spec: TableSpec, runs: pd.DataFrame) -> Table:
    spec = spec.model_copy(update={"x": spec.x or "n", "y": spec.y or "seconds"})
    seen = measures.measurable(measures.observe(measures.shown_in(spec, runs), spec.y))
    means = measures.means(seen, ["algorithm", spec.x])
    values = sorted(means[spec.x].unique())
    cells = {
        (row["algorithm"], row[spec.x]): mean_cell(row, spec.y) + _count_if_incomplete(row)
        for row in means.to_dict("records")
    }
    return Table(
        caption=(
            f"Shifted geometric means of {measures.LABELS[spec.y]}. Brackets count the finished "
            "runs where some hit a limit or failed; failed runs are left out of the mean."
        ),
        headings=[f"{spec.x} = {value}" for value in values],
        rows={
            name: [cells.get((name, value), "–") for value in values]
            for name in means["algorithm"].unique()
        },
    )


def mean_cell(row: Mapping[Any, Any], measure: str) -> str:
    """A row of `measures.means` as text, with ≥ where the mean is only a lower bound."""
    return ("≥ " if row["stopped"] and measures.is_effort(measure) else "") + number(row["mean"])


def _count_if_incomplete(row: Mapping[Any, Any]) -> str:
    return f" ({row['finished']}/{row['runs']})" if row["finished"] < row["runs"] else ""
