"""The size of the effect that a check is about: a mean ratio over pairs, with its interval."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from noidle_lab.analysis.statistics import measures
from noidle_lab.config.outputs import PARAMETERS, Check, Side

FEWEST_PAIRS = 5


@dataclass(frozen=True, kw_only=True)
class Effect:
    """`finished` counts, for `of` and for `against`, the pairs in which that side finished."""

    ratio: float
    low: float
    high: float
    pairs: int
    pairs_used: int
    finished: tuple[int, int]


def effect_of(check: Check, runs: pd.DataFrame, confidence: float) -> Effect:
    """The geometric mean of `of` / `against`, with Student's interval on the logarithms.

    A run that did not finish could have needed any effort, so it leaves the interval open on
    the side where it might matter. Pairs in which neither side finished tell nothing.
    """
    sides = [_side(check, side, runs) for side in (check.of, check.against)]
    of, against = sides[0].align(sides[1], join="inner", axis=0)
    telling = of["settled"] | against["settled"]
    if check.expect == "less_near_root":
        both = of["settled"] & against["settled"]
        trees = zip(of["nodes_by_depth"][both], against["nodes_by_depth"][both], strict=True)
        logarithms = np.array([_root_bias(*pair) for pair in trees], dtype=float)
        open_below = open_above = not both.all()
    else:
        logarithms = (of["logarithm"] - against["logarithm"])[telling].to_numpy()
        open_below, open_above = (not side["settled"][telling].all() for side in (against, of))
    logarithms = logarithms[~np.isnan(logarithms)]
    ratio, low, high = _interval(logarithms, confidence)
    return Effect(
        ratio=ratio,
        low=0.0 if open_below else low,
        high=math.inf if open_above else high,
        pairs=len(of),
        pairs_used=len(logarithms),
        finished=(int(of["finished"].sum()), int(against["finished"].sum())),
    )


def _side(check: Check, side: Side, runs: pd.DataFrame) -> pd.DataFrame:
    """A row per pair. `settled` means that its value is final."""
    runs = measures.matching(runs, {"algorithm": [side.algorithm], **side.conditions()})
    seen = measures.observe(runs, check.measure)
    final = seen["finished"] if measures.is_effort(check.measure) else seen["value"].notna()
    seen = seen.assign(
        logarithm=np.log(seen["value"] + seen["shift"]),
        settled=final,
        nodes_by_depth=runs["nodes_by_depth"],
    )
    if check.same_instances:
        return seen.set_index("instance")
    # Different instances are paired by all that the two sides do not set apart.
    of, against = check.of.conditions(), check.against.conditions()
    keys = [name for name in (*PARAMETERS, "repeat") if of.get(name) == against.get(name)]
    groups = seen.fillna(dict.fromkeys(keys, -1)).groupby(keys)
    return groups.agg({"logarithm": "mean", "settled": "all", "finished": "all"})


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


def _interval(logarithms: np.ndarray, confidence: float) -> tuple[float, float, float]:
    count = len(logarithms)
    mean = float(logarithms.mean()) if count else math.nan
    if count < FEWEST_PAIRS:
        return math.exp(mean), 0.0, math.inf
    reach = stdtrit(count - 1, (1 + confidence) / 2) * logarithms.std(ddof=1) / math.sqrt(count)
    return math.exp(mean), math.exp(mean - reach), math.exp(mean + reach)
