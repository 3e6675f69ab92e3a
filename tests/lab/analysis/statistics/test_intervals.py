import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from noidle_lab.analysis.statistics.intervals import _upper_bound, ratio_interval

SIMULATION = runpy.run_path(str(Path(__file__).parents[4] / "scripts" / "check_coverage.py"))
TRIALS = 400


@pytest.mark.parametrize("pairs", [5, 20])
@pytest.mark.parametrize("name", SIMULATION["PROMISED"])
def test_the_interval_covers_the_truth(name, pairs):
    ours, _, _ = SIMULATION["coverage"](SIMULATION["PROMISED"][name], pairs, TRIALS)
    assert ours >= SIMULATION["least_allowed"](TRIALS)


def test_on_a_large_normal_sample_it_is_little_wider_than_students():
    _, _, wider = SIMULATION["coverage"](SIMULATION["PROMISED"]["normal"], 300, 50)
    assert 1 < wider < 1.2


@pytest.mark.parametrize("ones", [1, 4, 9])
def test_on_zeros_and_ones_the_bound_is_clopper_and_pearsons(ones):
    values = (np.arange(10) < ones).astype(float)
    assert _upper_bound(values, 1, 0.975) == pytest.approx(
        stats.binomtest(ones, 10).proportion_ci().high
    )


def test_swapping_the_sides_inverts_the_interval():
    sample = np.random.default_rng(0).exponential(size=12)
    ratio, low, high = ratio_interval(sample, 0.95)
    assert ratio_interval(-sample, 0.95) == pytest.approx((1 / ratio, 1 / high, 1 / low))


@pytest.mark.parametrize("name", list(SIMULATION["TOTALS"])[:3])
def test_the_interval_of_a_ratio_of_totals_covers_the_truth(name):
    covered = SIMULATION["coverage_of_totals"](SIMULATION["TOTALS"][name], 20, TRIALS)
    assert covered >= SIMULATION["least_allowed"](TRIALS)
