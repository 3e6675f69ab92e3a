"""The table of runs made ready for analysis, and the parts of it that a config asks for."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from noidle.for_runner import Variant
from noidle_lab.analysis.statistics.endings import has_schedule
from noidle_lab.config.outputs import PARAMETERS, Exhibit
from noidle_lab.planning.tasks import RunStatus
from noidle_lab.storage.runs_table import runs_from_rows

# Each algorithm runs once per trial. Trials with one `digest` are on one and the same instance.
TRIAL = ["instance", "seed"]
_OF_THE_TRIAL = [*TRIAL, "digest", *PARAMETERS, "repeat", "best_known"]


def prepared(runs: pd.DataFrame) -> pd.DataFrame:
    """With a row for each absent run, each instance's `size`, and the `best_found` on it."""
    runs = _with_absent_runs(runs.reset_index(drop=True))
    objectives = runs["objective"].astype(float).where(has_schedule(runs))
    sizes = list(zip(runs["n"], runs["m"], strict=True))
    names = {size: "{} × {}".format(*size) for size in sorted(set(sizes))}
    return runs.assign(
        best_found=objectives.groupby(runs["digest"]).transform("min"),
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
    """An interrupted experiment lacks rows, and a mean over the rest must say so."""
    trials, algorithms = runs[_OF_THE_TRIAL].drop_duplicates(TRIAL), runs[["algorithm"]]
    planned = trials.merge(algorithms.drop_duplicates(), how="cross")
    keys = [*TRIAL, "algorithm"]
    absent = planned[~planned.set_index(keys).index.isin(runs.set_index(keys).index)]
    if absent.empty:
        return runs
    rows: Any = absent.assign(status=str(RunStatus.SKIPPED), message="not run").to_dict("records")
    return pd.concat([runs, runs_from_rows(rows)], ignore_index=True)
