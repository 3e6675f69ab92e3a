import numpy as np
import pytest
from scipy import stats

from noidle_lab.analysis.statistics.comparison import compare_quality, holm
from synthetic_runs import analysed, heuristic, quoted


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
    (pair,) = comparison.pairs
    assert (pair.finding, pair.p) == ("better is better than worse", pytest.approx(2 / 2**7))
    assert (pair.wins, pair.lead, comparison.friedman_p) == (7, pytest.approx(0.4), None)


def test_seeds_add_no_evidence():
    comparison = compared(seeds=20, a=[1, 1, 1], b=[5, 6, 7])
    assert comparison.pairs[0].p == 0.25
    assert comparison.pairs[0].finding == "No difference shown between a and b"
    assert "Fewer than 6 instances" in comparison.method


def test_more_algorithms_get_friedmans_test_and_holms_correction():
    a, b, c = np.random.default_rng(0).permutation(5000)[:45].reshape(3, 15) + np.c_[[0, 1, 9000]]
    comparison = compared(a=a, b=b, c=c)
    assert comparison.friedman_p == pytest.approx(stats.friedmanchisquare(a, b, c).pvalue)
    found = {frozenset((d.first, d.second)): (d.p, d.significant) for d in comparison.pairs}
    assert found[frozenset("ac")] == found[frozenset("bc")] == (pytest.approx(3 * 2 / 2**15), True)
    assert found[frozenset("ab")] == (pytest.approx(stats.wilcoxon(a, b).pvalue), False)


def test_holms_correction():
    assert holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


@pytest.mark.filterwarnings("error")
def test_equal_algorithms_show_no_difference():
    comparison = compared(a=range(9), b=range(9), c=range(9))
    assert {(pair.ties, pair.p) for pair in comparison.pairs} == {(9, 1)}


def test_failures_are_named_and_their_instances_left_out_for_all():
    comparison = compared(a=[1, 1, 50], b=[2, 3, None], broken=[None] * 3)
    assert (comparison.instances, comparison.pairs[0].lead) == (2, pytest.approx(0.15))
    assert comparison.warning == (
        "Runs gave no schedule: b on 1 instance, broken on 3 instances (left out). "
        "The test leaves out 1 instance."
    )


def test_means_of_seeds_keep_their_ties():
    """All instances have one best value, so SciPy on the exact sums is the oracle."""
    random = np.random.default_rng(1)
    for instances in (4, 7, 9, *range(24, 36)):
        gaps = random.integers(0, 4, (2, instances, 3))
        rows = [
            heuristic("ab"[side], i, 14033 + int(gap), seed=seed, best_known=14033)
            for (side, i, seed), gap in np.ndenumerate(gaps)
        ]
        lead = gaps[0].sum(axis=1) - gaps[1].sum(axis=1)
        (pair,) = compare_quality(analysed(*rows), "deviation").pairs
        lead = lead[lead != 0]
        method = stats.PermutationMethod() if len(lead) < 10 else "auto"  # as a newer SciPy does
        assert pair.p == pytest.approx(stats.wilcoxon(lead, method=method).pvalue)


def test_a_run_with_no_schedule_in_time_loses_its_instance():
    rows = rows_of(lazy=[1] * 6, steady=[2] * 12)
    rows += [heuristic("lazy", i, None, status="time_limit") for i in range(6, 12)]
    (pair,) = compare_quality(analysed(*rows), "deviation").pairs
    assert (pair.first, pair.wins, pair.losses, pair.significant) == ("steady", 6, 6, False)
    assert pair.lead == pytest.approx(-0.1)


def test_published_values_for_some_instances_take_none_from_the_other_pairs():
    rows = rows_of(seeds=2, a=[1] * 9, b=range(2, 11))
    rows += [quoted("paper", i, 1000.5) for i in range(3)]
    pairs = compare_quality(analysed(*rows), "deviation").pairs
    assert [(p.first, p.second, p.wins, p.significant) for p in pairs] == [
        ("a", "b", 9, True),
        ("paper", "a", 3, False),
        ("paper", "b", 3, False),
    ]
