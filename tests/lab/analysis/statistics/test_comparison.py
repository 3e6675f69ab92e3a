import numpy as np
import pytest
from scipy import stats

from noidle_lab.analysis.statistics.comparison import compare_quality, holm
from synthetic_runs import analysed, heuristic


def rows_of(seeds=1, **gaps):
    return [
        heuristic(name, number, None if gap is None else 1000 + int(gap), seed=seed)
        for name, values in gaps.items()
        for number, gap in enumerate(values)
        for seed in range(seeds)
    ]


def compared(**gaps):
    return compare_quality(analysed(*rows_of(**gaps)), "deviation")


def test_two_algorithms_get_wilcoxons_test():
    comparison = compared(worse=[2, 3, 4, 5, 6, 7, 8], better=[1] * 7)
    (duel,) = comparison.duels
    assert (duel.finding, duel.p) == ("better is better than worse", pytest.approx(2 / 2**7))
    assert (duel.wins, duel.lead, comparison.friedman_p) == (7, pytest.approx(0.4), None)


def test_seeds_add_no_evidence():
    comparison = compared(seeds=20, a=[1, 1, 1], b=[5, 6, 7])
    assert comparison.duels[0].p == 0.25
    assert comparison.duels[0].finding == "No difference shown between a and b"
    assert "Fewer than 6 instances" in comparison.method


def test_more_algorithms_get_friedmans_test_and_holms_correction():
    a, b, c = np.random.default_rng(0).permutation(5000)[:45].reshape(3, 15) + np.c_[[0, 1, 9000]]
    comparison = compared(a=a, b=b, c=c)
    assert comparison.friedman_p == pytest.approx(stats.friedmanchisquare(a, b, c).pvalue)
    found = {frozenset((d.first, d.second)): (d.p, d.significant) for d in comparison.duels}
    assert found[frozenset("ac")] == found[frozenset("bc")] == (pytest.approx(3 * 2 / 2**15), True)
    assert found[frozenset("ab")] == (pytest.approx(stats.wilcoxon(a, b).pvalue), False)


def test_holms_correction():
    assert holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


@pytest.mark.filterwarnings("error")
def test_equal_algorithms_show_no_difference():
    comparison = compared(a=range(9), b=range(9), c=range(9))
    assert {(duel.ties, duel.p) for duel in comparison.duels} == {(9, 1)}


def test_failures_are_named_and_their_instances_left_out_for_all():
    comparison = compared(a=[1, 1, 50], b=[2, 3, None], broken=[None] * 3)
    assert (comparison.instances, comparison.duels[0].lead) == (2, pytest.approx(0.15))
    assert comparison.warning == (
        "Runs gave no schedule: b on 1 instance, broken on 3 instances (left out). "
        "The test leaves out 1 instance."
    )
