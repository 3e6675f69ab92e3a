"""Turn the table of runs into an experiment's figures, tables and report, and write them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from noidle.for_runner import write_atomically
from noidle_lab.analysis import defaults
from noidle_lab.analysis.caveats import caveats
from noidle_lab.analysis.figures.drawing import make_picture
from noidle_lab.analysis.figures.fonts import note_on_missing
from noidle_lab.analysis.report import findings
from noidle_lab.analysis.report.latex import as_latex
from noidle_lab.analysis.report.page import Contents, report_page
from noidle_lab.analysis.report.summary import summarise
from noidle_lab.analysis.report.table import TextTable
from noidle_lab.analysis.report.tables import make_table, problem_of
from noidle_lab.analysis.statistics.claims import judge
from noidle_lab.analysis.statistics.selection import prepared
from noidle_lab.config.claims import ClaimSpec
from noidle_lab.config.outputs import FigureSpec, TableSpec

_REPORT_FILE = "report.html"


@dataclass(frozen=True)
class Outputs:
    """The files that were written, and what the terminal shows.

    `verdict_lines` follow the summary: the problem, the verdicts of claims and tests, beaten best
    known values, and the caveats.
    """

    paths: list[Path]
    summary: TextTable
    verdict_lines: list[str]


def write_outputs(
    folder: Path,
    runs: pd.DataFrame,
    *,
    figures: Sequence[FigureSpec],
    tables: Sequence[TableSpec],
    claims: Sequence[ClaimSpec],
    provenance: Mapping[str, Any],
) -> Outputs:
    """Write into `folder`. Without `figures` or `tables`, those that suit the runs are made."""
    runs = prepared(_with_problem(runs, provenance))
    made_tables, tested = {}, []
    for spec in defaults.tables_for(runs, tables):
        made_tables[spec.file], comparison = make_table(spec, runs)
        tested += findings.tested(comparison, spec.file) if comparison else []
    overall = "deviation" if defaults.is_about_quality(runs) else "seconds"
    ranking = [] if claims else [findings.ranking(runs, overall)]
    contents = Contents(
        summary=summarise(runs),
        pictures=[make_picture(spec, runs) for spec in figures or defaults.figures_for(runs)],
        tables=made_tables,
        claims=[judge(claim, runs) for claim in claims],
        findings=list(filter(None, ranking + tested)),
        caveats=caveats(runs),
    )
    files: dict[str, str | bytes] = {}
    for picture in contents.pictures:
        files |= {f"{picture.file}.png": picture.png, f"{picture.file}.pdf": picture.pdf}
    for file, table in made_tables.items():
        files |= {f"{file}.md": table.markdown(), f"{file}.tex": as_latex(table)}
    files[_REPORT_FILE] = report_page(runs, contents, provenance)
    for name, content in files.items():
        write_atomically(folder / name, content)
    verdicts = [line for claim in contents.claims for line in claim.lines()]
    return Outputs(
        paths=[folder / name for name in files],
        summary=contents.summary,
        verdict_lines=[
            *problem_of(runs),
            *verdicts,
            *tested,
            *findings.record_lines(runs),
            *(f"Caveat: {text}" for text in contents.caveats),
            *note_on_missing("".join(picture.missing for picture in contents.pictures)),
        ],
    )


def _with_problem(runs: pd.DataFrame, provenance: Mapping[str, Any]) -> pd.DataFrame:
    """Tables before format 3 lack `no_idle`; their config tells it, if all its sources agree."""
    sources = provenance.get("config", {}).get("instances", [])
    flags = {source.get("no_idle", True) for source in sources}
    return runs.fillna({"no_idle": flags.pop()}) if len(flags) == 1 else runs
