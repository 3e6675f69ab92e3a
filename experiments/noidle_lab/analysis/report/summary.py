"""Make the summary of an experiment, with a row per algorithm, for the terminal and the report."""

import pandas as pd

from noidle_lab.analysis.notation import mean_cell, number
from noidle_lab.analysis.report.table import TextTable
from noidle_lab.analysis.statistics import endings, measures
from noidle_lab.analysis.statistics.selection import with_quoted_marked
from noidle_lab.planning.tasks import RunStatus
from noidle_lab.storage.runs_table import has_schedule

_UNFINISHED = {
    RunStatus.TIME_LIMIT: "out of time",
    RunStatus.MEMORY_LIMIT: "out of memory",
    RunStatus.ERROR: "error",
    RunStatus.SKIPPED: "skipped",
    RunStatus.WRONG: "wrong",
}


def summarise(runs: pd.DataFrame) -> TextTable:
    runs = with_quoted_marked(runs)
    ran = runs[~endings.is_quoted(runs)]
    unfinished = ran["status"].where(~endings.finished(ran))
    counted = {"runs": ran["status"].notna()}
    if (optimal := ran["status"] == RunStatus.OPTIMAL).sum() < len(ran):
        counted["gave a schedule"] = has_schedule(ran)
    counted["proved optimal"] = optimal
    counted |= {heading: unfinished == status for status, heading in _UNFINISHED.items()}
    columns = {
        heading: chosen.groupby(ran["algorithm"]).sum().map("{:,}".format).to_dict()
        for heading, chosen in counted.items()
        if chosen.any() or heading == "gave a schedule"
    }
    caption = "Geometric means" + " (shifted by 1 for nodes)" * bool(runs["nodes"].gt(0).any())
    for measure in ("nodes", "seconds", "deviation"):
        seen = measures.measurable(measures.observe(runs, measure))
        is_gap = measure == "deviation"
        if (seen["value"].abs() > 0).any() or (is_gap and runs["best_known"].notna().any()):
            columns[measure + " %" * is_gap] = {
                row["algorithm"]: mean_cell(row, measure, counts=is_gap)
                for row in measures.means(seen, ["algorithm"], measure).to_dict("records")
            }
    if "deviation %" in columns:
        caption += f", and the arithmetic mean {measures.label('deviation', runs)}"
    if unfinished.notna().any():
        caption += ", without failed or skipped runs; ≥ where a run was stopped"
    columns["total s"] = ran.groupby("algorithm")["seconds"].sum().map(number).to_dict()
    return TextTable(
        caption=caption + ".",
        headings=list(columns),
        rows={
            name: [cells.get(name, "–") for cells in columns.values()]
            for name in runs["algorithm"].unique()
        },
    )
