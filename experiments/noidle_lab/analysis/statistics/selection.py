"""Make the table of runs ready for analysis, and choose the part that a figure or table shows."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from noidle.for_runner import Variant
from noidle_lab.analysis.statistics import endings
from noidle_lab.analysis.statistics.parameters import with_parameters_set_apart
from noidle_lab.config.columns import COLUMNS
from noidle_lab.config.outputs import PARAMETERS, Exhibit
from noidle_lab.planning.tasks import RunStatus
from noidle_lab.storage.runs_table import best_found, quality, runs_from_rows

# Each algorithm runs once per trial. Trials with one `digest` are on one and the same instance.
TRIAL = ["instance", "seed"]
_OF_THE_TRIAL = [*TRIAL, "digest", *PARAMETERS, "repeat", "best_known", "no_idle"]


def prepared(runs: pd.DataFrame) -> pd.DataFrame:
    """With a row for each absent run, and each instance's `size` and `best_found`.

    `judged` is the objective that a row is judged by. A run that had no schedule at its limit is
    no better than any answer, so it gets the worst one on its instance: leaving it out would
    reward giving up on hard instances.
    """
    runs = with_parameters_set_apart(_with_absent_runs(runs.reset_index(drop=True)))
    sizes = list(zip(runs["n"], runs["m"], strict=True))
    names = {size: "{} × {}".format(*size) for size in sorted(set(sizes))}
    worst = np.fmax(
        quality(runs).groupby(runs["digest"]).transform("max"), runs["late_objective"].astype(float)
    )
    return runs.assign(
        best_found=best_found(runs),
        judged=quality(runs).mask(endings.empty_handed(runs), worst),
        size=pd.Categorical([names[size] for size in sizes], list(names.values()), ordered=True),
    )


def matching(runs: pd.DataFrame, conditions: Mapping[str, Sequence[object]]) -> pd.DataFrame:
    for column, values in conditions.items():
        runs = runs[runs[column].isin(values)]
    return runs


def shown_in(exhibit: Exhibit, runs: pd.DataFrame) -> pd.DataFrame:
    """The runs that a figure or table asks for, with the algorithms in the order it names them."""
    runs = matching(runs, exhibit.where.conditions())
    if not exhibit.algorithms:
        return runs
    return pd.concat(runs[runs["algorithm"] == name] for name in dict.fromkeys(exhibit.algorithms))


def with_quoted_marked(runs: pd.DataFrame) -> pd.DataFrame:
    """With published values named as such, for a reader."""
    names = runs["algorithm"]
    return runs.assign(algorithm=names.mask(endings.is_quoted(runs), names + " (quoted)"))


def distinct(column: "pd.Series[Any]") -> list[Any]:
    """Its values in rising order; sizes by n and then m."""
    return column.dropna().drop_duplicates().sort_values().tolist()


def variants_in(runs: pd.DataFrame) -> dict[str, Variant]:
    """The algorithms that are variants of the thesis, by their name or by their method."""
    methods = runs["method"][runs["method"] != ""].groupby(runs["algorithm"]).first()
    names = runs["algorithm"].unique()
    found = {name: Variant.parse(name) or Variant.parse(methods.get(name, "")) for name in names}
    return {name: variant for name, variant in found.items() if variant}


def _with_absent_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """An interrupted experiment lacks rows, and a mean over the rest must say so.

    Published values may lack instances too. They have a row per instance, not per trial.
    """
    runs = runs[~(endings.is_quoted(runs) & runs.duplicated(["digest", "algorithm"]))]
    quoted = endings.is_quoted(runs)
    of_algorithms = ["algorithm", "entry", *(name for name in runs.columns if name not in COLUMNS)]
    parts = [runs]
    for own, places, keys, status in (
        (runs[~quoted], runs[~quoted], TRIAL, RunStatus.SKIPPED),
        (runs[quoted], runs, ["digest"], RunStatus.QUOTED),
    ):
        planned = (
            places[_OF_THE_TRIAL]
            .drop_duplicates(keys)
            .merge(own[of_algorithms].drop_duplicates("algorithm"), how="cross")
        )
        index = [*keys, "algorithm"]
        absent = planned[~planned.set_index(index).index.isin(own.set_index(index).index)]
        if len(absent):
            blank = runs_from_rows([{"status": str(status), "message": "not run"}])
            parts.append(
                absent.merge(blank.drop(columns=absent.columns, errors="ignore"), how="cross")
            )
    return pd.concat(parts, ignore_index=True)
