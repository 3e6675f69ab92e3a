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
    """`ratio` is after / before, each in multiples of the calibration; the seconds are plain."""

    seconds_before: float
    seconds_after: float
    ratio: float
    low: float
    high: float

    @property
    def pace(self) -> Pace:
        if self.low > TOLERANCE:
            return Pace.SLOWER
        if self.high < 1 / TOLERANCE:
            return Pace.FASTER
        if self.low >= 1 / TOLERANCE and self.high <= TOLERANCE:
            return Pace.UNCHANGED
        return Pace.INCONCLUSIVE


def speed_change(
    before: Timings, after: Timings, algorithm: str, instances: Collection[str]
) -> SpeedChange | None:
    """On those of the instances that both have timed; None if there are none."""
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
    return SpeedChange(totals[0], totals[1], *_shift(scores[0], scores[1]))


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
