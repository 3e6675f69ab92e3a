"""Choose the figures, tables and measures that a config leaves open."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from noidle_lab.analysis.statistics import endings
from noidle_lab.analysis.statistics.parameters import axis_key, varying_parameters
from noidle_lab.config.outputs import PARAMETERS, FigureSpec, TableSpec
from noidle_lab.planning.tasks import RunStatus
from noidle_lab.storage.runs_table import has_schedule

_MOST_COMPARED = 30  # algorithms; the pairs grow with the square
_COMPARISON = "comparison"
_DEVIATION: dict[str, Any] = {"file": "deviation", "y": "deviation", "all_instances": True}


def is_about_quality(runs: pd.DataFrame) -> bool:
    """Whether a heuristic used up its time or missed the best found, or values are to be met."""
    missed = runs["objective"].astype(float) > runs["best_found"]
    has_target = has_schedule(runs) & (missed | runs["best_known"].notna())
    at_issue = runs["heuristic"] & (has_target | runs["status"].isin([RunStatus.TIME_LIMIT]))
    return bool((at_issue | endings.is_quoted(runs)).any())


def measure_for(spec: FigureSpec | TableSpec, runs: pd.DataFrame) -> str:
    """The spec's `y`, or else the measure that suits its kind and these runs."""
    if spec.y:
        return spec.y
    if spec.kind == "profile":  # heuristics that run for a given time differ only in quality
        return "deviation" if endings.used_budget(runs).any() else "seconds"
    if spec.kind in ("box", "heatmap") or (spec.x and "x" in spec.parameter_axes()):
        return "deviation" if is_about_quality(runs) else "seconds"
    if isinstance(spec, FigureSpec):
        return spec.measure
    return {"instances": "objective", _COMPARISON: "deviation"}.get(spec.kind, "seconds")


def figures_for(runs: pd.DataFrame) -> list[FigureSpec]:
    """Time against the first parameter that varies, or a cactus plot; and quality, if at issue."""
    varying = [x for x in PARAMETERS if runs[x].nunique() > 1 and runs[x].notna().all()]
    time = FigureSpec(file="seconds", x=varying[0]) if varying else None
    figures = [time or FigureSpec(file="seconds", kind="cactus")]
    if not is_about_quality(runs):
        return figures
    if runs["size"].nunique() > 1:
        quality = [FigureSpec(x="size", **_DEVIATION)]
    else:
        quality = [FigureSpec(kind="profile", **_DEVIATION)]
    grids = (varying_parameters(members) for _, members in runs.groupby("entry", sort=False))
    if tuned := next(filter(None, grids), None):
        axes: dict[str, Any] = dict(zip(("x", "by"), map(axis_key, tuned), strict=False))
        quality.append(FigureSpec(file="tuning", **axes))
    if runs["trace"].str.contains(" ").any():
        quality.append(FigureSpec(file="convergence", kind="convergence"))
    return quality + figures


def tables_for(runs: pd.DataFrame, named: Sequence[TableSpec]) -> list[TableSpec]:
    """The config's tables, and those on quality that it has none of."""
    tables = list(named)
    if not is_about_quality(runs):
        return tables
    if not tables:
        tables.append(TableSpec(x="size", **_DEVIATION))
    taken = any(spec.kind == _COMPARISON or spec.file.casefold() == _COMPARISON for spec in tables)
    if not taken and _can_be_compared(runs):
        tables.append(TableSpec(file=_COMPARISON, kind="comparison"))
    return tables


def _can_be_compared(runs: pd.DataFrame) -> bool:
    """The test takes only the instances that all the algorithms fit, so those must be most."""
    algorithms, ran = runs["algorithm"].nunique(), runs[~endings.is_quoted(runs)]
    fitting = ran[ran["status"] != RunStatus.SKIPPED].groupby("digest")["algorithm"].nunique()
    common = int((fitting == ran["algorithm"].nunique()).sum())
    return 1 < algorithms <= _MOST_COMPARED and 2 * common > runs["digest"].nunique()
