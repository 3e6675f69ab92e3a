"""Taillard's instances, seeds, and best known values."""

import json

import pytest

import noidle
from noidle import InputError
from noidle_lab.config.loading import load_config
from noidle_lab.planning.plan import make_plan

TWO = "{benchmark: taillard, names: ta001-ta002}"
NO_IDLE = "{benchmark: taillard, names: ta001, no_idle: true}"


def plan_of(lab, instances, rest="", table=None):
    if table is not None:
        lab.write("values.csv", table)
        rest += "best_known: values.csv"
    config = f"instances: {instances}\nalgorithms: [heuristic]\n{rest}"
    return make_plan(load_config(lab.write("c.yaml", config)))


def values(plan):
    return {case.id: case.best_known for case in plan.cases}


def test_names(lab):
    assert len(plan_of(lab, "{benchmark: taillard}").cases) == 120
    plan = plan_of(lab, "{benchmark: Taillard, names: [TA002, ta31-ta032, 1, ta002]}")
    assert [case.id for case in plan.cases] == ["ta002", "ta031", "ta032", "ta001"]
    assert plan.cases[3].instance == noidle.benchmark("ta001", no_idle=False)


@pytest.mark.parametrize(
    ("instances", "rest", "line", "cause"),
    [
        ("{benchmark: tailard}", "", 1, "Did you mean 'taillard'"),
        ("{benchmrk: taillard}", "", 1, "Did you mean 'benchmark'"),
        ("{benchmark: taillard, name: ta001}", "", 1, "Did you mean 'names'"),
        ("{benchmark: taillard, names: [ta121]}", "", 1, "ta001 to ta120"),
        ("{benchmark: taillard, names: ta009-ta002}", "", 1, "backwards"),
        ("{benchmark: taillard, names: []}", "", 1, "empty"),
        (TWO, "runs_per_instance: 0", 3, "greater than or equal to 1"),
        (TWO, "runs_per_instance: 2.5", 3, "whole number"),
        (TWO, "runs_per_instance: 1e6", 1, "limit of 1,000,000 runs"),
        (TWO, "best_known: absent.csv", 3, "cannot be read"),
        (TWO, "tables: [{file: t, kind: comparison}]", 3, "two algorithms"),
        ("{generator: uniform, n: 5, m: 3}", "tables: [{file: t, x: dd}]", 3, "unknown axis"),
    ],
)
def test_faults_name_their_line_and_cause(lab, instances, rest, line, cause):
    with pytest.raises(InputError, match=f"line {line}: .*{cause}"):
        plan_of(lab, instances, rest)


@pytest.mark.parametrize(
    ("instances", "rest", "seeds", "distinct_instances"),
    [
        (TWO, "runs_per_instance: 3", [0, 1, 2, 0, 1, 2], 2),
        ("{generator: uniform, n: 5, m: 3, repeats: 2}", "", [0, 1], 2),
        ("{generator: uniform, n: 5, m: 3, repeats: 2}", "runs_per_instance: 2", [0, 1, 0, 1], 2),
        ("{benchmark: taillard, names: 1, repeats: 2}", "runs_per_instance: 2", [0, 1, 2, 3], 1),
    ],
)
def test_seeds(lab, instances, rest, seeds, distinct_instances):
    runs = plan_of(lab, instances, rest).runs
    assert [run.task.seed for run in runs] == seeds
    assert len({run.case.digest for run in runs}) == distinct_instances
    assert len({run.task.key for run in runs}) == len(runs)


def test_built_in_values_go_by_the_times_and_by_idle_time(lab):
    lab.write("t.json", json.dumps({"times": noidle.benchmark("ta002").times.tolist()}))
    found = values(plan_of(lab, f"[{TWO}, {NO_IDLE}, {{files: t.json, no_idle: false}}]"))
    assert (found["ta001"], found["t_idle_r0"]) == (14033, 15151)
    assert found["ta001_no_idle"] is None or found["ta001_no_idle"] > 14033


@pytest.mark.parametrize(
    "table",
    [
        "instance,value\nta001,14100\nta099,7\n",
        "ta001,14100",
        "# from a paper\n\nInstance; Value;\nTA001; 14100.0;\n;;\n",
        "name\tn\tbest_known\nta001\t20\t14100\nta002\t20\t\n",
        "problem   UB\nta001   14100\n",
        "instance,value,no_idle\nta001,14100,false\nta002,17000,true\n",
    ],
)
def test_a_table_is_laid_over_the_built_in_values(lab, table):
    assert values(plan_of(lab, TWO, table=table)) == {"ta001": 14100, "ta002": 15151}


@pytest.mark.parametrize("name", ["shop", "shop.json", "shop_idle", "shop_idle_r1"])
def test_a_file_goes_by_any_of_its_names(lab, name):
    lab.write("shop.json", '{"times": [[1, 2], [3, 4]]}')
    plan = plan_of(lab, "{files: shop.json, no_idle: false, repeats: 2}", table=f"{name},12")
    assert list(values(plan).values()) == [12, 12]


@pytest.mark.parametrize(
    ("instances", "table", "cause"),
    [
        (TWO, "instance,value\nta001,14,033", "line 2: more than 2 cells"),
        (TWO, "ta001;14.033", "line 1: expected a whole number"),
        (TWO, "ta001,1\nta002,0", "line 2: expected a whole number above 0"),
        (TWO, "ta001,1\nta001,2", "line 2: line 1 has another value"),
        (TWO, "ta001,20,5,14033", "line 1: expected the columns"),
        (TWO, "car1,7038", "none of this experiment's instances, such as ta001"),
        (TWO, "", "none of this experiment's"),
        (NO_IDLE, "ta001,14033", "line 1: ta001_no_idle is run without idle time"),
        (f"[{TWO}, {NO_IDLE}]", "ta001,17000", "line 1: ta001 is run with and without"),
    ],
)
def test_bad_tables(lab, instances, table, cause):
    with pytest.raises(InputError, match=rf"c\.yaml, line 3: best_known: .*values\.csv: .*{cause}"):
        plan_of(lab, instances, table=table)
