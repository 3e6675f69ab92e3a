"""Write all that is made from an experiment's runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from noidle_lab.analysis.figures.drawing import make_picture
from noidle_lab.analysis.report.page import report_page
from noidle_lab.analysis.report.summary import summarise
from noidle_lab.analysis.report.tables import Table, make_table
from noidle_lab.analysis.statistics.claims import judge
from noidle_lab.config.outputs import ClaimSpec, FigureSpec, TableSpec
from noidle_lab.storage.writing import write_whole

_REPORT_FILE = "report.html"


@dataclass(frozen=True)
class Outputs:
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
    pictures = [make_picture(spec, runs) for spec in figures or [_default_figure(runs)]]
    made_tables = {spec.file: make_table(spec, runs) for spec in tables}
    judged = [judge(claim, runs) for claim in claims]
    files: dict[str, str | bytes] = {}
    for picture in pictures:
        files |= {f"{picture.file}.png": picture.png, f"{picture.file}.pdf": picture.pdf}
    for file, table in made_tables.items():
        files |= {f"{file}.md": table.markdown(), f"{file}.tex": table.latex()}
    summary = summarise(runs)
    files[_REPORT_FILE] = report_page(runs, summary, pictures, made_tables, judged, provenance)
    for name, content in files.items():
        write_whole(folder / name, content)
    return Outputs(
        paths=[folder / name for name in files],
        summary=summary,
        verdict_lines=[line for claim in judged for line in claim.lines()],
    )


def _default_figure(runs: pd.DataFrame) -> FigureSpec:
    """Time against the first parameter that varies, or a cactus plot if none does."""
    for parameter in ("n", "m", "a"):
        if runs[parameter].nunique() > 1 and runs[parameter].notna().all():
            return FigureSpec(file="seconds", x=parameter)
    return FigureSpec(file="seconds", kind="cactus")
