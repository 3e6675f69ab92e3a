"""The size of an effect: a mean ratio over pairs, with its interval. The instance is the unit."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from noidle_lab.analysis.statistics import measures
from noidle_lab.analysis.statistics.intervals import ratio_interval
from noidle_lab.analysis.statistics.selection import matching
from noidle_lab.config.claims import Check, Side
from noidle_lab.config.outputs import PARAMETERS

# By what factor a pair that is not in the sample might differ. A poor order costs about a quarter
# more than a good one, while an effort can be anything.
_UNSEEN_EFFORT, _UNSEEN_OBJECTIVE = 10.0, 1.25
_OVER_RUNS = {"logarithm": "mean", "finished": "all", "valued": "all"}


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


def effect_in(pairs: pd.DataFrame, measure: str, confidence: float) -> Effect:
    """The geometric mean of `of` / `against`.

    A run that did not finish could have needed any effort, so it leaves the interval open on
    the side where it might matter. Pairs in which neither side finished tell nothing.
    """
    of, against = pairs["finished"].to_numpy(bool), pairs["finished_against"].to_numpy(bool)
    differences = pairs["difference"].to_numpy(float)
    used = differences[(of | against) & ~np.isnan(differences)]
    unseen = _UNSEEN_EFFORT if measures.is_effort(measure) else _UNSEEN_OBJECTIVE
    ratio, low, high = ratio_interval(used, confidence, unseen)
    return Effect(
        ratio=ratio,
        low=0.0 if (of & ~against).any() else low,
        high=math.inf if (against & ~of).any() else high,
        pairs=len(pairs),
        pairs_used=len(used),
        finished=(int(of.sum()), int(against.sum())),
    )


def effect_of(check: Check, runs: pd.DataFrame, confidence: float) -> Effect:
    pairs = paired(*(_side(check, side, runs) for side in (check.of, check.against)))
    if check.expect != "less_near_root":
        return effect_in(pairs, check.measure, confidence)
    both = pairs["finished"] & pairs["finished_against"]
    biases = np.array(list(map(_root_bias, pairs["tree"][both], pairs["tree_against"][both])))
    used = biases[~np.isnan(biases)]
    ratio, low, high = ratio_interval(used, confidence, _UNSEEN_EFFORT)
    return Effect(
        ratio=ratio,
        low=low if both.all() else 0.0,
        high=high if both.all() else math.inf,
        pairs=len(pairs),
        pairs_used=len(used),
        finished=(int(pairs["finished"].sum()), int(pairs["finished_against"].sum())),
    )


def _side(check: Check, side: Side, runs: pd.DataFrame) -> pd.DataFrame:
    """A row per pair."""
    runs = matching(runs, {"algorithm": [side.algorithm], **side.conditions()})
    instances = by_instance(measures.observe(runs, check.measure))
    if check.same_instances:
        return instances.assign(tree=runs.groupby("digest")["nodes_by_depth"].first())
    # Different instances are paired by all that the two sides do not set apart.
    of, against = check.of.conditions(), check.against.conditions()
    keys = [name for name in (*PARAMETERS, "repeat") if of.get(name) == against.get(name)]
    return instances.fillna(dict.fromkeys(keys, -1)).groupby(keys).agg(_OVER_RUNS)


def _root_bias(of: str, against: str) -> float:
    """The log of how `of` thins the tree per level in its upper half, over that in its lower.

    Node counts alone would not do: what is cut near the root is missing at every later depth.
    """
    levels = zip(map(int, of.split()), map(int, against.split()), strict=False)
    thinned = [math.log(ours / theirs) for ours, theirs in levels if ours and theirs]
    upper, lower = len(thinned) // 2, len(thinned) - len(thinned) // 2
    if upper == 0:
        return math.nan
    halfway = thinned[upper - 1]
    return halfway / upper - (thinned[-1] - halfway) / lower
