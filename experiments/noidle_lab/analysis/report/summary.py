"""An experiment at a glance: a row per algorithm."""

import pandas as pd
import rich.box
import rich.table
from rich.text import Text

from noidle_lab.analysis.notation import number
from noidle_lab.analysis.report.tables import Table, mean_cell
from noidle_lab.analysis.statistics import measures
from noidle_lab.planning.tasks import RunStatus


def summarise(runs: pd.DataFrame) -> Table:
    names = runs["algorithm"].unique()
    counts = runs.groupby(["algorithm", "status"]).size()
    statuses = [status for status in RunStatus if status in counts.index.unique("status")]
    columns = {"runs": runs["algorithm"].value_counts().map("{:,}".format).to_dict()}
    for status in statuses:
        columns[status.replace("_", " ")] = {
            name: f"{counts.get((name, status), 0):,}" for name in names
        }
    runs = measures.with_best_objective(runs)
    for heading, measure in (("nodes", "nodes"), ("seconds", "seconds"), ("excess %", "excess")):
        seen = measures.measurable(measures.observe(runs, measure))
        if (seen["value"] > 0).any():
            means = measures.means(seen, ["algorithm"]).to_dict("records")
            columns[heading] = {row["algorithm"]: mean_cell(row, measure) for row in means}
    columns["total s"] = runs.groupby("algorithm")["seconds"].sum().map(number).to_dict()
    return Table(
        caption="Shifted geometric means, without failed runs; ≥ where a run hit a limit.",
        headings=list(columns),
        rows={name: [cells.get(name, "–") for cells in columns.values()] for name in names},
    )


def for_terminal(summary: Table) -> rich.table.Table:
    table = rich.table.Table(
        caption=summary.caption, caption_justify="left", box=rich.box.SIMPLE_HEAD
    )
    table.add_column("algorithm", overflow="fold")
    for heading in summary.headings:
        table.add_column(heading, justify="right", overflow="fold")
    for name, cells in summary.rows.items():
        table.add_row(Text(name), *cells)
    return table
