"""How often the 95% interval of a ratio covers the truth, beside Student's. Seeded.

Each kind of sample is a distribution of the logarithm of one pair's ratio, with a known mean.
The ratio of totals is tried on instances whose sizes are lognormal, as the efforts of a search are.
Exits with 1 if a coverage that is promised lies more than 3 standard errors below 95%.

Usage: scripts/in-venv python scripts/check_coverage.py
"""

import argparse
import math
import sys

import numpy as np
from scipy import stats

from noidle_lab.analysis.statistics.intervals import ratio_interval, ratio_of_sums_interval

CONFIDENCE = 0.95
# The share of pairs that differ, how they differ, and the noise on all pairs.
PROMISED = {
    "normal": (1, stats.norm(-0.2, 0.5), 0),
    "heavy tails (t, 3 degrees)": (1, stats.t(3, scale=0.3), 0),
    "skewed (exponential)": (1, stats.expon(), 0),
    "skewed (lognormal, σ = 1)": (1, stats.lognorm(1, scale=0.5), 0),
    "50% ties, exponential": (0.5, stats.expon(), 0),
    "70% ties, lognormal": (0.3, stats.lognorm(1, scale=0.5), 0),
    "80% ties, both ways": (0.2, stats.norm(0.5, 1), 0),
    "90% ties, else tenfold": (0.1, stats.norm(math.log(10), 1e-12), 0),
    "50% ties, 3% noise on all": (0.5, stats.expon(scale=0.7), 0.03),
}
# Most such samples look just like harmless ones, so no interval of any use can hold here.
BEYOND_REACH = {
    "90% ties, 3% noise on all": (0.1, stats.expon(scale=0.7), 0.03),
    "skewed (lognormal, σ = 1.5)": (1, stats.lognorm(1.5, scale=0.2), 0),
}
# The σ of the logarithm of an instance's size, the σ of that of its ratio, and the power of the
# size by which the ratio grows.
TOTALS = {
    "sizes σ = 1": (1, 0.3, 0),
    "sizes σ = 2": (2, 0.3, 0),
    "σ = 1.5, hard ones gain": (1.5, 0.1, -0.05),
    "σ = 2, hard ones gain": (2, 0.1, -0.05),  # most samples lack the instances that decide
}


def coverage(kind, pairs, trials, seed=0):
    """Ours, Student's, and the ratio of their mean widths."""
    share, difference, noise = kind
    random, shape = np.random.default_rng([seed, pairs]), (trials, pairs)
    samples = difference.rvs(shape, random_state=random) * (random.random(shape) < share)
    samples += random.normal(0, noise, shape)
    truth = share * difference.mean()
    _, low, high = np.log([ratio_interval(sample, CONFIDENCE) for sample in samples]).T
    reach = stats.t.ppf((1 + CONFIDENCE) / 2, pairs - 1) * stats.sem(samples, axis=1)
    return (
        np.mean((low <= truth) & (truth <= high)),
        np.mean(abs(samples.mean(axis=1) - truth) <= reach),
        np.mean(high - low) / np.mean(2 * reach),
    )


def coverage_of_totals(kind, pairs, trials, seed=0):
    spread, noise, power = kind
    random, shape = np.random.default_rng([seed, pairs]), (trials, pairs)
    against = random.lognormal(0, spread, shape)
    of = against ** (1 + power) * random.lognormal(0, noise, shape)
    truth = math.exp((((1 + power) ** 2 - 1) * spread**2 + noise**2) / 2)
    found = (
        ratio_of_sums_interval(*sample, CONFIDENCE) for sample in zip(of, against, strict=True)
    )
    return np.mean([low <= truth <= high for _, low, high in found])


def least_allowed(trials):
    return CONFIDENCE - 3 * math.sqrt(CONFIDENCE * (1 - CONFIDENCE) / trials)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pairs", type=int, nargs="+", default=[5, 10, 20, 50, 300])
    parser.add_argument("--trials", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    print("Coverage in percent: ours (Student's), and how many times as wide ours is.")
    print(f"{'pairs':28}", *(f"{pairs:>17}" for pairs in given.pairs))
    worst = 1.0
    for heading, kinds in (("Promised:", PROMISED), ("Beyond reach:", BEYOND_REACH)):
        print(heading)
        for name, kind in kinds.items():
            found = [coverage(kind, pairs, given.trials, given.seed) for pairs in given.pairs]
            cells = (f"{100 * a:.1f} ({100 * b:.0f}) {wider:.1f}×" for a, b, wider in found)
            print(f"{name:28}", *(f"{cell:>17}" for cell in cells))
            if kinds is PROMISED:
                worst = min(worst, *(ours for ours, _, _ in found))
    print("The ratio of totals:")
    for name, kind in TOTALS.items():
        found = [coverage_of_totals(kind, pairs, given.trials, given.seed) for pairs in given.pairs]
        print(f"{name:28}", *(f"{100 * share:>17.1f}" for share in found))
    print(f"The least promised coverage is {worst:.1%}.")
    return int(worst < least_allowed(given.trials))


if __name__ == "__main__":
    sys.exit(main())
