"""Objectives that depend on the clock or on luck are judged together, not run by run."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd

from noidle_lab.planning.tasks import RunStatus

MARGIN = 0.1  # percent; the clock's drift alone moves a heuristic a little
MARGIN_ON_ANOTHER_CPU = 1.0
FEWEST_RUNS = 3
_TOO_VAGUE = 2.0  # percent; an interval that reaches so far should reassure nobody
_FEWEST_WITHOUT_A_SEED = 5
_CONFIDENCE = 0.99
_SHARE_THAT_SHOWS_A_CLOCK = 0.4
_DEFAULT_LIMIT = 10.0  # seconds that `heuristic` takes where the config sets none
_SIDES = ("_before", "")
_UNPROVED = (RunStatus.FEASIBLE, RunStatus.TIME_LIMIT)


class Grade(StrEnum):
    WORSE = "worse"
    BETTER = "better"
    NO_CLEAR_CHANGE = "no clear change"
    INCONCLUSIVE = "inconclusive: add seeds"


@dataclass(frozen=True)
class QualityChange:
    """The change of the objective in percent: the mean over the runs, and its interval."""

    runs: int
    percent: float
    low: float
    high: float
    margin: float

    @property
    def grade(self) -> Grade:
        if self.low > self.margin:
            return Grade.WORSE
        if self.high < -self.margin:
            return Grade.BETTER
        is_vague = max(self.high, -self.low) > _TOO_VAGUE
        return Grade.INCONCLUSIVE if is_vague else Grade.NO_CLEAR_CHANGE

    def __str__(self) -> str:
        interval = f" [{self.low:+.2f}, {self.high:+.2f}]" if self.runs >= FEWEST_RUNS else ""
        return f"{self.percent:+.2f}%{interval}"


def used_its_limit(pairs: pd.DataFrame, side: str, share: float) -> "pd.Series[bool]":
    """The runs that took at least this share of their time limit, and ended without a proof."""
    status, limit = pairs[f"status{side}"], pairs[f"time_limit{side}"]
    limit = limit.mask(limit.isna() & (pairs[f"method{side}"] == "heuristic"), _DEFAULT_LIMIT)
    took_long = pairs[f"seconds{side}"] >= share * limit
    return (status == RunStatus.TIME_LIMIT) | ((status == RunStatus.FEASIBLE) & took_long)


def with_chance(pairs: pd.DataFrame, erratic: Collection[str] = ()) -> pd.DataFrame:
    """Marks as `by_chance` the pairs in which a worse objective need not mean worse code.

    Those are unproved runs that the clock ended, or that belong to an algorithm whose seeds
    disagree or that is known to be `erratic`. `clocked` says that the clock ended the earlier run.
    """
    seeds_disagree = pairs["algorithm"].isin(list(erratic))
    for side in _SIDES:
        objective = pairs[f"objective{side}"].where(pairs[f"status{side}"].isin(_UNPROVED))
        by_instance = objective.groupby([pairs["algorithm"], pairs["digest"]])
        seeds_disagree |= by_instance.transform("nunique") > 1
    is_random = seeds_disagree.groupby(pairs["algorithm"]).transform("any")
    clocked, now_clocked = (used_its_limit(pairs, s, _SHARE_THAT_SHOWS_A_CLOCK) for s in _SIDES)
    # A function's own clock also counts the scoring of its reports, so a run may look short.
    is_random |= clocked.astype(float).groupby(pairs["algorithm"]).transform("mean") > 0.5
    statuses = pairs[["status_before", "status"]]
    # `heuristic` is optimal only if it happens to meet a simple bound.
    lucky = statuses.isin([RunStatus.OPTIMAL]).mul(pairs["method"] == "heuristic", axis=0)
    unproved = (statuses.isin(_UNPROVED) | lucky).all(axis=1)
    scored = pairs[["objective_before", "objective"]].notna().all(axis=1)
    by_chance = (is_random | clocked | now_clocked) & unproved & scored
    return pairs.assign(by_chance=by_chance, clocked=clocked)


def quality_changes(pairs: pd.DataFrame, margin: float) -> dict[str, QualityChange]:
    return {
        str(algorithm): _change(runs, margin)
        for algorithm, runs in pairs[pairs["by_chance"]].groupby("algorithm", sort=False)
    }


def _change(runs: pd.DataFrame, margin: float) -> QualityChange:
    """The interval covers those with any one seed left out, so that no single seed decides."""
    before, after = (runs[f"objective{side}"].to_numpy(float).clip(min=1) for side in _SIDES)
    logarithms, seeds = np.log(after / before), runs["seed"].to_numpy(int)
    others = (logarithms[seeds != seed] for seed in np.unique(seeds))
    samples = [logarithms, *(rest for rest in others if len(rest) >= _FEWEST_WITHOUT_A_SEED)]
    lows, highs = zip(*map(_interval, samples), strict=True)
    percents = (100 * math.expm1(min(x, 700)) for x in (logarithms.mean(), min(lows), max(highs)))
    mean, low, high = percents
    return QualityChange(len(runs), mean, low, high, margin)


def _interval(sample: np.ndarray) -> tuple[float, float]:
    from scipy.special import stdtrit  # late: most checks have no such runs

    count = len(sample)
    if count < FEWEST_RUNS:
        return -math.inf, math.inf
    reach = stdtrit(count - 1, (1 + _CONFIDENCE) / 2) * sample.std(ddof=1) / math.sqrt(count)
    return sample.mean() - reach, sample.mean() + reach
