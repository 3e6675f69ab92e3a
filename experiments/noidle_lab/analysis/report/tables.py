"""The tables that a config asks for: of means, or of the tests between algorithms."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from noidle_lab.analysis.notation import number, p_value, percent
from noidle_lab.analysis.report.table import Table
from noidle_lab.analysis.statistics import measures
from noidle_lab.analysis.statistics.comparison import Comparison
from noidle_lab.analysis.statistics.selection import distinct, shown_in
from noidle_lab.config.outputs import TableSpec

_OVERALL = "mean"
_MOST_ALGORITHMS_ACROSS = 8


def table_of_means(spec: TableSpec, runs: pd.DataFrame) -> Table:
    """By size, or of deviations, it has an overall mean and the best in bold, as in papers."""
    x, measure, runs = spec.x or "n", spec.y or "seconds", shown_in(spec, runs)
    as_in_papers = x == "size" or measure == "deviation"
    seen = measures.measurable(measures.observe(runs, measure)).dropna(subset=x)
    names = {value: value if x == "size" else f"{x} = {value}" for value in distinct(seen[x])}
    means = measures.means(seen, ["algorithm", x], measure)
    headings = [names[value] for value in distinct(means[x])]
    rows = [row | {"group": names[row[x]]} for row in means.to_dict("records")]
    if as_in_papers and rows:
        headings.append(_OVERALL)
        overall = measures.means(seen, ["algorithm"], measure)
        rows += overall.assign(group=_OVERALL).to_dict("records")
    cells = {(row["algorithm"], row["group"]): mean_cell(row, measure) for row in rows}
    algorithms = [name for name in seen["algorithm"].unique() if name in set(means["algorithm"])]
    bold = _best(rows, measure) if as_in_papers and len(algorithms) > 1 else []
    table = Table(
        caption=_caption(rows, measure, bool(bold)) + measures.note_on_left_out(runs, measure),
        headings=headings,
        rows={name: [cells.get((name, group), "–") for group in headings] for name in algorithms},
        bold=bold,
    )
    if x == "size" and rows and len(algorithms) <= max(len(headings), _MOST_ALGORITHMS_ACROSS):
        return table.transposed("n × m", ends_in_total=True)
    return table


def table_of_tests(comparison: Comparison) -> Table:
    caption = (
        f"{comparison.method} The counts are of instances, and the lead is the mean in percentage "
        f"points, both for the algorithm named first. {comparison.warning}"
    )
    return Table(
        caption=caption.strip(),
        headings=[
            "better",
            "tied",
            "worse",
            "lead",
            "p" if len(comparison.duels) < 2 else "p (Holm)",
        ],
        rows={
            duel.finding: [
                *(f"{count:,}" for count in (duel.wins, duel.ties, duel.losses)),
                percent(duel.lead),
                p_value(duel.p),
            ]
            for duel in comparison.duels
        },
        corner="finding",
    )


def mean_cell(row: Mapping[Any, Any], measure: str, *, counts: bool = True) -> str:
    """A row of `measures.means` as text, with a count where it does not rest on finished runs."""
    text = percent(row["mean"]) if measure == "deviation" else number(row["mean"])
    count = (
        f" ({row['finished']}/{row['runs']})" if counts and row["finished"] < row["runs"] else ""
    )
    return ("≥ " if row["stopped"] else "") + text + count


def _best(rows: list[dict[Any, Any]], measure: str) -> list[tuple[str, str]]:
    """A mean that lacks runs is never the best. Those that print alike are equally good."""
    complete = [row for row in rows if row["finished"] == row["runs"]]
    worst_first = sorted(complete, key=lambda row: -row["mean"])
    least = {row["group"]: mean_cell(row, measure) for row in worst_first}
    return [
        (row["algorithm"], row["group"])
        for row in complete
        if mean_cell(row, measure) == least[row["group"]]
    ]


def _caption(rows: list[dict[Any, Any]], measure: str, has_bold: bool) -> str:
    caption = f"{measures.name_of_mean(measure).capitalize()}s of {measures.LABELS[measure]}."
    incomplete = any(row["finished"] < row["runs"] for row in rows)
    if has_bold:
        caption += " The best of each group is in bold" + (
            ", among those with all their runs." if incomplete else "."
        )
    if incomplete:
        counted = "finished" if measures.is_effort(measure) else "gave a schedule"
        caption += (
            f" Brackets count the runs that {counted}, where not all did. Failed and missing runs "
            "are left out of the mean, so it cannot be compared with the others."
        )
    if any(row["stopped"] for row in rows):
        caption += " With ≥, runs that hit a limit enter at the effort that they had reached."
    return caption
