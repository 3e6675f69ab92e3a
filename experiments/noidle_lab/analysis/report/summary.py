"""An experiment at a glance: a row per algorithm."""

import pandas as pd

from noidle_lab.analysis.notation import number
from noidle_lab.analysis.report.table import Table
from noidle_lab.analysis.report.tables import mean_cell
from noidle_lab.analysis.statistics import endings, measures
from noidle_lab.planning.tasks import FINISHED, RunStatus

_USED_BUDGET = "used budget"
_ENDINGS = [*FINISHED, _USED_BUDGET, *(status for status in RunStatus if status not in FINISHED)]


def summarise(runs: pd.DataFrame) -> Table:
    names = runs["algorithm"].unique()
    ending = runs["status"].mask(endings.used_budget(runs), _USED_BUDGET)
    counts = ending.groupby(runs["algorithm"]).value_counts()
    columns = {"runs": runs["algorithm"].value_counts().map("{:,}".format).to_dict()}
    for status in sorted(set(ending), key=_ENDINGS.index):
        columns[status.replace("_", " ")] = {
            name: f"{counts.get((name, status), 0):,}" for name in names
        }
    gap = measures.natural_gap(runs)
    caption = "Geometric means (shifted, except for seconds)"
    if gap == "deviation":
        caption += ", and the arithmetic mean of the deviation"
    for heading, measure in (("nodes", "nodes"), ("seconds", "seconds"), (f"{gap} %", gap)):
        seen = measures.measurable(measures.observe(runs, measure))
        if (seen["value"].abs() > 0).any() or measure == "deviation":
            means = measures.means(seen, ["algorithm"], measure).to_dict("records")
            columns[heading] = {
                row["algorithm"]: mean_cell(row, measure, counts=measure == gap) for row in means
            }
    if not endings.finished(runs).all():
        caption += ", without failed or skipped runs; ≥ where a run was stopped"
    columns["total s"] = runs.groupby("algorithm")["seconds"].sum().map(number).to_dict()
    return Table(
        caption=caption + ".",
        headings=list(columns),
        rows={name: [cells.get(name, "–") for cells in columns.values()] for name in names},
    )
