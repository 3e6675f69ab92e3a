"""What to make of an experiment whose config does not say."""

from collections.abc import Sequence

import pandas as pd

from noidle_lab.analysis.statistics import endings, measures
from noidle_lab.config.outputs import PARAMETERS, FigureSpec, TableSpec
from noidle_lab.planning.tasks import RunStatus

_MOST_COMPARED = 30  # algorithms; the pairs grow with the square
_COMPARISON = "comparison"


def is_about_quality(runs: pd.DataFrame) -> bool:
    """Whether a heuristic used up its time, missed the best found, or has a value to meet."""
    heuristic = endings.is_heuristic(runs) & endings.has_schedule(runs)
    missed = runs["objective"].astype(float) > runs["best_found"]
    at_issue = endings.used_budget(runs) | missed | runs["best_known"].notna()
    return bool((heuristic & at_issue).any())


def figures_for(runs: pd.DataFrame) -> list[FigureSpec]:
    """Time against the first parameter that varies, or a cactus plot; and quality, if at issue."""
    varying = [x for x in PARAMETERS if runs[x].nunique() > 1 and runs[x].notna().all()]
    time = FigureSpec(file="seconds", x=varying[0]) if varying else None
    figures = [time or FigureSpec(file="seconds", kind="cactus")]
    if not is_about_quality(runs):
        return figures
    gap = measures.natural_gap(runs)
    if runs["size"].nunique() > 1:
        quality = [FigureSpec(file=gap, x="size", y=gap)]
    else:
        quality = [FigureSpec(file=gap, kind="profile", y=gap)]
    if runs["trace"].str.contains(" ").any():
        quality.append(FigureSpec(file="convergence", kind="convergence"))
    return quality + figures


def tables_for(runs: pd.DataFrame, named: Sequence[TableSpec]) -> list[TableSpec]:
    """The config's tables, and those on quality that it has none of."""
    tables = list(named)
    if not is_about_quality(runs):
        return tables
    if not tables:
        gap = measures.natural_gap(runs)
        tables.append(TableSpec(file=gap, x="size", y=gap))
    taken = any(spec.kind == _COMPARISON or spec.file.casefold() == _COMPARISON for spec in tables)
    if not taken and _can_be_compared(runs):
        tables.append(TableSpec(file=_COMPARISON, kind="comparison"))
    return tables


def _can_be_compared(runs: pd.DataFrame) -> bool:
    """The test takes only the instances that all the algorithms fit, so those must be most."""
    algorithms = runs["algorithm"].nunique()
    fitting = runs[runs["status"] != RunStatus.SKIPPED].groupby("digest")["algorithm"].nunique()
    common = int((fitting == algorithms).sum())
    return 1 < algorithms <= _MOST_COMPARED and 2 * common > runs["digest"].nunique()
