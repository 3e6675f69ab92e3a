"""`report.html`: one page that holds everything, and needs no network."""

import base64
from collections.abc import Mapping, Sequence
from importlib import resources
from typing import Any

import jinja2
import pandas as pd
import yaml

from noidle_lab.analysis.figures.drawing import Picture
from noidle_lab.analysis.notation import html_name, number
from noidle_lab.analysis.report.tables import Table
from noidle_lab.analysis.statistics.claims import JudgedClaim
from noidle_lab.planning.tasks import RunStatus

_MOST_LISTED = 100
_WORST_FIRST = (
    RunStatus.WRONG,
    RunStatus.ERROR,
    RunStatus.MEMORY_LIMIT,
    RunStatus.TIME_LIMIT,
    RunStatus.SKIPPED,
)


def report_page(
    runs: pd.DataFrame,
    summary: Table,
    pictures: Sequence[Picture],
    tables: Mapping[str, Table],
    claims: Sequence[JudgedClaim],
    provenance: Mapping[str, Any],
) -> str:
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {
        "algorithm": html_name,
        "number": lambda value: "–" if pd.isna(value) else number(value),
        "grouped": "{:,}".format,
        "base64": lambda content: base64.b64encode(content).decode(),
    }
    template = resources.files(__package__).joinpath("report.html.jinja").read_text("utf-8")
    unfinished = runs[runs["status"].isin(_WORST_FIRST)].sort_values(
        "status", key=lambda statuses: statuses.map(_WORST_FIRST.index), kind="stable"
    )
    config = provenance.get("config", {})
    return environment.from_string(template).render(
        provenance=provenance,
        config=yaml.safe_dump(config, sort_keys=False, allow_unicode=True, default_flow_style=None),
        runs=len(runs),
        instances=runs["instance"].nunique(),
        permutation_only=int(runs["permutation_only"].sum()),
        summary=summary,
        pictures=pictures,
        tables=tables,
        claims=claims,
        unfinished=unfinished["status"].value_counts(sort=False).to_dict(),
        listed=unfinished.head(_MOST_LISTED).to_dict("records"),
    )
