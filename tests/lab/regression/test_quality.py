"""Heuristics that watch the clock or draw lots are judged over all their runs."""

import numpy as np
import pytest

from noidle_lab.regression.exact import common_runs
from noidle_lab.regression.quality import MARGIN, Grade, quality_changes
from noidle_lab.storage.provenance import write_provenance
from synthetic_runs import run, table

AT_THE_LIMIT = {"status": "time_limit", "seconds": 1.001, "time_limit": 1.0}
JUST_IN_TIME = {"status": "feasible", "seconds": 0.97, "time_limit": 1.0}
FIXED_WORK = {"status": "feasible", "seconds": 0.01, "time_limit": 1.0}


def runs(ending, factor=lambda instance, seed: 1, *, luck=0, noise=0.003, instances=6, seeds=5):
    random = np.random.default_rng(luck)
    return [
        run("mine", instance, seed=seed, objective=round(objective), **ending)
        | {"lower_bound": None, "nodes": None, "method": ""}
        for instance in range(instances)
        for seed in range(seeds)
        for bad_luck in [1 + random.exponential(noise)]
        for objective in [50_000 * (1 + instance) * factor(instance, seed) * bad_luck]
    ]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (AT_THE_LIMIT, AT_THE_LIMIT),
        (JUST_IN_TIME, AT_THE_LIMIT),
        (JUST_IN_TIME, JUST_IN_TIME),
        (FIXED_WORK, FIXED_WORK),
    ],
)
@pytest.mark.parametrize(
    ("factor", "says"),
    [
        (lambda instance, seed: 1, "no clear change"),
        (lambda instance, seed: 1.2 if (instance, seed) == (2, 3) else 1, "No regression."),
        (lambda instance, seed: 1.2 if seed == 3 else 1, "No regression."),
        (lambda instance, seed: 0.99, "better"),
        (lambda instance, seed: 1.01, "REGRESSION: mine finds worse schedules: +"),
    ],
    ids=["same", "one unlucky run", "one unlucky seed", "better", "worse"],
)
def test_quality_is_judged_over_instances_and_seeds(
    folder_of, checked, before, after, factor, says
):
    failed, text = checked(
        folder_of("before", *runs(before)), folder_of("after", *runs(after, factor, luck=1))
    )
    assert says in text
    assert failed == says.startswith("REGRESSION")
    assert "on 30 runs in common" in text
    assert "30 → 30" in text


@pytest.mark.parametrize(("instances", "seeds"), [(1, 5), (4, 1), (3, 3)])
def test_noise_alone_seldom_raises_an_alarm(instances, seeds):
    size = {"instances": instances, "seeds": seeds, "noise": 0.01}
    sides = [
        table(
            *(
                row | {"algorithm": str(trial)}
                for trial in range(200)
                for row in runs(AT_THE_LIMIT, luck=2 * trial + side, **size)
            )
        )
        for side in (0, 1)
    ]
    changes = quality_changes(common_runs(*sides), MARGIN)
    assert len(changes) == 200
    assert sum(change.grade == Grade.WORSE for change in changes.values()) <= 2


def test_one_short_run_of_a_function_that_watches_the_clock_is_no_exception(folder_of, checked):
    first, *others = runs(JUST_IN_TIME, seeds=1)
    short = first | {"seconds": 0.2}
    after = folder_of("after", short | {"objective": short["objective"] + 1}, *others)
    assert not checked(folder_of("before", short, *others), after)[0]


def test_two_runs_decide_nothing(folder_of, checked):
    size = {"instances": 2, "seeds": 1}
    worse = folder_of("after", *runs(AT_THE_LIMIT, lambda *_: 1.05, **size))
    failed, text = checked(folder_of("before", *runs(AT_THE_LIMIT, **size)), worse)
    assert not failed
    assert "inconclusive: add seeds" in text


def test_a_function_that_ignores_its_seed_is_held_to_every_objective(folder_of, checked):
    before = folder_of("before", *runs(FIXED_WORK, noise=0))
    after = runs(FIXED_WORK, lambda instance, _: 1.0001 if instance == 1 else 1, noise=0)
    failed, text = checked(before, folder_of("after", *after))
    assert failed
    assert "mine on n9_a45_r1, seed 4: a worse objective: 100000 → 100010" in text


@pytest.mark.parametrize(
    ("before", "change", "says"),
    [
        (AT_THE_LIMIT, {"objective": None}, "no longer gives a schedule"),
        (AT_THE_LIMIT, {"objective": None, "status": "error"}, "no longer gives a schedule"),
        (FIXED_WORK, {}, "no longer solved: feasible → time_limit"),
    ],
)
def test_a_run_that_is_lost_fails(folder_of, checked, before, change, says):
    first, *others = runs(AT_THE_LIMIT)
    after = folder_of("after", first | change, *others)
    failed, text = checked(folder_of("before", *runs(before)), after)
    assert failed
    assert says in text


@pytest.mark.parametrize(("factor", "fails"), [(1.006, False), (1.02, True)])
def test_another_cpu_widens_the_margin(folder_of, checked, factor, fails):
    before = folder_of("before", *runs(AT_THE_LIMIT))
    after = folder_of("after", *runs(AT_THE_LIMIT, lambda *_: factor, luck=1))
    assert checked(before, after)[0]
    write_provenance(before, {"cpu": "another"})
    assert checked(before, after)[0] == fails


def test_a_baseline_without_seeds_is_matched_by_repeat(folder_of, checked):
    def repeats(factor):
        return [row | {"seed": row["repeat"]} for row in runs(AT_THE_LIMIT, factor, seeds=1)]

    before = folder_of("before", *repeats(lambda *_: 1))
    old = table(*repeats(lambda *_: 1)).loc[:, :"digest"]
    old.to_csv(before / "runs.csv", index=False)
    (before / "provenance.json").write_text('{"format_version": 1, "cpu": "one"}')
    failed, text = checked(before, folder_of("after", *repeats(lambda *_: 1.02)))
    assert failed
    assert "+2.00% [+2.00, +2.00] over 6 runs" in text
