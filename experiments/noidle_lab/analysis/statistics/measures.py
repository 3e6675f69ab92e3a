"""The measures of a run's effort and quality, and their means when some runs did not finish."""

from collections.abc import Sequence
from typing import get_args

import numpy as np
import pandas as pd
from scipy.special import factorial

from noidle_lab.analysis.statistics import endings
from noidle_lab.analysis.statistics.parameters import parameter_columns
from noidle_lab.analysis.statistics.selection import TRIAL
from noidle_lab.config.outputs import PARAMETERS, TIMES, Gap, Quality
from noidle_lab.planning.tasks import RunStatus
from noidle_lab.storage.runs_table import quality

LABELS = {
    "seconds": "time (s)",
    "search_seconds": "search time (s)",
    "cpu_seconds": "CPU time (s)",
    "nodes": "searched nodes",
    "node_percent": "searched nodes (% of n!)",
    "generated": "generated nodes",
    "peak_active": "largest active list",
    "lp_solves": "LPs solved",
    "objective": "total completion time",
    "excess": "excess over the best found (%)",
    "deviation": "deviation from the best known (%)",
    "pruned_by_bound": "pruned by bound",
    "pruned_by_rule": "pruned by rule",
    "pruned_by_infeasibility": "pruned as infeasible",
}
_TICK = 1e-9  # stands for a time of exactly 0, which has no logarithm


def is_effort(measure: str) -> bool:
    """Whether a run that was stopped would have gone on to measure more."""
    return measure not in get_args(Quality)


def label(measure: str, runs: pd.DataFrame) -> str:
    """The measure's name and unit. That of a deviation says what these runs deviate from."""
    known = runs["best_known"].notna()
    if measure != "deviation" or known.all():
        return LABELS[measure]
    return f"deviation from the best {'known or found' if known.any() else 'found'} (%)"


def name_of(measure: str) -> str:
    """Its label without the unit."""
    return LABELS[measure].partition(" (")[0]


def name_of_mean(measure: str) -> str:
    unshifted = {"deviation": "arithmetic mean"} | dict.fromkeys(TIMES, "geometric mean")
    return unshifted.get(measure, "shifted geometric mean")


def best_of(runs: pd.DataFrame, measure: str) -> "pd.Series[float]":
    """What a gap is measured from."""
    if measure == "excess":
        return runs["best_found"]
    return runs["best_known"].astype(float).fillna(runs["best_found"])


def gap(objectives: np.ndarray, best: np.ndarray) -> np.ndarray:
    return np.asarray(100 * (objectives - best) / np.maximum(best, 1))


def observe(runs: pd.DataFrame, measure: str) -> pd.DataFrame:
    """A row per run, with its `value` (NaN if it has none to trust) and the mean's `shift`.

    A `finished` run's value is final, and a `stopped` one's is a lower bound. The quality of a
    schedule is final however its run ended. Published values have no effort, and so no row here.
    """
    runs = runs.assign(quoted_only=endings.is_quoted(runs))
    if is_effort(measure):
        runs = runs[~runs["quoted_only"]]
    finished = endings.finished(runs) if is_effort(measure) else quality(runs).notna()
    stopped = runs["status"].isin(endings.STOPPED) & ~finished
    about = [*TRIAL, "digest", *PARAMETERS, "size", "repeat", "algorithm", "quoted_only"]
    return runs[[*about, *parameter_columns(runs)]].assign(
        finished=finished,
        stopped=stopped,
        skipped=runs["status"].isin([RunStatus.SKIPPED, RunStatus.QUOTED]) & ~finished,
        shift=_shift(runs, measure),
        value=_values(runs, measure).where(finished | stopped),
    )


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
    """Values as multiples of the reference's in the same trial, where that finished."""
    done = reference[reference["finished"]]
    done = done.assign(unit=done["value"] + done["shift"])
    unit = done.groupby(TRIAL)["unit"].first().reindex(seen.set_index(TRIAL).index)
    # A published value belongs to an instance, whatever the seed.
    unseeded = seen["quoted_only"].to_numpy() | done["quoted_only"].any()
    unit = unit.mask(unseeded, seen["digest"].map(done.groupby("digest")["unit"].mean()).to_numpy())
    return seen.assign(value=(seen["value"] + seen["shift"]) / unit.to_numpy(float), shift=0.0)


def measurable(seen: pd.DataFrame) -> pd.DataFrame:
    """Without the runs that have no such measure, such as the node percentage of a MIP."""
    lacking = seen["finished"] & seen["value"].isna()
    without_any = set(seen["algorithm"][lacking]) - set(seen["algorithm"][seen["value"].notna()])
    return seen[~(lacking | seen["algorithm"].isin(without_any))]


def means(
    seen: pd.DataFrame, keys: Sequence[str], measure: str, *, arithmetic: bool = False
) -> pd.DataFrame:
    """A row per group: the `mean` that suits the measure, the quartiles, and counts of its runs.

    A stopped run enters with what it had reached, so the mean is then a lower bound.
    `missing` runs have no value and are left out. Groups that were skipped whole have no row.
    """
    valued, arithmetic = seen["value"].notna(), arithmetic or measure == "deviation"
    groups = seen.assign(
        term=seen["value"] if arithmetic else np.log(seen["value"] + seen["shift"]),
        shift=np.log(seen["shift"].where(valued & (seen["shift"] > 0))),
        stopped=seen["stopped"] & valued,
        missing=~valued,
    ).groupby(list(keys), sort=False, observed=True)
    table = (
        groups[["finished", "stopped", "skipped", "missing", "quoted_only"]]
        .sum()
        .assign(runs=groups.size())
    )
    mean = groups["term"].mean()
    if not arithmetic:
        mean = mean.apply(np.exp) - groups["shift"].mean().apply(np.exp).fillna(0)
    table["mean"] = mean.clip(groups["value"].min(), groups["value"].max())  # against rounding
    table["low"], table["high"] = (groups["value"].quantile(share) for share in (0.25, 0.75))
    return table[table["skipped"] < table["runs"]].reset_index()


def _values(runs: pd.DataFrame, measure: str) -> "pd.Series[float]":
    if measure in get_args(Gap):
        objectives, best = runs["judged"], best_of(runs, measure)
        return pd.Series(gap(objectives.to_numpy(), best.to_numpy()), runs.index)
    if measure in TIMES:  # a run that had to be killed may have no time of its own
        limit = runs["time_limit"].where(runs["status"].isin([RunStatus.TIME_LIMIT]))
        return runs[measure].fillna(limit.where(runs["seconds"].isna())).replace(0.0, _TICK)
    return runs["judged" if measure == "objective" else measure].astype(float)


def _shift(runs: pd.DataFrame, measure: str) -> "float | pd.Series[float]":
    """Counts can be 0, so they are shifted by one. Times never are: it would move their ratios."""
    if measure == "node_percent":
        return pd.Series(100 / factorial(runs["n"].to_numpy(float).clip(max=170)), runs.index)
    return 0.0 if measure in TIMES else 1.0
