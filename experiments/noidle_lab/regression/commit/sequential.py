"""The verdict on time after each pair of processes, by a rule that allows for looking repeatedly.

`scripts/benchmark_regression_check.py` measures its error rates.
"""

import math
import statistics
from collections.abc import Sequence

import numpy as np
from scipy.stats.mstats import trimmed_mean, trimmed_mean_ci

from noidle_lab.regression.speed import Pace, SpeedChange, pace_of

TOLERANCE = 1.05
FEWEST_PAIRS = 5
MOST_PAIRS = 60
# Wrong this often at one look, the interval is wrong at any look of a check under 5% of the time.
ERROR_AT_A_LOOK = 0.004
# Now and then one process is a few percent off throughout, so the extremes are set aside.
_TRIMMED = (0.15, 0.15)

Pair = tuple[float, float]  # seconds before and after


def judge(pairs: Sequence[Pair], *, is_last_look: bool) -> SpeedChange:
    """Sampling goes on while the pace is inconclusive."""
    logarithms = np.log([after / before for before, after in pairs])
    ratio, low, high = math.exp(trimmed_mean(logarithms, _TRIMMED)), 0.0, math.inf
    if len(pairs) >= FEWEST_PAIRS:
        low, high = np.exp(trimmed_mean_ci(logarithms, _TRIMMED, alpha=ERROR_AT_A_LOOK)).tolist()
    pace = pace_of(low, high, TOLERANCE)
    if is_last_look and pace == Pace.INCONCLUSIVE:
        # A change that is certain, and more likely than not beyond the tolerance, must not pass.
        if low > 1 and ratio > TOLERANCE:
            pace = Pace.SLOWER
        elif high < 1 and ratio < 1 / TOLERANCE:
            pace = Pace.FASTER
    before = statistics.median(before for before, _ in pairs)
    return SpeedChange(before, before * ratio, ratio, low, high, pace)
