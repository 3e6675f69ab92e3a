"""How many times as much one algorithm needs as another, with a confidence interval.

A *pair* is one instance, with each algorithm's runs on it averaged. Pairs can be summed up in two
ways, which `Mean` names.
"""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd

from noidle_lab.analysis.statistics import endings, measures, near_root
from noidle_lab.analysis.statistics.intervals import (
    Interval,
    ratio_interval,
    ratio_of_sums_interval,
)
from noidle_lab.analysis.statistics.selection import matching
from noidle_lab.config.claims import Check
from noidle_lab.config.outputs import PARAMETERS

# By what factor a pair that is not in the sample might differ. A poor order costs about a quarter
# more than a good one, while an effort can be anything.
_UNSEEN_EFFORT, _UNSEEN_OBJECTIVE = 10.0, 1.25
_OVER_RUNS = {"logarithm": "mean", "value": "mean", "shift": "mean"} | dict.fromkeys(
    ("finished", "valued"), "all"
)


class Mean(StrEnum):
    """The two ways to sum up the pairs, as they read in a sentence."""

    TYPICAL = "on the typical instance"  # every instance weighs the same
    TOTAL = "in total"  # the hard instances decide


@dataclass(frozen=True, kw_only=True)
class Effect:
    """`finished` counts, for `of` and for `against`, the pairs in which that side finished."""

    ratio: float
    low: float
    high: float
    pairs: int
    pairs_used: int
    finished: tuple[int, int]


def by_instance(seen: pd.DataFrame) -> pd.DataFrame:
    """One algorithm's observations, with the runs on each instance averaged."""
    seen = seen.assign(
        logarithm=np.log(seen["value"] + seen["shift"]), valued=seen["value"].notna()
    )
    about = dict.fromkeys((*PARAMETERS, "size", "repeat"), "first")
    return seen.groupby("digest", sort=False).agg(_OVER_RUNS | about)


def paired(of: pd.DataFrame, against: pd.DataFrame) -> pd.DataFrame:
    """The rows that both sides have. The second's columns end in `_against`."""
    pairs = of.join(against.add_suffix("_against"), how="inner")
    return pairs.assign(difference=pairs["logarithm"] - pairs["logarithm_against"])


def effect_in(
    pairs: pd.DataFrame, measure: str, confidence: float, mean: Mean = Mean.TYPICAL
) -> Effect:
    """The geometric mean of the ratios `of` / `against`, or the ratio of the two totals.

    A run that did not finish could have needed any effort, so it leaves the interval open on
    the side where it might matter. Pairs in which neither side finished tell nothing.
    """
    of, against = pairs["finished"].to_numpy(bool), pairs["finished_against"].to_numpy(bool)
    used = pairs[(of | against) & pairs["difference"].notna()]
    unseen = _UNSEEN_EFFORT if measures.is_effort(measure) else _UNSEEN_OBJECTIVE
    if mean is Mean.TYPICAL:
        ratio, low, high = ratio_interval(used["difference"].to_numpy(float), confidence, unseen)
    else:
        ours, theirs = used["value"].to_numpy(float), used["value_against"].to_numpy(float)
        shift = used["shift"].min() if len(used) else 0.0
        ratio, low, high = ratio_of_sums_interval(ours, theirs, confidence, unseen, shift)
    return Effect(
        ratio=ratio,
        low=0.0 if (of & ~against).any() else low,
        high=math.inf if (against & ~of).any() else high,
        pairs=len(pairs),
        pairs_used=len(used),
        finished=(int(of.sum()), int(against.sum())),
    )


def sides_of(check: Check, runs: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The runs of `of`, and those of `against`."""
    column = "entry" if check.of_is_grid else "algorithm"
    return (
        matching(runs, {column: [check.of.algorithm], **check.of.conditions()}),
        matching(runs, {"algorithm": [check.against.algorithm], **check.against.conditions()}),
    )


def effects_of(check: Check, runs: pd.DataFrame, confidence: float) -> dict[Mean, Effect]:
    """The ratio that a check is about, under each mean."""
    of, against = sides_of(check, runs)
    if check.is_about_depth:
        return _effects_near_root(check, of, against, confidence)
    pairs = paired(_by_pair(check, of), _by_pair(check, against))
    return {mean: effect_in(pairs, check.measure, confidence, mean) for mean in Mean}


def _by_pair(check: Check, runs: pd.DataFrame) -> pd.DataFrame:
    instances = by_instance(measures.observe(runs, check.measure))
    if check.same_instances:
        return instances
    # Different instances are paired by all that the two sides do not set apart.
    of, against = check.of.conditions(), check.against.conditions()
    keys = [name for name in (*PARAMETERS, "repeat") if of.get(name) == against.get(name)]
    return instances.fillna(dict.fromkeys(keys, -1)).groupby(keys).agg(_OVER_RUNS)


def _effects_near_root(
    check: Check, of: pd.DataFrame, against: pd.DataFrame, confidence: float
) -> dict[Mean, Effect]:
    """The mean share kept in the upper half of the tree, over that in the lower half."""
    reading = near_root.savings if check.of_is_grid else near_root.discards
    part = near_root.acting_part(check.measure, of, against)
    halves = near_root.by_halves(reading(of, against, part), against)
    ours, theirs = (endings.finished(side).groupby(side["digest"]).all() for side in (of, against))

    def effect(weights: "pd.Series[float] | float") -> Effect:
        upper, lower = ((weights * halves[half]).to_numpy(float) for half in ("upper", "lower"))
        interval = ratio_of_sums_interval(upper, lower, confidence, _UNSEEN_EFFORT)
        if not (ours.all() and theirs.all()):
            interval = Interval(interval.ratio, 0.0, math.inf)
        return Effect(
            **interval._asdict(),
            pairs=len(ours),
            pairs_used=len(halves),
            finished=(int(ours.sum()), int(theirs.sum())),
        )

    return {Mean.TYPICAL: effect(1.0), Mean.TOTAL: effect(halves["nodes"])}
