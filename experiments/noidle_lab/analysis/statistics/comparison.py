"""Which algorithm finds better schedules? Rank tests, with the instance as the unit."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from noidle_lab.analysis.notation import p_value
from noidle_lab.analysis.statistics import measures
from noidle_lab.wording import counted

LEVEL = 0.05
_DIGITS = 10  # so that rounding errors break no tie


@dataclass(frozen=True, kw_only=True)
class Duel:
    """`first` is the one that the signed ranks favour. `lead` is its mean advantage."""

    first: str
    second: str
    wins: int
    ties: int
    losses: int
    lead: float
    p: float
    significant: bool

    @property
    def finding(self) -> str:
        if self.significant:
            return f"{self.first} is better than {self.second}"
        return f"No difference shown between {self.first} and {self.second}"

    @property
    def sentence(self) -> str:
        counts = f"{self.wins:,} instances, tied on {self.ties:,}, worse on {self.losses:,}"
        subject = "better" if self.significant else f"{self.first} is better"
        return f"{self.finding}: {subject} on {counts}; {p_value(self.p, 'p')}."


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """`ranks` are mean ranks, the best first. `gaps` counts instances that lack a schedule."""

    measure: str
    instances: int
    left_out: int
    gaps: dict[str, int]
    ranks: dict[str, float]
    friedman_p: float | None
    duels: list[Duel]

    @property
    def method(self) -> str:
        if not self.duels:
            return "Nothing to compare: it takes two algorithms with schedules on one instance."
        subject = (
            f"on the {measures.name_of(self.measure)}, averaged over the runs on each of "
            f"{counted(self.instances, 'instance')}"
        )
        if self.friedman_p is None:
            text = f"Wilcoxon's signed-rank test {subject}; two-sided, at the {LEVEL:.0%} level."
        else:
            ranks = ", ".join(f"{name} {rank:.2f}" for name, rank in self.ranks.items())
            text = (
                f"Friedman's test {subject}: {p_value(self.friedman_p, 'p')}. Mean ranks: {ranks}. "
                "Pairs by Wilcoxon's signed-rank test with Holm's correction; two-sided, at the "
                f"{LEVEL:.0%} level."
            )
        # Even a win on each of k instances has only p = 2 / 2^k, before Holm's correction.
        if self.instances < (fewest := math.floor(math.log2(2 * len(self.duels) / LEVEL)) + 1):
            text += f" Fewer than {fewest} instances cannot show a difference."
        return text

    @property
    def warning(self) -> str:
        """What the comparison could not take in, if anything."""
        if not self.gaps:
            return ""
        culprits = ", ".join(
            f"{name} on {counted(count, 'instance')}"
            + ("" if name in self.ranks else " (left out)")
            for name, count in self.gaps.items()
        )
        dropped = f" The test leaves out {counted(self.left_out, 'instance')}."
        return f"Runs gave no schedule: {culprits}." + (dropped if self.left_out else "")


def compare_quality(runs: pd.DataFrame, measure: str) -> Comparison:
    """Only instances on which all runs have a schedule count, so that no failure helps a mean."""
    groups = measures.observe(runs, measure).groupby(["digest", "algorithm"], sort=False)["value"]
    values = groups.mean().where(groups.count() == groups.size()).unstack()
    values = values.reindex(columns=runs["algorithm"].unique()).round(_DIGITS)
    complete = values.dropna(axis="columns", how="all").dropna()
    ranks = complete.rank(axis="columns").mean().sort_values(kind="stable")
    friedman_p, duels = _tests(complete[ranks.index]) if len(complete) else (None, [])
    return Comparison(
        measure=measure,
        instances=len(complete),
        left_out=len(values) - len(complete),
        gaps={str(name): int(count) for name, count in values.isna().sum().items() if count},
        ranks={str(name): rank for name, rank in ranks.items()},
        friedman_p=friedman_p,
        duels=duels,
    )


def holm(p_values: list[float]) -> list[float]:
    """Adjusted so that all the tests together keep their level."""
    order = np.argsort(p_values)
    stepped = np.maximum.accumulate(np.array(p_values)[order] * np.arange(len(order), 0, -1))
    return [min(float(p), 1.0) for p in stepped[np.argsort(order)]]


def _tests(values: pd.DataFrame) -> tuple[float | None, list[Duel]]:
    from scipy import stats  # late: it is slow to load, and most experiments compare no quality

    friedman_p = None
    if len(values.columns) > 2:
        all_tied = (values.nunique(axis="columns") == 1).all()
        friedman_p = 1.0 if all_tied else float(stats.friedmanchisquare(*values.to_numpy().T)[1])
    leads = {}
    for first, second in combinations(values.columns, 2):
        lead = (values[second] - values[first]).round(_DIGITS).to_numpy()
        if (np.sign(lead[lead != 0]) * stats.rankdata(np.abs(lead[lead != 0]))).sum() < 0:
            first, second, lead = second, first, -lead
        leads[first, second] = lead
    # Ties go first, as in Wilcoxon's paper: given any, SciPy would approximate the p-value.
    raw = [float(stats.wilcoxon(d[d != 0])[1]) if (d != 0).sum() > 1 else 1 for d in leads.values()]
    return friedman_p, [
        Duel(
            first=first,
            second=second,
            wins=int((lead > 0).sum()),
            ties=int((lead == 0).sum()),
            losses=int((lead < 0).sum()),
            lead=float(lead.mean()),
            p=p,
            significant=max(p, friedman_p or 0) < LEVEL,
        )
        for ((first, second), lead), p in zip(leads.items(), holm(raw), strict=True)
    ]
