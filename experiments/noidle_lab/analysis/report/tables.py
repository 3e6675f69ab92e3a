"""Make the tables that a config asks for: of means, by instance, or of tests between algorithms."""

from dataclasses import replace
from typing import Any

import pandas as pd

from noidle_lab.analysis.caveats import withheld
from noidle_lab.analysis.notation import mean_cell, number, p_value, percent
from noidle_lab.analysis.problem import problem_sentence
from noidle_lab.analysis.report.table import TextTable
from noidle_lab.analysis.statistics import measures
from noidle_lab.analysis.statistics.comparison import Comparison, compare_quality
from noidle_lab.analysis.statistics.parameters import value_name
from noidle_lab.analysis.statistics.selection import distinct
from noidle_lab.analysis.view import view_of
from noidle_lab.config.outputs import GAPS, INSTANCE_AXES, TableSpec

_OVERALL = "mean"
_MOST_ALGORITHMS_ACROSS = 8


def make_table(spec: TableSpec, runs: pd.DataFrame) -> tuple[TextTable, Comparison | None]:
    """The table with its notes, and the tests behind it if it is a comparison."""
    view = view_of(spec, runs)
    measure, comparison = str(view.spec.y), None
    if spec.kind == "comparison":
        comparison = compare_quality(view.runs, measure)
        table = _table_of_tests(comparison)
    elif spec.kind == "instances":
        table = _table_by_instance(view.runs, measure)
    else:
        table = _table_of_means(view.runs, measure, view.spec.x or "n")
    return replace(table, notes=[*problem_of(view.runs), *view.notes]), comparison


def problem_of(runs: pd.DataFrame) -> list[str]:
    """The sentence that says which problem these runs solve, unless they do not tell."""
    flags = runs.drop_duplicates("digest")["no_idle"]
    return [problem_sentence(flags)] if len(flags) and flags.notna().all() else []


def _table_of_means(runs: pd.DataFrame, measure: str, x: str) -> TextTable:
    """By size, or of deviations, it has the best in bold, and an overall mean, as in papers."""
    as_in_papers = x == "size" or measure == "deviation"
    seen = measures.measurable(measures.observe(runs, measure)).dropna(subset=x)
    means = measures.means(seen, ["algorithm", x], measure)
    headings = [value_name(x, value) for value in distinct(means[x])]
    rows = [row | {"group": value_name(x, row[x])} for row in means.to_dict("records")]
    totals = _totals(seen) if as_in_papers and rows and x in INSTANCE_AXES else {}
    for heading, part in totals.items():
        headings.append(heading)
        rows += (
            measures.means(part, ["algorithm"], measure).assign(group=heading).to_dict("records")
        )
    cells = {(row["algorithm"], row["group"]): mean_cell(row, measure) for row in rows}
    algorithms = [name for name in seen["algorithm"].unique() if name in set(means["algorithm"])]
    compares = as_in_papers and len(algorithms) > 1 and not withheld(runs, measure)
    bold = _best(rows, measure) if compares else []
    mean = measures.name_of_mean(measure).capitalize()
    table = TextTable(
        caption=f"{mean}s of {measures.label(measure, runs)}."
        + _key_to_marks(rows, measure, "The best of each group" if bold else "")
        + "".join(
            f" The “{each}” is over the instances that all cover." for each in list(totals)[:-1]
        ),
        headings=headings,
        rows={name: [cells.get((name, group), "–") for group in headings] for name in algorithms},
        bold=bold,
    )
    if x == "size" and rows and len(algorithms) <= max(len(headings), _MOST_ALGORITHMS_ACROSS):
        return table.transposed("n × m", ends_in_total=True)
    return table


def _totals(seen: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """The runs of the overall mean, and of one more where published values cover only a part."""
    uncovered = seen["digest"][seen["quoted_only"] & ~seen["finished"]]
    common = seen[~seen["digest"].isin(uncovered)]
    if uncovered.empty or common.empty:
        return {_OVERALL: seen}
    return {f"{_OVERALL} of {common['digest'].nunique():,}": common, _OVERALL: seen}


def _table_by_instance(runs: pd.DataFrame, measure: str) -> TextTable:
    """The best, mean and worst of each algorithm's runs; one column if it has one run."""
    seen = measures.measurable(measures.observe(runs, measure))
    instances = runs.drop_duplicates("digest").set_index("digest")
    grouped = seen.groupby(["algorithm", "digest"], sort=False)["value"]
    means = measures.means(seen, ["algorithm", "digest"], measure, arithmetic=True).join(
        grouped.agg(best="min", worst="max"), on=["algorithm", "digest"]
    )
    written = percent if measure in GAPS else number
    columns: dict[str, dict[Any, str]] = {}
    if not measures.is_effort(measure) and instances["best_known"].notna().any():
        columns["best known"] = instances["best_known"].astype(float).map(number).to_dict()
    groups: dict[str, str] = {}
    rows = []
    for name, own in means.groupby("algorithm", sort=False):
        parts = ["best", "mean", "worst"] if own["runs"].max() > 1 else [""]
        headings = [f"{name} {part}".strip() for part in parts]
        groups |= dict.fromkeys(headings if parts[1:] else [], str(name))
        is_whole = (own["mean"].dropna() % 1 == 0).all() and not parts[1:]
        mean_as = "{:,.1f}".format if measure == "objective" and not is_whole else written
        for row in own.to_dict("records"):
            # Of runs that gave no value, one may be the best, and any is the worst.
            best = written(row["best"]) if row["finished"] else "–"
            worst = written(row["worst"]) if row["finished"] == row["runs"] else "–"
            mean = mean_cell(row, measure, written=mean_as)
            for heading, text in zip(
                headings, [best, mean, worst] if parts[1:] else [mean], strict=True
            ):
                columns.setdefault(heading, {})[row["digest"]] = text
            instance = instances["instance"][row["digest"]]
            rows.append(row | {"algorithm": headings[len(parts) // 2], "group": instance})
    compares = means["algorithm"].nunique() > 1 and not withheld(runs, measure)
    bold = [(instance, heading) for heading, instance in _best(rows)] if compares else []
    caption = f"The {measures.label(measure, runs)} on each instance"
    caption += ": the best, arithmetic mean and worst of the runs." if groups else "."
    return TextTable(
        caption=caption + _key_to_marks(rows, measure, "Each row's best mean" if bold else ""),
        headings=list(columns),
        rows={
            name: [cells.get(digest, "–") for cells in columns.values()]
            for digest, name in instances["instance"].items()
        },
        corner="instance",
        bold=bold,
        groups=groups,
    )


def _table_of_tests(comparison: Comparison) -> TextTable:
    caption = (
        f"{comparison.method} The counts are of instances, and the lead is the mean in percentage "
        f"points, both for the algorithm named first. {comparison.warning}"
    )
    return TextTable(
        caption=caption.strip(),
        headings=[
            "better",
            "tied",
            "worse",
            "lead",
            "p" if len(comparison.pairs) < 2 else "p (Holm)",
        ],
        rows={
            pair.finding: [
                *(f"{count:,}" for count in (pair.wins, pair.ties, pair.losses)),
                percent(pair.lead),
                p_value(pair.p),
            ]
            for pair in comparison.pairs
        },
        corner="finding",
    )


def _best(rows: list[dict[Any, Any]], measure: str = "") -> list[tuple[str, str]]:
    """A mean that lacks runs is never the best. Given a measure, those that print alike tie."""
    complete = [row for row in rows if row["finished"] == row["runs"]]
    shown = [mean_cell(row, measure) if measure else round(row["mean"], 9) for row in complete]
    worst_first = sorted(zip(complete, shown, strict=True), key=lambda each: -each[0]["mean"])
    least = {row["group"]: text for row, text in worst_first}
    return [
        (row["algorithm"], row["group"])
        for row, text in zip(complete, shown, strict=True)
        if text == least[row["group"]]
    ]


def _key_to_marks(rows: list[dict[Any, Any]], measure: str, in_bold: str) -> str:
    incomplete = any(row["finished"] < row["runs"] for row in rows)
    text = ""
    if in_bold:
        text += f" {in_bold} is in bold{', among those that are complete' if incomplete else ''}."
    if incomplete:
        counts = "finished" if measures.is_effort(measure) else "gave a schedule"
        text += f" Brackets count the runs that {counts}, where not all did."
        if any(row["quoted_only"] and row["missing"] for row in rows):
            text += " For published values they count instances."
    if any(row["missing"] for row in rows):
        text += " A mean leaves out what failed or is missing, and then compares with no other."
    if any(row["stopped"] for row in rows) and measures.is_effort(measure):
        text += " With ≥, runs that hit a limit enter at the effort that they had reached."
    return text
