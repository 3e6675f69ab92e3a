"""Judges a config's claims: does each check's interval lie where the claim expects it?

Every claim is judged twice, on the typical instance and in total. Where the two verdicts differ,
the outputs give both.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum

import pandas as pd

from noidle_lab.analysis.caveats import withheld
from noidle_lab.analysis.notation import interval_text, ratio_text
from noidle_lab.analysis.statistics.effects import Effect, Mean, effects_of, sides_of
from noidle_lab.analysis.statistics.intervals import FEWEST_PAIRS
from noidle_lab.analysis.statistics.measures import name_of
from noidle_lab.analysis.statistics.selection import matching
from noidle_lab.config.claims import Check, ClaimSpec, Side

_RISK = 0.05  # of a wrong verdict on a claim under one mean, shared among its checks


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    NOT_REPRODUCED = "not reproduced"
    INCONCLUSIVE = "inconclusive"
    DEPENDS = "depends on the mean"  # reproduced under one mean, and not under the other


@dataclass(frozen=True)
class _Judged:
    verdicts: Mapping[Mean, Verdict]

    @property
    def verdict(self) -> Verdict:
        """Both means in one word."""
        found = set(self.verdicts.values())
        if len(found) == 1:
            return found.pop()
        return Verdict.INCONCLUSIVE if Verdict.INCONCLUSIVE in found else Verdict.DEPENDS

    @property
    def labels(self) -> list[tuple[Verdict, str]]:
        """One verdict if the means agree, and otherwise each with the mean that it holds under."""
        if len(set(self.verdicts.values())) == 1:
            return [(self.verdict, "")]
        return [(verdict, f" {mean}") for mean, verdict in self.verdicts.items()]


@dataclass(frozen=True)
class JudgedCheck(_Judged):
    """`withheld` is why the runs allow no verdict, if they do not."""

    check: Check
    effects: Mapping[Mean, Effect]
    criterion: str
    withheld: str

    @property
    def effect(self) -> Effect:
        return self.effects[Mean.TYPICAL]

    @property
    def subject(self) -> str:
        of, against = side_text(self.check.of), side_text(self.check.against)
        if not self.check.is_about_depth:
            return f"{self.check.measure} of {of} / {against}"
        what = "nodes" if self.check.of_is_grid else "children"
        return f"share of {what} kept by {of} against {against}, upper / lower half of the tree"

    @property
    def estimate(self) -> str:
        if self.withheld:
            return "withheld"
        return " and ".join(
            f"{interval_text(effect.ratio, effect.low, effect.high)} {mean}"
            for mean, effect in self.effects.items()
        )

    @property
    def sentence(self) -> str:
        of, against = side_text(self.check.of), side_text(self.check.against)
        if self.withheld:
            return f"{of} and {against} are not compared: {self.withheld}."
        if self.effect.pairs_used < FEWEST_PAIRS:
            return f"{of} and {against} have too few pairs of runs to compare."
        typical, total = (ratio_text(e.ratio, e.low, e.high) for e in self.effects.values())
        both = "{} ({} to {}), and to {} times {} ({} to {}).".format(
            Mean.TYPICAL, *typical[1:], total[0], Mean.TOTAL, *total[1:]
        )
        if not self.check.is_about_depth:
            measure = name_of(self.check.measure)
            return f"{of} comes to {typical[0]} times the {measure} of {against} {both}"
        what = "nodes" if self.check.of_is_grid else "children"
        return (
            f"Against {against}, the share of {what} that {of} keeps near the root comes to "
            f"{typical[0]} times the share further down {both}"
        )

    @property
    def evidence(self) -> str:
        effect = self.effect
        text = f"{effect.pairs:,} pairs"
        if effect.pairs_used < effect.pairs:
            text = f"{effect.pairs_used:,} of {text}"
        if min(effect.finished) < effect.pairs:
            text += f"; finished {effect.finished[0]:,} against {effect.finished[1]:,}"
        if effect.pairs_used < FEWEST_PAIRS:
            text += f"; a verdict needs {FEWEST_PAIRS} with values"
        return text + (f"; {self.withheld}" if self.withheld else "")


@dataclass(frozen=True)
class JudgedClaim(_Judged):
    statement: str
    confidence: float
    checks: list[JudgedCheck]

    @property
    def telling_checks(self) -> list[JudgedCheck]:
        """The first and the last of those that agree best with the claim's own verdicts."""

        def agreement(check: JudgedCheck) -> int:
            return sum(check.verdicts[mean] == self.verdicts[mean] for mean in Mean)

        best = max(map(agreement, self.checks))
        telling = [check for check in self.checks if agreement(check) == best]
        return telling[:1] + telling[1:][-1:]

    @property
    def disagreement(self) -> str:
        """A sentence if the claim holds under one mean and fails under the other."""
        if self.verdict is not Verdict.DEPENDS:
            return ""
        if self.verdicts[Mean.TOTAL] is Verdict.REPRODUCED:
            return (
                "The claim holds for the total over all instances, which the hard ones decide, "
                "but not when every instance weighs the same."
            )
        return (
            "The claim holds when every instance weighs the same, but not for the total over all "
            "instances, which the hard ones decide."
        )

    def lines(self) -> list[str]:
        """For the terminal."""
        heading = ", ".join(verdict.upper() + mean for verdict, mean in self.labels)
        return [
            f"{heading}: {self.statement} {self.disagreement}".rstrip(),
            *(
                f"  {each.subject} = {each.estimate}, expected {each.criterion}: "
                f"{', '.join(verdict + mean for verdict, mean in each.labels)} ({each.evidence})"
                for each in self.checks
            ),
        ]


def judge(claim: ClaimSpec, runs: pd.DataFrame) -> JudgedClaim:
    runs = matching(runs, claim.where.conditions())
    confidence = 1 - _RISK / len(claim.checks)
    checks = [_judged(check, runs, confidence, claim.margin) for check in claim.checks]
    verdicts = {mean: _all_of(check.verdicts[mean] for check in checks) for mean in Mean}
    return JudgedClaim(verdicts, claim.statement, confidence, checks)


def _all_of(verdicts: Iterable[Verdict]) -> Verdict:
    worst_first = [Verdict.NOT_REPRODUCED, Verdict.INCONCLUSIVE, Verdict.REPRODUCED]
    return min(verdicts, key=worst_first.index)


def _judged(check: Check, runs: pd.DataFrame, confidence: float, margin: float) -> JudgedCheck:
    """The margin cuts the ratios into less, the same, and more. A check expects some of them."""
    below, above = 1 - margin, 1 / (1 - margin)
    expected, criterion = {
        "less": ({"less"}, f"< {below:.3g}"),
        "more": ({"more"}, f"> {above:.3g}"),
        "same": ({"same"}, f"{below:.3g} to {above:.3g}"),
        "no_less": ({"same", "more"}, f"≥ {below:.3g}"),
        "no_more": ({"same", "less"}, f"≤ {above:.3g}"),
    }["less" if check.is_about_depth else check.expect]
    reason = withheld(pd.concat(sides_of(check, runs)), check.measure)

    def verdict(effect: Effect) -> Verdict:
        possible = {
            "less": effect.low < below,
            "same": effect.low <= above and effect.high >= below,
            "more": effect.high > above,
        }
        agreements = {outcome in expected for outcome, may_be in possible.items() if may_be}
        if reason or len(agreements) != 1:
            return Verdict.INCONCLUSIVE
        return Verdict.REPRODUCED if agreements.pop() else Verdict.NOT_REPRODUCED

    effects = effects_of(check, runs, confidence)
    verdicts = {mean: verdict(effect) for mean, effect in effects.items()}
    return JudgedCheck(verdicts, check, effects, criterion, reason)


def side_text(side: Side) -> str:
    conditions = [f"{name} = {_span(values)}" for name, values in side.conditions().items()]
    return side.algorithm + (f" ({', '.join(conditions)})" if conditions else "")


def _span(values: list[int]) -> str:
    if len(values) > 2 and values == list(range(values[0], values[-1] + 1)):
        return f"{values[0]}–{values[-1]}"
    return " ".join(map(str, values))
