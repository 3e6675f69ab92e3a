"""Verdicts on claims: where each check's interval lies against the margin."""

from dataclasses import dataclass
from enum import StrEnum

import pandas as pd

from noidle_lab.analysis.notation import interval_text, ratio_text
from noidle_lab.analysis.statistics.effects import Effect, effect_of
from noidle_lab.analysis.statistics.intervals import FEWEST_PAIRS
from noidle_lab.analysis.statistics.measures import name_of
from noidle_lab.analysis.statistics.selection import matching
from noidle_lab.config.claims import Check, ClaimSpec, Side

_RISK = 0.05  # of a wrong verdict on a claim, shared among its checks


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    NOT_REPRODUCED = "not reproduced"
    INCONCLUSIVE = "inconclusive"


@dataclass(frozen=True)
class JudgedCheck:
    check: Check
    effect: Effect
    verdict: Verdict
    criterion: str

    @property
    def subject(self) -> str:
        ratio = f"{_side_text(self.check.of)} / {_side_text(self.check.against)}"
        if self.check.expect == "less_near_root":
            return f"thinning per level by {ratio}, upper / lower half of the tree"
        return f"{self.check.measure} of {ratio}"

    @property
    def estimate(self) -> str:
        return interval_text(self.effect.ratio, self.effect.low, self.effect.high)

    @property
    def sentence(self) -> str:
        effect, of, against = self.effect, _side_text(self.check.of), _side_text(self.check.against)
        if effect.pairs_used < FEWEST_PAIRS:
            return f"{of} and {against} have too few pairs of runs to compare."
        ratio, low, high = ratio_text(effect.ratio, effect.low, effect.high)
        if self.check.expect == "less_near_root":
            return (
                f"Of the nodes of {against}, {of} keeps {ratio} times as large a share per level "
                f"near the root as further down ({low} to {high})."
            )
        measure = name_of(self.check.measure)
        return f"{of} comes to {ratio} times the {measure} of {against} ({low} to {high})."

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
        return text


@dataclass(frozen=True)
class JudgedClaim:
    statement: str
    confidence: float
    checks: list[JudgedCheck]

    @property
    def verdict(self) -> Verdict:
        verdicts = {check.verdict for check in self.checks}
        if Verdict.NOT_REPRODUCED in verdicts:
            return Verdict.NOT_REPRODUCED
        return Verdict.INCONCLUSIVE if Verdict.INCONCLUSIVE in verdicts else Verdict.REPRODUCED

    @property
    def telling_checks(self) -> list[JudgedCheck]:
        """The first and the last of those that have the claim's own verdict."""
        telling = [check for check in self.checks if check.verdict == self.verdict]
        return telling[:1] + telling[1:][-1:]

    def lines(self) -> list[str]:
        return [
            f"{self.verdict.upper()}: {self.statement}",
            *(
                f"  {each.subject} = {each.estimate}, expected {each.criterion}: "
                f"{each.verdict} ({each.evidence})"
                for each in self.checks
            ),
        ]


def judge(claim: ClaimSpec, runs: pd.DataFrame) -> JudgedClaim:
    runs = matching(runs, claim.where.conditions())
    confidence = 1 - _RISK / len(claim.checks)
    checks = [
        _judged(check, effect_of(check, runs, confidence), claim.margin) for check in claim.checks
    ]
    return JudgedClaim(claim.statement, confidence, checks)


def _judged(check: Check, effect: Effect, margin: float) -> JudgedCheck:
    """The margin cuts the ratios into less, the same, and more. A check expects some of them."""
    below, above = 1 - margin, 1 / (1 - margin)
    possible = {
        "less": effect.low < below,
        "same": effect.low <= above and effect.high >= below,
        "more": effect.high > above,
    }
    expected, criterion = {
        "less": ({"less"}, f"< {below:.3g}"),
        "less_near_root": ({"less"}, f"< {below:.3g}"),
        "more": ({"more"}, f"> {above:.3g}"),
        "same": ({"same"}, f"{below:.3g} to {above:.3g}"),
        "no_less": ({"same", "more"}, f"≥ {below:.3g}"),
        "no_more": ({"same", "less"}, f"≤ {above:.3g}"),
    }[check.expect]
    agreements = {outcome in expected for outcome, is_possible in possible.items() if is_possible}
    if len(agreements) != 1:
        return JudgedCheck(check, effect, Verdict.INCONCLUSIVE, criterion)
    verdict = Verdict.REPRODUCED if agreements.pop() else Verdict.NOT_REPRODUCED
    return JudgedCheck(check, effect, verdict, criterion)


def _side_text(side: Side) -> str:
    conditions = [f"{name} = {_span(values)}" for name, values in side.conditions().items()]
    return side.algorithm + (f" ({', '.join(conditions)})" if conditions else "")


def _span(values: list[int]) -> str:
    if len(values) > 2 and values == list(range(values[0], values[-1] + 1)):
        return f"{values[0]}–{values[-1]}"
    return " ".join(map(str, values))
