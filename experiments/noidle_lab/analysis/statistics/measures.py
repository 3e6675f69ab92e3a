"""What a run measured, and the means of it that allow for runs that did not finish."""

from collections.abc import Mapping, Sequence
from typing import get_args

import numpy as np
import pandas as pd
from scipy.special import factorial

from noidle_lab.config.outputs import PARAMETERS, Exhibit, Quality
from noidle_lab.planning.tasks import FINISHED, RunStatus

STOPPED = (RunStatus.TIME_LIMIT, RunStatus.MEMORY_LIMIT)
LABELS = {
    "seconds": "time (s)",
    "nodes": "searched nodes",
    "node_percent": "searched nodes (% of n!)",
    "generated": "generated nodes",
    "peak_active": "largest active list",
    "lp_solves": "LPs solved",
    "objective": "total completion time",
    "excess": "excess over the best (%)",
    "pruned_by_bound": "pruned by bound",
    "pruned_by_rule": "pruned by rule",
    "pruned_by_infeasibility": "pruned as infeasible",
}
_SHIFT_OF_SECONDS = 0.001


def is_effort(measure: str) -> bool:
    """Whether a run that was stopped would have gone on to measure more."""
    return measure not in get_args(Quality)


def with_best_objective(runs: pd.DataFrame) -> pd.DataFrame:
    """Adds the least objective that a trusted run found on each instance. Do it before choosing."""
    trusted = runs["objective"].astype(float).where(runs["status"].isin([*FINISHED, *STOPPED]))
    return runs.assign(best_objective=trusted.groupby(runs["instance"]).transform("min"))


def matching(runs: pd.DataFrame, conditions: Mapping[str, Sequence[object]]) -> pd.DataFrame:
    for column, values in conditions.items():
        runs = runs[runs[column].isin(values)]
    return runs


def shown_in(exhibit: Exhibit, runs: pd.DataFrame) -> pd.DataFrame:
    """The runs that a figure or table asks for, with the algorithms in the order it names them."""
    runs = matching(with_best_objective(runs), exhibit.where.conditions())
    if not exhibit.algorithms:
        return runs
    return pd.concat(runs[runs["algorithm"] == name] for name in dict.fromkeys(exhibit.algorithms))


def observe(runs: pd.DataFrame, measure: str) -> pd.DataFrame:
    """A row per run, with its `value` (NaN if it has none to trust) and the mean's `shift`."""
    seen = runs[["instance", *PARAMETERS, "repeat", "algorithm"]].assign(
        finished=runs["status"].isin(FINISHED),
        stopped=runs["status"].isin(STOPPED),
        skipped=runs["status"].isin([RunStatus.SKIPPED]),
        shift=_shift(runs, measure),
    )
    return seen.assign(value=_values(runs, measure).where(seen["finished"] | seen["stopped"]))


def observe_by_depth(runs: pd.DataFrame, measure: str) -> pd.DataFrame:
    """As `observe`, with a row per run and depth."""
    column = "nodes_by_depth" if measure == "nodes" else measure
    counts = runs[column].str.split().explode().dropna().astype(float)
    seen = observe(runs, "nodes")
    depths = seen.loc[counts.index].assign(
        value=counts.to_numpy(), depth=counts.groupby(level=0).cumcount().to_numpy()
    )
    depths["value"] = depths["value"].where(depths["finished"] | depths["stopped"])
    countless = seen[~seen["finished"] & (runs[column] == "")].assign(depth=0, value=np.nan)
    return pd.concat([depths, countless], ignore_index=True)


def relative_to(seen: pd.DataFrame, reference: pd.DataFrame) -> pd.DataFrame:
    """Values as multiples of the reference's on the same instance, where that finished."""
    finished = reference[reference["finished"]].set_index("instance")
    unit = seen["instance"].map(finished["value"] + finished["shift"]).astype(float)
    return seen.assign(value=(seen["value"] + seen["shift"]) / unit, shift=0.0)


def measurable(seen: pd.DataFrame) -> pd.DataFrame:
    """Without the runs that have no such measure, such as the node percentage of a MIP."""
    lacking = seen["finished"] & seen["value"].isna()
    without_any = set(seen["algorithm"][lacking]) - set(seen["algorithm"][seen["value"].notna()])
    return seen[~(lacking | seen["algorithm"].isin(without_any))]


def means(seen: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """A row per group: the shifted geometric `mean`, the quartiles, and counts of its runs.

    A stopped run enters with what it had reached, so an effort's mean is then a lower bound.
    `missing` runs have no value and are left out. Groups that were skipped whole have no row.
    """
    valued = seen["value"].notna()
    groups = seen.assign(
        logarithm=np.log(seen["value"] + seen["shift"]),
        shift=np.log(seen["shift"].where(valued & (seen["shift"] > 0))),
        stopped=seen["stopped"] & valued,
        missing=~valued,
    ).groupby(list(keys), sort=False)
    table = groups[["finished", "stopped", "skipped", "missing"]].sum().assign(runs=groups.size())
    mean = np.exp(groups["logarithm"].mean()) - np.exp(groups["shift"].mean()).fillna(0)
    table["mean"] = mean.clip(groups["value"].min(), groups["value"].max())  # against rounding
    table["low"], table["high"] = (groups["value"].quantile(share) for share in (0.25, 0.75))
    return table[table["skipped"] < table["runs"]].reset_index()


def _values(runs: pd.DataFrame, measure: str) -> "pd.Series[float]":
    if measure == "excess":
        best = runs["best_objective"]
        return 100 * (runs["objective"].astype(float) - best) / best.clip(lower=1)
    if measure == "seconds":  # a run that had to be killed may have no time of its own
        limit = runs["time_limit"].where(runs["status"].isin([RunStatus.TIME_LIMIT]))
        return runs["seconds"].fillna(limit)
    return runs[measure].astype(float)


def _shift(runs: pd.DataFrame, measure: str) -> "float | pd.Series[float]":
    if measure == "node_percent":  # one node
        return pd.Series(100 / factorial(runs["n"].to_numpy(float).clip(max=170)), runs.index)
    return _SHIFT_OF_SECONDS if measure == "seconds" else 1.0
