import math

import pytest

from noidle_lab.analysis.statistics import endings, measures
from synthetic_runs import analysed, heuristic, run, table


def mean_of(measure, *rows):
    return measures.means(measures.observe(analysed(*rows), measure), ["algorithm"], measure).iloc[
        0
    ]


def test_the_mean_is_geometric_and_shifted_by_one_node():
    rows = run("B", 0, nodes=0), run("B", 1, nodes=99)
    assert mean_of("nodes", *rows)["mean"] == pytest.approx(9)
    assert mean_of("node_percent", *rows)["mean"] == pytest.approx(900 / math.factorial(9))


def test_equal_values_have_exactly_that_mean():
    assert mean_of("node_percent", run("B", 0, nodes=0), run("B", 1, nodes=0))["mean"] == 0


@pytest.mark.parametrize("status", ["error", "wrong", "skipped"])
def test_a_failed_run_is_counted_but_not_averaged(status):
    row = mean_of("seconds", run("B", 0, seconds=4.0), run("B", 1, status=status, seconds=0.01))
    assert (row["mean"], row["finished"], row["missing"], row["runs"]) == (4, 1, 1, 2)


def test_a_killed_run_counts_at_its_limit():
    row = mean_of("seconds", run("B", status="time_limit", seconds=None, time_limit=60))
    assert (row["mean"], row["stopped"]) == (60, 1)


def test_the_mean_of_times_is_not_shifted():
    rows = run("B", 0, seconds=1e-6), run("B", 1, seconds=1e-4)
    assert mean_of("seconds", *rows)["mean"] == pytest.approx(1e-5)


def test_excess_is_over_the_best_trusted_objective():
    rows = run("mine", objective=1100), run("I22"), run("liar", status="wrong", objective=5)
    assert mean_of("excess", *rows)["mean"] == pytest.approx(10)


@pytest.mark.parametrize(
    ("other", "excess"),
    [
        ({"seed": 1}, 1),
        ({"instance": "file_r1", "repeat": 1}, 1),
        ({"instance": "drawn_r1", "repeat": 1, "digest": "other times"}, 0),
    ],
)
def test_excess_is_over_all_runs_of_the_same_instance(other, excess):
    runs = analysed(heuristic("mine", 0, 1010), heuristic("mine", 0, 1000) | other)
    assert measures.observe(runs, "excess")["value"].tolist() == [excess, 0]


def test_deviation_is_an_arithmetic_mean_and_may_be_negative():
    rows = [heuristic("mine", i, objective) for i, objective in enumerate([970, 1000, 1090])]
    assert mean_of("deviation", *rows)["mean"] == pytest.approx(2)


@pytest.mark.parametrize(
    ("columns", "finished"),
    [
        ({}, True),
        ({"method": "heuristic", "lower_bound": 900}, True),
        ({"method": "I22", "lower_bound": 900}, False),
        ({"method": "mip", "lower_bound": 0}, False),
        ({"method": "my search", "lower_bound": 900}, False),
        ({"objective": None}, False),
        ({"status": "memory_limit"}, False),
    ],
)
def test_only_a_heuristic_with_a_schedule_is_done_at_its_limit(columns, finished):
    row = heuristic("x", 0, 1010) | columns
    assert endings.finished(table(row)).tolist() == [finished]
    assert mean_of("seconds", row)["stopped"] == (not finished)
    assert mean_of("deviation", row)["finished"] == (row["objective"] is not None)


@pytest.mark.parametrize(("late", "mean"), [(None, 2.5), (1000, 2.5), (1090, 4.5)])
def test_no_schedule_in_time_is_no_better_than_the_worst_answer(late, mean):
    empty = heuristic("lazy", 1, None, status="time_limit", late_objective=late)
    row = mean_of("deviation", heuristic("lazy", 0, 1000), empty, heuristic("other", 1, 1050))
    assert (row["mean"], row["finished"], row["stopped"]) == (mean, 1, 1)
