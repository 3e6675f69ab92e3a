"""Where in the search tree a bound or a rule acts, in two readings.

Counts of nodes by depth cannot tell, since what is cut near the root is missing at every later
depth. Both readings instead give the share that is *kept* at each depth, which is the same at all
depths for a bound or rule that acts evenly:

- `discards`: of the children that it tests at that depth, the share that it lets through;
- `savings`: with it on at that depth only, the share that remains of the nodes there and below.

Both compare with a *baseline*, the same search without the bound or rule.
"""

import numpy as np
import pandas as pd

from noidle.for_runner import Variant
from noidle_lab.analysis.statistics import endings

_COUNTS = (
    "nodes_by_depth",
    "tested_by_bound",
    "tested_by_rule",
    "pruned_by_rule",
)
_COLUMNS = ["digest", "depth", "kept", "kept_of_all"]


def acting_part(measure: str, of: pd.DataFrame, baseline: pd.DataFrame) -> str:
    """`bound` or `rule`: the one that the measure names, or else in which the variants differ."""
    if measure.startswith("pruned_by_"):
        return measure.removeprefix("pruned_by_")
    variants = map(Variant.parse, {*of["method"], *baseline["method"]})
    return "bound" if len({variant.bound for variant in variants if variant}) > 1 else "rule"


def discards(of: pd.DataFrame, baseline: pd.DataFrame, part: str) -> pd.DataFrame:
    """A row for each instance and each `depth` at which the part could act, with the share `kept`.

    The share is relative to the baseline's, since that drops some children too.
    """
    rows = []
    for digest, ours, theirs in _trees(of, baseline):
        theirs_kept = np.nan_to_num(_let_through(theirs, part), nan=1.0)
        ours_kept = _let_through(ours, part)
        for depth in np.flatnonzero((theirs["nodes_by_depth"] > 0) & ~np.isnan(ours_kept)):
            rows.append((digest, depth, ours_kept[depth] / theirs_kept[depth], np.nan))
    return pd.DataFrame(rows, columns=_COLUMNS)


def savings(switched: pd.DataFrame, baseline: pd.DataFrame, part: str) -> pd.DataFrame:
    """The same, from runs that each have the part on at one depth. Other runs are ignored.

    `kept_of_all` is the share that remains of the whole tree.
    """
    rows = []
    for digest, ours, theirs in _trees(switched, baseline):
        depths = np.flatnonzero(ours[f"tested_by_{part}"])
        left, were = ours["nodes_by_depth"], theirs["nodes_by_depth"]
        if len(depths) == 1 and were[depth := depths[0]]:
            kept = left[depth:].sum() / were[depth:].sum()
            rows.append((digest, depth, kept, left.sum() / were.sum()))
    return pd.DataFrame(rows, columns=_COLUMNS)


def tree_sizes(baseline: pd.DataFrame) -> pd.DataFrame:
    """By instance, the baseline's `nodes`, and the `deepest` depth at which it has any."""
    trees = {digest: counts["nodes_by_depth"] for digest, counts in _counts(baseline)}
    rows = [(tree.sum(), np.flatnonzero(tree).max(initial=0)) for tree in trees.values()]
    return pd.DataFrame(rows, list(trees), ["nodes", "deepest"])


def by_halves(shares: pd.DataFrame, baseline: pd.DataFrame) -> pd.DataFrame:
    """By instance, the mean share kept in the `upper` and `lower` half, and the tree's `nodes`.

    The halves divide the depths from the first at which the part acts to the baseline's deepest;
    an odd middle one is in neither. A tree that ends in the upper half was cut there and not
    below, so its lower share is 1.
    """
    sizes = tree_sizes(baseline)
    shares = shares.join(sizes, on="digest")
    middle = (shares.groupby("digest")["depth"].transform("min") + shares["deepest"]) / 2
    upper, lower = (
        shares[half].groupby("digest")["kept"].mean()
        for half in (shares["depth"] < middle, shares["depth"] > middle)
    )
    halves = upper.to_frame("upper").assign(lower=lower, nodes=sizes["nodes"])
    return halves.fillna({"lower": 1.0}).astype(float)


Counts = dict[str, np.ndarray]


def _counts(runs: pd.DataFrame) -> list[tuple[str, Counts]]:
    """Of each finished run that has them. Other seeds would repeat the same search."""
    runs = runs[endings.finished(runs) & (runs[list(_COUNTS)] != "").all(axis="columns")]
    return [
        (run["digest"], {name: np.array(run[name].split(), float) for name in _COUNTS})
        for run in runs.drop_duplicates(["algorithm", "digest"]).to_dict("records")
    ]


def _trees(of: pd.DataFrame, baseline: pd.DataFrame) -> list[tuple[str, Counts, Counts]]:
    theirs = dict(_counts(baseline))
    return [(digest, ours, theirs[digest]) for digest, ours in _counts(of) if digest in theirs]


def _let_through(counts: Counts, part: str) -> np.ndarray:
    """By depth, and NaN where nothing was tested. A node that is never branched was discarded."""
    tested = counts[f"tested_by_{part}"]
    passed = counts["nodes_by_depth"] if part == "bound" else tested - counts["pruned_by_rule"]
    return np.asarray(passed / np.where(tested > 0, tested, np.nan))
