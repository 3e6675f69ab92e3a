"""The part of a comparison that is noisy: has an algorithm become slower?"""

import math
from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum
from statistics import NormalDist

import numpy as np

from noidle_lab.regression.timings import Timings

FEWEST_ROUNDS = 5
# Two processes that run the same code differ a little, in a way that no repeats within them show.
TOLERANCE = 1.2
_CONFIDENCE = 0.99


class Pace(StrEnum):
    SLOWER = "slower"
    FASTER = "faster"
    UNCHANGED = "unchanged"
    INCONCLUSIVE = "inconclusive"


@dataclass(frozen=True)
class SpeedChange:
    """`ratio` is after / before, with its interval."""

    seconds_before: float
    seconds_after: float
    ratio: float
    low: float
    high: float
    pace: Pace


def pace_of(low: float, high: float, tolerance: float) -> Pace:
    if low > tolerance:
        return Pace.SLOWER
    if high < 1 / tolerance:
        return Pace.FASTER
    if low >= 1 / tolerance and high <= tolerance:
        return Pace.UNCHANGED
    return Pace.INCONCLUSIVE


def speed_change(
    before: Timings, after: Timings, algorithm: str, instances: Collection[str]
) -> SpeedChange | None:
    """In multiples of the calibration, on the instances that both have timed; None without any."""
    timed = [
        {run.instance: run for run in timings.runs if run.algorithm == algorithm}
        for timings in (before, after)
    ]
    shared = sorted(timed[0].keys() & timed[1].keys() & set(instances))
    if not shared:
        return None
    totals, scores = [], []
    for runs in timed:  # rows are instances, columns rounds
        seconds = np.array([runs[instance].seconds for instance in shared])
        calibration = np.array([runs[instance].calibration for instance in shared])
        totals.append(float(np.median(seconds.sum(axis=0))))
        scores.append(np.log((seconds / calibration).sum(axis=0)))
    ratio, low, high = _shift(scores[0], scores[1])
    return SpeedChange(totals[0], totals[1], ratio, low, high, pace_of(low, high, TOLERANCE))


def _shift(before: np.ndarray, after: np.ndarray) -> tuple[float, float, float]:
    """Hodges and Lehmann's estimate and interval, which a few disturbed rounds cannot move."""
    differences = np.sort(np.subtract.outer(after, before), axis=None)
    ratio = math.exp(np.median(differences))
    if min(len(before), len(after)) < FEWEST_ROUNDS:
        return ratio, 0.0, math.inf
    # The normal approximation to the distribution of Mann and Whitney's U.
    spread = math.sqrt(len(differences) * (len(before) + len(after) + 1) / 12)
    reach = NormalDist().inv_cdf((1 + _CONFIDENCE) / 2) * spread
    outside = max(math.floor(len(differences) / 2 - reach - 0.5), 0)
    return ratio, math.exp(differences[outside]), math.exp(differences[-1 - outside])
