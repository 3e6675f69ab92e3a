"""Confidence intervals for how many times as much one algorithm needs as another.

`ratio_interval` is for the geometric mean of the ratios, and `ratio_of_sums_interval` for the
ratio of the totals. Both rest on one bound for a mean, which holds with ties, skew and few values.

Student's interval fails there, since a small sample often lacks the rare large values that make
up much of the mean. Gaffke's bound (2005) allows for them: it weights the values, and one more at
the end of their range, by a flat Dirichlet distribution, and takes a quantile of the weighted
mean. For values that are 0 or 1 this is Clopper and Pearson's bound. Ratios have no known range,
so the extra value is set beyond the farthest one seen, and the more so the less the sample tells.
scripts/check_coverage.py measures the coverage.

The regression check asks other questions, and so has other intervals. When it times one workload
again and again, a rare large value is a disturbance to ignore, not a part of the mean: hence a
trimmed mean for paired rounds, and Hodges and Lehmann's estimate for unpaired ones. And it must
judge a heuristic's objective from three seeds, on which only Student's interval says anything.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

FEWEST_PAIRS = 5


class Interval(NamedTuple):
    ratio: float
    low: float
    high: float


def ratio_interval(logarithms: np.ndarray, confidence: float, unseen: float = 10.0) -> Interval:
    """`unseen` is the factor by which a pair might differ though all in the sample agree."""
    mean = float(logarithms.mean()) if len(logarithms) else math.nan
    if len(logarithms) < FEWEST_PAIRS:
        return Interval(math.exp(mean), 0.0, math.inf)
    centred = logarithms - mean
    untied = len(centred) - np.unique(centred.round(9), return_counts=True)[1].max()
    farthest = np.abs(centred).max()
    extra = farthest + (5 * farthest + math.log(unseen)) * 2 / (untied + 2)
    down, up = (_upper_bound(side, extra, (1 + confidence) / 2) for side in (-centred, centred))
    return Interval(math.exp(mean), math.exp(mean - down), math.exp(mean + up))


def ratio_of_sums_interval(
    of: np.ndarray, against: np.ndarray, confidence: float, unseen: float = 10.0, shift: float = 0.0
) -> Interval:
    """For (Σ of + shift) / (Σ against + shift), over pairs.

    Tukey's jackknife turns the logarithm of that ratio into a mean, with a term for each pair that
    tells how far the result would move without it.
    """
    ours, theirs = of.sum() + shift, against.sum() + shift
    if not (len(of) and ours > 0 and theirs > 0):
        return Interval(math.nan, 0.0, math.inf)
    if min((ours - of).min(), (theirs - against).min()) <= 0:  # one pair is all there is
        return Interval(ours / theirs, 0.0, math.inf)
    without_each = np.log((ours - of) / (theirs - against))
    pulls = (len(of) - 1) * (without_each.mean() - without_each)
    return ratio_interval(math.log(ours / theirs) + pulls, confidence, unseen)


def _upper_bound(values: np.ndarray, extra: float, level: float) -> float:
    """From the beta distribution that has the weighted mean's range, mean and variance."""
    least = values.min()
    scaled = (np.append(values, extra) - least) / (extra - least)
    mean, variance = scaled.mean(), scaled.var() / (len(scaled) + 1)
    weight = mean * (1 - mean) / variance - 1
    return float(least + (extra - least) * betaincinv(mean * weight, (1 - mean) * weight, level))
