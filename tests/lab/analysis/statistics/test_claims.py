import math

import numpy as np
import pytest

from noidle_lab.analysis.statistics.claims import judge
from noidle_lab.config.claims import ClaimSpec
from synthetic_runs import analysed, heuristic, run

YES, NO, OPEN = "reproduced", "not reproduced", "inconclusive"


def pairs(ratio, noise=0.02, count=30, n=9):
    """Rows in which `mine` needs `ratio` times B's nodes, on instances of all difficulties."""
    random = np.random.default_rng(0)
    rows = []
    for number in range(count):
        nodes = 10 ** random.uniform(4, 8)
        ours = nodes * ratio * math.exp(random.normal(0, noise))
        rows += [run("mine", number, n=n, nodes=int(ours)), run("B", number, n=n, nodes=int(nodes))]
    return rows


def judged(rows, *expectations, **sides):
    checks = [{"of": "mine", "against": "B", "expect": each} | sides for each in expectations]
    return judge(ClaimSpec(statement="x", checks=checks), analysed(*rows))


@pytest.mark.parametrize(
    ("ratio", "true"),
    [(0.5, {"less", "no_more"}), (0.98, {"same", "no_less", "no_more"}), (2, {"more", "no_less"})],
)
def test_true_claims_are_reproduced_and_false_ones_rejected(ratio, true):
    for expect in ("less", "more", "same", "no_less", "no_more"):
        assert judged(pairs(ratio, count=200), expect).verdict == (YES if expect in true else NO)


def test_noise_or_few_pairs_prove_nothing_not_even_sameness():
    scattered = pairs(3)[:30] + pairs(1 / 3)[30:]
    for expect in ("less", "same", "no_less"):
        assert judged(scattered, expect).verdict == OPEN
        assert judged(pairs(0.1, count=4), expect).verdict == OPEN
        assert judged([], expect).verdict == OPEN


def test_the_checks_of_a_claim_share_its_risk():
    one, two = (judged(pairs(0.7, noise=0.5), *["less"] * count) for count in (1, 2))
    assert (one.confidence, two.confidence) == (0.95, 0.975)
    assert two.checks[0].effect.low < one.checks[0].effect.low


@pytest.mark.parametrize("unit", [1e-9, 1e-6, 1e-3, 1, 1e3])
def test_a_ratio_of_times_is_the_same_at_every_scale(unit):
    times = {"mine": 15 * unit, "B": 45 * unit}
    rows = [
        run(name, i, seconds=times[name] * 1.01 ** (i * len(name) % 3))
        for i in range(9)
        for name in times
    ]
    claim = judged(rows, "same", measure="seconds")
    assert claim.checks[0].effect.ratio == pytest.approx(1 / 3)
    assert claim.verdict == NO


def test_it_takes_many_ties_to_show_sameness():
    assert [judged(pairs(1, 0, count), "same").verdict for count in (5, 30, 200)] == [
        OPEN,
        OPEN,
        YES,
    ]


def test_seeds_and_repeats_of_one_instance_are_one_pair():
    rows = [row | {"digest": "one"} for row in pairs(0.5)]
    assert (judged(rows, "less").checks[0].effect.pairs, judged(rows, "less").verdict) == (1, OPEN)


def test_a_used_budget_leaves_no_interval_open():
    rows = [
        heuristic(name, i, base + i)
        for i in range(9)
        for name, base in (("mine", 1000), ("B", 1300))
    ]
    assert judged(rows, "less", measure="objective").verdict == YES


def test_a_run_that_is_absent_never_speaks_for_its_side():
    assert judged(pairs(0.5)[1:], "less").verdict == OPEN


def test_one_false_check_rejects_the_claim():
    assert judged(pairs(0.5), "less", "more").verdict == NO


@pytest.mark.parametrize("status", ["time_limit", "memory_limit", "error", "wrong", "skipped"])
def test_a_run_that_did_not_finish_never_speaks_for_its_side(status):
    ours_stops, theirs_stops = pairs(0.5), pairs(0.5)
    ours_stops[0]["status"] = theirs_stops[1]["status"] = status
    claim = judged(ours_stops, "less")
    assert claim.verdict == OPEN
    assert "finished 29 against 30" in claim.lines()[1]
    assert judged(theirs_stops, "less").verdict == YES
    assert judged(theirs_stops, "more").verdict == NO


def test_pairs_that_neither_finished_do_not_make_two_algorithms_alike():
    hopeless = [
        run(name, i, n=20, status="time_limit") for i in range(99) for name in ("mine", "B")
    ]
    assert judged(hopeless, "same").verdict == OPEN
    effect = judged(pairs(0.5) + hopeless, "less").checks[0].effect
    assert (effect.pairs_used, effect.pairs) == (30, 129)
    assert effect.ratio == pytest.approx(0.5, rel=0.02)


def test_groups_of_instances_are_paired_by_size_and_repeat():
    rows = [
        run("B", number, n=n, a=a, nodes=10**n * (3 if a in (44, 45) else 1))
        for n in (7, 8, 9)
        for number in (0, 1)
        for a in (31, 32, 44, 45)
    ]
    sides = {"of": {"algorithm": "B", "a": "40-49"}, "against": {"algorithm": "B", "a": "31-39"}}
    effect = judged(rows, "more", **sides).checks[0].effect
    assert effect.pairs == 6
    assert effect.ratio == pytest.approx(3)


def sized(ratio_if_easy, ratio_if_hard):
    """Nine in ten instances are easy, and the tenth has 1,000 times the nodes."""
    rows = []
    for number in range(400):
        nodes, ratio = (10**7, ratio_if_hard) if number % 10 == 0 else (10**4, ratio_if_easy)
        ours = int(nodes * ratio * 1.01 ** (number % 7 - 3))
        rows += [run("mine", number, nodes=ours), run("B", number, nodes=nodes)]
    return rows


def test_where_the_means_disagree_that_is_the_verdict():
    claim = judged(sized(1.1, 0.5), "less")
    typical, total = claim.checks[0].effects.values()
    assert typical.ratio == pytest.approx(1.1**0.9 * 0.5**0.1, rel=0.01)
    assert total.ratio == pytest.approx((9 * 1.1 + 500) / 1009, rel=0.01)
    assert claim.verdict == "depends on the mean"
    assert claim.lines()[0].startswith(
        "NOT REPRODUCED on the typical instance, REPRODUCED in total: x The claim holds for the"
    )
    assert "holds when every instance weighs" in judged(sized(0.5, 1.1), "less").disagreement


def test_times_from_two_cpus_get_no_verdict():
    rows = [
        run(name, i, seconds=seconds * 1.01**i, cpu=name)
        for i in range(30)
        for name, seconds in (("mine", 1), ("B", 9))
    ]
    claim = judged(rows, "less", measure="seconds")
    assert claim.verdict == OPEN
    assert "2 different CPUs" in claim.checks[0].sentence


def test_where_narrows_a_claim():
    rows = pairs(0.5) + pairs(2, n=10)
    check = {"of": "mine", "expect": "less", "against": "B"}
    for n, verdict in ((9, YES), (10, NO)):
        claim = ClaimSpec(statement="x", checks=check, where={"n": n})
        assert judge(claim, analysed(*rows)).verdict == verdict
