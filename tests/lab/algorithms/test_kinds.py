import pytest

from noidle import InputError
from noidle_lab.config.loading import load_config
from noidle_lab.planning.plan import make_plan

SOURCE = """
    def solve(instance, seed, d=1, kind="x"): ...
    def demanding(instance, time_limit, depth): ...
"""


def plan_of(lab, entries, rest=""):
    lab.write("mine.py", SOURCE)
    lines = "".join(f"  - {entry}\n" for entry in entries)
    config = f"instances: {{generator: thesis, n: 5, a: 45}}\nalgorithms:\n{lines}{rest}"
    return make_plan(load_config(lab.write("c.yaml", config)))


def test_a_grid_gives_an_algorithm_for_each_combination(lab):
    entry = "{name: mine, function: mine.py:solve, grid: {d: 2-3, kind: [a, 1.000]}}"
    plan = plan_of(lab, [entry, "B"], "tables: [{file: t, algorithms: mine}]")
    names = ["mine d=2 kind=a", "mine d=2 kind=1.0", "mine d=3 kind=a", "mine d=3 kind=1.0"]
    assert [each.name for each in plan.algorithms] == [*names, "B"]
    assert plan.algorithms[2].parameters == {"d": 3, "kind": "a"}
    assert plan.config.tables[0].algorithms == names


def test_a_run_goes_by_its_method_and_parameters_and_not_by_its_label(lab):
    entries = [
        "heuristic",
        "{name: other, method: Heuristic}",
        "{name: brief, method: heuristic, parameters: {work: 1e3}}",
        "{method: heuristic, grid: {work: [1000, 2000]}}",
    ]
    plain, other, brief, same, longer = (run.task.key for run in plan_of(lab, entries).runs)
    assert plain == other != brief == same != longer


@pytest.mark.parametrize(
    ("entry", "line", "cause"),
    [
        ("name: x\n    function: mine.py:solve\n    parameters:\n      knid: a", 7, "mean 'kind'"),
        ("name: x\n    function: mine.py:solve\n    grid:\n      dd: [1]", 7, "mean 'd'"),
        ("{name: x, function: mine.py:demanding, time_limit: 1}", 4, "needs 'depth'"),
        ("{name: x, function: mine.py:demanding, parameters: {depth: 1}}", 4, "a time_limit"),
        ("{name: x}", 4, "either `method`"),
        ("{name: x, method: B, function: mine.py:solve}", 4, "either `method`"),
        ("{function: mine.py:solve}", 4, "'name' is missing"),
        ("{method: heuristik}", 4, "Did you mean 'heuristic'"),
        ("{name: x, metod: B}", 4, "Did you mean 'method'"),
        ("{name: I22, method: B}", 4, "built-in method I22"),
        ("{method: heuristic, time_limit: 1}", 4, "two algorithms are named"),
        (
            "name: x\n    method: heuristic\n    parameters:\n      wrok: 1",
            7,
            "no parameter 'wrok'",
        ),
        ("name: x\n    method: heuristic\n    grid:\n      work: [1, much]", 7, "whole number"),
        ("name: x\n    function: mine.py:solve\n    grid:\n      d: []", 7, "list of values"),
        ("name: x\n    function: mine.py:solve\n    grid: [1, 2]", 6, "`key: value`"),
        ("name: x\n    function: mine.py:solve\n    time_limit: m - n", 6, "above 0"),
        ("{name: x, function: mine.py:solve, grid: {d: 1-1e30}}", 4, "more than"),
        ("{name: x, function: mine.py:solve, grid: {d: 1-999, kind: 1-999}}", 4, "combinations"),
        ("{name: x, function: mine.py:solve, grid: {d: 1}, parameters: {d: 2}}", 4, "in both"),
    ],
)
def test_faults_name_their_line_and_cause(lab, entry, line, cause):
    with pytest.raises(InputError, match=f"line {line}: .*{cause}"):
        plan_of(lab, ["heuristic", entry])
