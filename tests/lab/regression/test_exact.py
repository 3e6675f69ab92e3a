import pytest

from noidle import InputError
from noidle_lab.regression import load_baseline
from synthetic_runs import run

FEASIBLE, STOPPED = {"status": "feasible"}, {"status": "time_limit"}


@pytest.mark.parametrize(
    ("before", "after", "fails", "says"),
    [
        ({}, {"nodes": 101}, True, "more nodes: 100 → 101"),
        ({}, {"nodes": 99}, False, "fewer nodes: 100 → 99"),
        ({}, {"objective": 1001, "lower_bound": 1001}, True, "the optimum changed: 1000 → 1001"),
        ({}, {"objective": 999, "lower_bound": 999}, True, "the optimum changed: 1000 → 999"),
        ({}, STOPPED, True, "no longer solved: optimal → time_limit"),
        ({}, FEASIBLE, True, "no longer solved: optimal → feasible"),
        ({}, {"status": "skipped"}, True, "no longer solved: optimal → skipped"),
        (FEASIBLE, {"status": "error"}, True, "no longer solved: feasible → error"),
        (FEASIBLE, FEASIBLE | {"objective": 1001}, True, "a worse objective: 1000 → 1001"),
        (FEASIBLE, FEASIBLE | {"objective": 999}, False, "a better objective: 1000 → 999"),
        (STOPPED, {"nodes": 500}, False, "now solved: time_limit → optimal"),
        (STOPPED, {"objective": 899, "lower_bound": 899}, True, "an objective is below"),
    ],
)
def test_each_change_is_named(folder_of, checked, before, after, fails, says):
    failed, text = checked(
        folder_of("before", run("B"), run("[i]mine", **before)),
        folder_of("after", run("[i]mine", **after), run("B")),
    )
    assert failed == fails
    assert f"\n{'REGRESSION: ' * fails}[i]mine on n9_a45_r0: {says}" in text


def test_the_nodes_of_stopped_runs_are_noise(folder_of, checked):
    before = folder_of("before", run("B"), run("I", **STOPPED))
    failed, text = checked(before, folder_of("after", run("B"), run("I", **STOPPED, nodes=999)))
    assert not failed
    assert "No regression." in text


@pytest.mark.parametrize(
    ("algorithm", "highs", "fails"),
    [("mip", "1", True), ("mip", "2", False), ("two_machine", "2", False), ("L", "2", True)],
)
def test_nodes_that_follow_floats_are_judged_only_in_one_setup(
    folder_of, checked, algorithm, highs, fails
):
    after = folder_of("after", run(algorithm, nodes=200), highs=highs)
    assert checked(folder_of("before", run(algorithm)), after)[0] == fails


@pytest.mark.parametrize(("method", "fails"), [("mip", True), ("two_machine", False)])
def test_the_nodes_of_auto_are_judged_only_within_one_method(folder_of, checked, method, fails):
    before = folder_of("before", run("auto", method="mip"))
    assert checked(before, folder_of("after", run("auto", method=method, nodes=200)))[0] == fails


@pytest.mark.parametrize("other", [run("I"), run("B", 1), run("B", digest="other times")])
def test_nothing_in_common_is_an_error(folder_of, checked, other):
    skipped = run("L", status="skipped")
    with pytest.raises(InputError, match="no finished runs in common"):
        checked(folder_of("before", run("B"), skipped), folder_of("after", other, skipped))


def test_runs_on_one_side_only_are_counted(folder_of, checked):
    _, text = checked(folder_of("before", run("B"), run("I")), folder_of("after", run("B")))
    assert "Runs that only the baseline has, and are not compared: 1." in text


def test_a_wrong_folder_is_explained(folder_of, tmp_path):
    folder_of("inside", run("B"))
    with pytest.raises(InputError, match=r"name one experiment, such as .*inside"):
        load_baseline(tmp_path)
    with pytest.raises(InputError, match="cannot be read"):
        load_baseline(tmp_path / "absent")
