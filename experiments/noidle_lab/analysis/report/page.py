"""Write `report.html`: one page with all the results of an experiment, which needs no network."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import jinja2
import pandas as pd
import yaml

from noidle_lab.analysis.figures.drawing import Picture
from noidle_lab.analysis.notation import html_name, number
from noidle_lab.analysis.report import findings
from noidle_lab.analysis.report.table import TextTable
from noidle_lab.analysis.statistics import endings
from noidle_lab.analysis.statistics.claims import JudgedClaim
from noidle_lab.planning.tasks import RunStatus
from noidle_lab.wording import counted

_MOST_LISTED = 100
_WORST_FIRST = (
    RunStatus.WRONG,
    RunStatus.ERROR,
    RunStatus.MEMORY_LIMIT,
    RunStatus.TIME_LIMIT,
    RunStatus.SKIPPED,
)


@dataclass(frozen=True, kw_only=True)
class Contents:
    """`findings` are sentences for the top of the page, after the verdicts on the claims."""

    summary: TextTable
    pictures: Sequence[Picture]
    tables: Mapping[str, TextTable]
    claims: Sequence[JudgedClaim]
    findings: Sequence[str]
    caveats: Sequence[str]


def report_page(runs: pd.DataFrame, contents: Contents, provenance: Mapping[str, Any]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, ""),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "algorithm": html_name,
        "number": lambda value: "–" if pd.isna(value) else number(value),
        "counted": counted,
        "grouped": "{:,}".format,
        "base64": lambda content: base64.b64encode(content).decode(),
    }
    runs = runs[~endings.is_quoted(runs)]
    unfinished = runs[~endings.finished(runs)].sort_values(
        "status", key=lambda statuses: statuses.map(_WORST_FIRST.index), kind="stable"
    )
    config = provenance.get("config", {})
    return environment.get_template("report.html.jinja").render(
        provenance=provenance,
        config=yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None),
        **vars(contents),
        studied=findings.studied(runs),
        endings=findings.how_runs_ended(runs),
        records=findings.records(runs),
        most_listed=_MOST_LISTED,
        unfinished=unfinished["status"].value_counts(sort=False).to_dict(),
        listed=unfinished.head(_MOST_LISTED).to_dict("records"),
    )
