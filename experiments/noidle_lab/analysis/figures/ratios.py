"""Compute the panel beside a panel of means: how two algorithms compare on the same instances."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from noidle.for_runner import Variant
from noidle_lab.analysis.figures.chart import Chart
from noidle_lab.analysis.figures.layout import is_narrow
from noidle_lab.analysis.figures.panels import Panel
from noidle_lab.analysis.statistics import measures
from noidle_lab.analysis.statistics.effects import Effect, by_instance, effect_in, paired
from noidle_lab.analysis.statistics.selection import matching
from noidle_lab.config.outputs import RATIO_RULES, FigureSpec

_CONFIDENCE = 0.95
_MOST_PANELS = 4


@dataclass(frozen=True)
class Ratio:
    """`points` is like a line of means, with an interval from `low` to `high`."""

    of: str
    against: str
    overall: Effect
    points: pd.DataFrame


def has_ratios(spec: FigureSpec, chart: Chart, panels: Sequence[Panel]) -> bool:
    """Unasked, only if they fit a page and the lines run side by side for most of their way."""
    if not spec.can_have_ratios or spec.ratio_to != "auto":
        return spec.can_have_ratios and spec.ratio_to != "none"
    reach = chart.points.groupby("algorithm")["x"].nunique()
    fits = len(panels) <= _MOST_PANELS and not is_narrow(spec.width)
    return fits and bool(2 * reach.min() > chart.points["x"].nunique())


def ratios_beside(
    panel: Panel,
    spec: FigureSpec,
    chart: Chart,
    runs: pd.DataFrame,
    variants: Mapping[str, Variant],
) -> list[Ratio]:
    runs = matching(runs, spec.where.conditions() | panel.conditions)
    seen = measures.measurable(measures.observe(runs, spec.measure)).dropna(subset=spec.abscissa)
    seen = seen[seen["finished"] | ~seen["quoted_only"]]
    places = dict(zip(chart.points[spec.abscissa], chart.points["x"], strict=True))
    seen = seen[seen[spec.abscissa].isin(list(places))]
    sides = {name: by_instance(seen[seen["algorithm"] == name]) for name in panel.lines}
    if spec.ratio_to not in RATIO_RULES:
        against = dict.fromkeys(panel.lines, spec.ratio_to)
        sides[spec.ratio_to] = by_instance(seen[seen["algorithm"] == spec.ratio_to])
    else:
        against = _references(panel.lines, spec.ratio_to, variants)
    ratios = []
    for name, reference in against.items():
        pairs = paired(sides[name], sides[reference])
        overall = effect_in(pairs, spec.measure, _CONFIDENCE)
        if name != reference and overall.pairs_used:
            groups = pairs.groupby(spec.abscissa, observed=True)
            rows = [_point(group, spec.measure) | {"x": places[x]} for x, group in groups]
            ratios.append(Ratio(name, reference, overall, pd.DataFrame(rows).dropna(subset="y")))
    return ratios


def _references(lines: Sequence[str], rule: str, variants: Mapping[str, Variant]) -> dict[str, str]:
    """Unless the rule says otherwise, a user's change to a variant is set against that variant."""
    changed = {
        name: variants[name].name
        for name in lines
        if rule == "auto" and name in variants and variants[name].name in set(lines) - {name}
    }
    plain = [name for name in lines if name not in changed]
    if rule == "previous" or (rule == "auto" and _adds_rules(plain, variants)):
        return dict(zip(plain[1:], plain, strict=False)) | changed
    return dict.fromkeys(plain, plain[0]) | changed


def _adds_rules(lines: Sequence[str], variants: Mapping[str, Variant]) -> bool:
    """Whether the lines differ only in their rules: the question then is what each step adds."""
    steps = {variants[name] for name in lines if name in variants}
    return len(steps) == len(lines) and len({variant.bound for variant in steps}) == 1


def _point(pairs: pd.DataFrame, measure: str) -> dict[str, float]:
    effect = effect_in(pairs, measure, _CONFIDENCE)
    closed = effect.low > 0 and math.isfinite(effect.high)
    return {
        "y": effect.ratio,
        "low": effect.low if closed else math.nan,
        "high": effect.high if closed else math.nan,
        "runs": effect.pairs,
        "finished": (pairs["finished"] & pairs["finished_against"]).sum(),
        "stopped": (pairs["valued"] & ~pairs["finished"]).sum(),
        "stopped_against": (pairs["valued_against"] & ~pairs["finished_against"]).sum(),
        "missing": (~(pairs["valued"] & pairs["valued_against"])).sum(),
    }
