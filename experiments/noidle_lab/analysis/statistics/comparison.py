"""Test which algorithm finds better schedules, by Wilcoxon's and Friedman's rank tests.

The unit is the instance: the runs on each are averaged first. That is done in exact fractions,
since rounding would split ties, and ties decide the ranks.
"""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pandas as pd

from noidle_lab.analysis.caveats import withheld
from noidle_lab.analysis.notation import p_value
from noidle_lab.analysis.statistics import endings, measures
from noidle_lab.storage.runs_table import quality
from noidle_lab.wording import counted

LEVEL = 0.05
_MOST_ENUMERATED = 13  # up to here SciPy also tries all signs, but takes a second if there are ties
_NO_SCHEDULE = Fraction(10**9)  # the gap, in percent, of a run with none in time: worse than any
_LARGEST_REAL_GAP = 10**5  # a mean beyond it has such a run in it


@dataclass(frozen=True, kw_only=True)
class PairTest:
    """The test of two algorithms. `first` is the one that the signed ranks favour.

    `lead` is its mean advantage, over the instances on which all runs of both have a schedule.
    """

    first: str
    second: str
    wins: int
    ties: int
    losses: int
    lead: float
    p: float
    significant: bool
    is_withheld: bool = False

    @property
    def finding(self) -> str:
        if self.is_withheld:
            return f"No verdict on {self.first} and {self.second}"
        if self.significant:
            return f"{self.first} is better than {self.second}"
        return f"No difference shown between {self.first} and {self.second}"

    @property
    def sentence(self) -> str:
        counts = (
            f"{counted(self.wins, 'instance')}, tied on {self.ties:,}, worse on {self.losses:,}"
        )
        subject = "better" if self.significant else f"{self.first} is better"
        return f"{self.finding}: {subject} on {counts}; {p_value(self.p, 'p')}."


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """`ranks` are mean ranks, the best first. `failures` counts instances with a failed run."""

    label: str
    instances: int
    left_out: int
    failures: dict[str, int]
    ranks: dict[str, float]
    friedman_p: float | None
    pairs: list[PairTest]
    withheld: str

    @property
    def method(self) -> str:
        if not self.pairs:
            return "Nothing to compare: it takes two algorithms with schedules on one instance."
        subject = (
            f"on the {self.label.removesuffix(' (%)')}, averaged over the runs on each of "
            f"{counted(self.instances, 'instance')}"
        )
        if self.friedman_p is None:
            holm = ", with Holm's correction" if len(self.pairs) > 1 else ""
            text = (
                f"Wilcoxon's signed-rank test {subject}{holm}; two-sided, at the {LEVEL:.0%} level."
            )
        else:
            ranks = ", ".join(f"{name} {rank:.2f}" for name, rank in self.ranks.items())
            text = (
                f"Friedman's test {subject}: {p_value(self.friedman_p, 'p')}. Mean ranks: {ranks}. "
                "Pairs by Wilcoxon's signed-rank test with Holm's correction; two-sided, at the "
                f"{LEVEL:.0%} level."
            )
        if any(pair.wins + pair.ties + pair.losses < self.instances for pair in self.pairs):
            text += " A pair with published values is tested on the instances that those cover."
        if self.withheld:
            text += f" Verdicts are withheld where {self.withheld}."
        # Even a win on each of k instances has only p = 2 / 2^k, before Holm's correction.
        if self.instances < (fewest := math.floor(math.log2(2 * len(self.pairs) / LEVEL)) + 1):
            text += f" Fewer than {fewest} instances cannot show a difference."
        return text

    @property
    def warning(self) -> str:
        """What the comparison could not take in, if anything."""
        if not self.failures:
            return ""
        culprits = ", ".join(
            f"{name} on {counted(count, 'instance')}"
            + ("" if name in self.ranks else " (left out)")
            for name, count in self.failures.items()
        )
        dropped = f" The test leaves out {counted(self.left_out, 'instance')}."
        return f"Runs gave no schedule: {culprits}." + (dropped if self.left_out else "")


def compare_quality(runs: pd.DataFrame, measure: str) -> Comparison:
    """Test every pair of algorithms, and with more than two, all of them together first.

    An instance on which a run failed or is missing is left out for all, so that no failure helps
    a mean. Published values that cover only some instances take part only in pairs.
    """
    values = _exact_means(runs, measure)
    quoted = set(runs["algorithm"][endings.is_quoted(runs)])
    ran = values.drop(columns=list(quoted))
    usable = ran.dropna(axis="columns", how="all").notna().all(axis="columns")
    kept = values[usable].dropna(axis="columns", how="all").dropna(how="all")
    complete = kept.dropna(axis="columns").astype(float)
    ranks = complete.rank(axis="columns").mean().sort_values(kind="stable")
    friedman_p = _friedman(complete) if len(complete.columns) > 2 else None
    order = [*ranks.index, *(name for name in kept if name not in ranks)]
    pairs = _pair_tests(kept[order], friedman_p)
    if reason := withheld(runs, measure):
        pairs = [
            replace(pair, significant=False, is_withheld=True)
            if withheld(runs[runs["algorithm"].isin([pair.first, pair.second])], measure)
            else pair
            for pair in pairs
        ]
    return Comparison(
        label=measures.label(measure, runs),
        instances=len(kept),
        left_out=len(values) - len(kept),
        failures={str(name): int(count) for name, count in ran.isna().sum().items() if count},
        ranks={str(name): rank for name, rank in ranks.items()},
        friedman_p=friedman_p,
        pairs=pairs,
        withheld=reason,
    )


def holm(p_values: list[float]) -> list[float]:
    """Adjusted so that all the tests together keep their level."""
    order = np.argsort(p_values)
    stepped = np.maximum.accumulate(np.array(p_values)[order] * np.arange(len(order), 0, -1))
    return [min(float(p), 1.0) for p in stepped[np.argsort(order)]]


def _exact_means(runs: pd.DataFrame, measure: str) -> pd.DataFrame:
    """The mean gap of each algorithm (a column) on each instance; NaN if a run has none."""
    gaps: dict[str, dict[str, list[Fraction | None]]] = {}
    runs = runs.assign(
        best=measures.best_of(runs, measure),
        usable=quality(runs).notna(),
        empty=endings.empty_handed(runs),
    )
    columns = ["algorithm", "digest", "objective", "quoted", "best", "usable", "empty"]
    for name, digest, objective, quoted, best, usable, empty in runs[columns].to_numpy():
        gap = _NO_SCHEDULE if empty else None
        if usable and not math.isnan(best):
            value = Fraction(str(quoted)) if pd.isna(objective) else Fraction(int(objective))
            gap = 100 * (value - int(best)) / max(int(best), 1)
        gaps.setdefault(name, {}).setdefault(digest, []).append(gap)
    return pd.DataFrame(
        {
            name: {
                digest: math.nan
                if None in each
                else sum(filter(None, each), Fraction()) / len(each)
                for digest, each in instances.items()
            }
            for name, instances in gaps.items()
        }
    )


def _friedman(values: pd.DataFrame) -> float:
    from scipy import stats  # late: it is slow to load, and most experiments compare no quality

    all_tied = (values.nunique(axis="columns") == 1).all()
    return 1.0 if all_tied else float(stats.friedmanchisquare(*values.to_numpy().T)[1])


def _wilcoxon(leads: np.ndarray) -> float:
    """SciPy's p-value, for leads without the zeros, as in Wilcoxon's paper."""
    from scipy import stats

    if len(leads) > _MOST_ENUMERATED:
        return float(stats.wilcoxon(leads)[1])
    ranks, sums = stats.rankdata(np.abs(leads)), np.zeros(1)
    for rank in ranks:
        sums = np.concatenate([sums, sums + rank])
    observed = ranks[leads > 0].sum()
    return float(min(2 * (sums <= observed).mean(), 2 * (sums >= observed).mean(), 1))


def _pair_tests(values: pd.DataFrame, friedman_p: float | None) -> list[PairTest]:
    from scipy import stats

    tests = []
    for first, second in combinations(values.columns, 2):
        both = values[[first, second]].dropna().to_numpy()
        lead = (both[:, 1] - both[:, 0]).astype(float)
        if (np.sign(lead[lead != 0]) * stats.rankdata(np.abs(lead[lead != 0]))).sum() < 0:
            first, second, lead = second, first, -lead
        real = lead[both.astype(float).max(axis=1) < _LARGEST_REAL_GAP]
        if len(lead):
            tests.append(
                PairTest(
                    first=first,
                    second=second,
                    wins=int((lead > 0).sum()),
                    ties=int((lead == 0).sum()),
                    losses=int((lead < 0).sum()),
                    lead=float(real.mean()) if len(real) else math.nan,
                    p=_wilcoxon(lead[lead != 0]),
                    # Friedman's test speaks only for the algorithms that were in it.
                    significant=len(both) < len(values) or (friedman_p or 0) < LEVEL,
                )
            )
    return [
        replace(test, p=p, significant=test.significant and p < LEVEL)
        for test, p in zip(tests, holm([test.p for test in tests]), strict=True)
    ]
