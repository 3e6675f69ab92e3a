"""Write all that is made from an experiment's runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from noidle_lab.analysis import defaults
from noidle_lab.analysis.figures.drawing import make_picture
from noidle_lab.analysis.report import findings
from noidle_lab.analysis.report.latex import as_latex
from noidle_lab.analysis.report.page import Contents, report_page
from noidle_lab.analysis.report.summary import summarise
from noidle_lab.analysis.report.table import Table
from noidle_lab.analysis.report.tables import table_of_means, table_of_tests
from noidle_lab.analysis.statistics.claims import judge
from noidle_lab.analysis.statistics.comparison import compare_quality
from noidle_lab.analysis.statistics.measures import natural_gap
from noidle_lab.analysis.statistics.selection import prepared, shown_in
from noidle_lab.config.claims import ClaimSpec
from noidle_lab.config.outputs import FigureSpec, TableSpec
from noidle_lab.storage.writing import write_whole

_REPORT_FILE = "report.html"


@dataclass(frozen=True)
class Outputs:
    """`verdict_lines` are for the terminal: on claims, tests, and beaten best known values."""

    paths: list[Path]
    summary: Table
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
    runs = prepared(runs)
    made_tables, tested = _tables(defaults.tables_for(runs, tables), runs)
    overall = natural_gap(runs) if defaults.is_about_quality(runs) else "seconds"
    ranking = [] if claims else [findings.ranking(runs, overall)]
    contents = Contents(
        summary=summarise(runs),
        pictures=[make_picture(spec, runs) for spec in figures or defaults.figures_for(runs)],
        tables=made_tables,
        claims=[judge(claim, runs) for claim in claims],
        findings=list(filter(None, ranking + tested)),
    )
    files: dict[str, str | bytes] = {}
    for picture in contents.pictures:
        files |= {f"{picture.file}.png": picture.png, f"{picture.file}.pdf": picture.pdf}
    for file, table in made_tables.items():
        files |= {f"{file}.md": table.markdown(), f"{file}.tex": as_latex(table)}
    files[_REPORT_FILE] = report_page(runs, contents, provenance)
    for name, content in files.items():
        write_whole(folder / name, content)
    verdicts = [line for claim in contents.claims for line in claim.lines()]
    return Outputs(
        paths=[folder / name for name in files],
        summary=contents.summary,
        verdict_lines=verdicts + tested + findings.record_lines(runs),
    )


def _tables(specs: Sequence[TableSpec], runs: pd.DataFrame) -> tuple[dict[str, Table], list[str]]:
    """By file, and what those that are comparisons found."""
    tables, sentences = {}, []
    for spec in specs:
        if spec.kind == "means":
            tables[spec.file] = table_of_means(spec, runs)
            continue
        shown = shown_in(spec, runs)
        comparison = compare_quality(shown, spec.y or natural_gap(shown))
        tables[spec.file] = table_of_tests(comparison)
        sentences += findings.tested(comparison, spec.file)
    return tables, sentences
