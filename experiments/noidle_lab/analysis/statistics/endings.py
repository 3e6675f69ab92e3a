"""How a run ended. At the time limit a heuristic is done, but an exact method is cut short."""

import pandas as pd

from noidle.for_runner import METHODS, Variant
from noidle_lab.planning.tasks import FINISHED, RunStatus

STOPPED = (RunStatus.TIME_LIMIT, RunStatus.MEMORY_LIMIT)


def has_schedule(runs: pd.DataFrame) -> "pd.Series[bool]":
    """Whether the run's objective is there and can be trusted, however it ended."""
    return runs["status"].isin([*FINISHED, *STOPPED]) & runs["objective"].notna()


def is_heuristic(runs: pd.DataFrame) -> "pd.Series[bool]":
    """Whether the run sought no proof: `heuristic`, or a user's function that gave no bound."""
    exact = [name for name in runs["method"].unique() if name in METHODS or Variant.parse(name)]
    bounded = runs["lower_bound"].astype(float) > 0
    return runs["method"].isin(["heuristic"]) | ~(runs["method"].isin(exact) | bounded)


def used_budget(runs: pd.DataFrame) -> "pd.Series[bool]":
    """Whether the run is a heuristic's that had a schedule when its time was up."""
    return runs["status"].isin([RunStatus.TIME_LIMIT]) & has_schedule(runs) & is_heuristic(runs)


def found_at(runs: pd.DataFrame) -> "pd.Series[float]":
    """When the run had its final schedule: as its trace says, or else when it ended."""
    last = runs["trace"].str.extract(r"(\S+):(\d+)$").astype(float)
    return last[0].where(last[1] == runs["objective"].astype(float), runs["seconds"])


def finished(runs: pd.DataFrame) -> "pd.Series[bool]":
    """Whether the run did what it set out to do."""
    return runs["status"].isin(FINISHED) | used_budget(runs)
