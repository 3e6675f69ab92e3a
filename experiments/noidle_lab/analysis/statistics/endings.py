"""Whether a run finished. At the time limit a heuristic is done; an exact method is cut short."""

import pandas as pd

from noidle_lab.planning.tasks import FINISHED, RunStatus
from noidle_lab.storage.runs_table import has_schedule

STOPPED = (RunStatus.TIME_LIMIT, RunStatus.MEMORY_LIMIT)


def used_budget(runs: pd.DataFrame) -> "pd.Series[bool]":
    """Whether the run is a heuristic's that had a schedule when its time was up."""
    return runs["status"].isin([RunStatus.TIME_LIMIT]) & has_schedule(runs) & runs["heuristic"]


def empty_handed(runs: pd.DataFrame) -> "pd.Series[bool]":
    """Whether the run reached a limit before it had any schedule."""
    return runs["status"].isin(STOPPED) & runs["objective"].isna()


def is_quoted(runs: pd.DataFrame) -> "pd.Series[bool]":
    """Whether the row is no run, but stands for a published value, or for the lack of one."""
    return runs["status"].isin([RunStatus.QUOTED])


def found_at(runs: pd.DataFrame) -> "pd.Series[float]":
    """When the run had its final schedule: as its trace says, or else when it ended."""
    last = runs["trace"].str.extract(r"(\S+):(\d+)$").astype(float)
    return last[0].where(last[1] == runs["objective"].astype(float), runs["seconds"])


def finished(runs: pd.DataFrame) -> "pd.Series[bool]":
    """Whether the run did what it set out to do."""
    return runs["status"].isin(FINISHED) | used_budget(runs)
