"""The rule that stops the timing, on simulated pairs of processes."""

import math
from collections import Counter

import numpy as np
import pytest

from noidle_lab.regression.commit.sequential import FEWEST_PAIRS, MOST_PAIRS, judge
from noidle_lab.regression.speed import Pace

NOISES = {
    "even": lambda random: random.normal(0, 0.03, MOST_PAIRS),
    "a few odd processes": lambda random: random.normal(
        0, np.where(random.random(MOST_PAIRS) < 0.25, 0.05, 0.006)
    ),
}


def verdict(logarithms):
    pairs = [(2.0, 2 * math.exp(each)) for each in logarithms]
    for count in range(FEWEST_PAIRS, len(pairs) + 1):
        speed = judge(pairs[:count], is_last_look=count == len(pairs))
        if speed.pace != Pace.INCONCLUSIVE:
            break
    return speed


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize(("ratio", "pace"), [(1, "unchanged"), (1.1, "slower"), (0.9, "faster")])
def test_verdicts_and_intervals_hold_though_every_pair_is_looked_at(noise, ratio, pace):
    random = np.random.default_rng(1)
    speeds = [verdict(math.log(ratio) + NOISES[noise](random)) for _ in range(60)]
    assert Counter(speed.pace for speed in speeds) == {pace: 60}
    assert sum(speed.low <= ratio <= speed.high for speed in speeds) >= 57


def test_few_pairs_decide_nothing():
    speed = judge([(1.0, 3.0)] * (FEWEST_PAIRS - 1), is_last_look=True)
    assert (speed.pace, speed.ratio) == (Pace.INCONCLUSIVE, pytest.approx(3))


@pytest.mark.parametrize(("ratio", "at_last"), [(1.06, "slower"), (1.04, "inconclusive")])
def test_a_certain_slowdown_near_the_tolerance_goes_by_its_estimate(ratio, at_last):
    pairs = [(1.0, ratio + 0.02 * (-1) ** number) for number in range(20)]
    assert judge(pairs, is_last_look=False).pace == Pace.INCONCLUSIVE
    assert judge(pairs, is_last_look=True).pace == at_last
