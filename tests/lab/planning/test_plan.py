import inspect
from collections import Counter

import numpy as np
import pytest

import noidle
from noidle import Instance
from noidle.structure import is_ddm, is_idm
from noidle_lab.config.loading import load_config
from noidle_lab.config.sources import Files
from noidle_lab.planning.generators import random_times, thesis_times
from noidle_lab.planning.plan import execution_order, make_plan


def plan_of(algorithms=("B",), **instances):
    return make_plan(load_config({"instances": instances, "algorithms": algorithms}))


def test_generated_times_are_pinned_for_ever():
    assert thesis_times(9, 45, (30, 59), 1998, 0)[1].tolist() == [
        30,
        35,
        41,
        44,
        45,
        49,
        57,
        59,
        59,
    ]
    assert random_times("uniform", 4, 2, (1, 99), 1998, 1).tolist() == [
        [92, 99, 88, 91],
        [46, 12, 62, 25],
    ]


def test_thesis_times_have_both_ends_and_are_otherwise_uniform():
    assert thesis_times(2, 45, (30, 59), 0, 0)[1].tolist() == [30, 59]
    counts = Counter(thesis_times(30_002, 45, (30, 59), 0, 0)[1, 1:-1].tolist())
    assert sorted(counts) == list(range(30, 60))
    assert all(870 < count < 1130 for count in counts.values())


@pytest.mark.parametrize(("kind", "holds"), [("idm", is_idm), ("ddm", is_ddm)])
@pytest.mark.parametrize("span", [(1, 99), (0, 2)])
def test_machines_dominate(kind, holds, span):
    times = random_times(kind, 200, 5, span, 0, 0)
    assert holds(Instance(times))
    assert (times.min(), times.max()) == span


def test_growing_the_grid_changes_no_instance_and_no_run():
    small = plan_of(generator="thesis", n=9, a=45)
    large = plan_of(("I", "B"), generator="thesis", n=range(7, 11), a=np.array([40, 45]), repeats=3)
    assert len({case.digest for case in large.cases}) == 24
    twins = [run for run in large.runs if run.task.key == small.runs[0].task.key]
    assert [run.label for run in twins] == ["B on n9_a45_b30-59_s0_r0"]


def test_algorithms_take_turns_to_go_first():
    plan = plan_of(("B", "I", "L"), generator="thesis", n=[8, 9], a=45, repeats=6)
    order = execution_order(plan.runs)
    assert Counter(order) == Counter(plan.runs)
    assert Counter(run.task.algorithm.name for run in order[::3]) == {"B": 4, "I": 4, "L": 4}


def test_files_of_one_name_stay_apart(lab):
    lab.write("x/jobs.json", '{"times": [[1, 2], [3, 4]]}')
    lab.write("y/jobs.json", '{"times": [[1, 2], [3, 5]]}')
    cases = plan_of(files="*/jobs.json", no_idle=False).cases
    assert [case.instance for case in cases] == [
        Instance([[1, 2], [3, last]], no_idle=False) for last in (4, 5)
    ]
    assert len({case.id for case in cases}) == 2


def test_a_source_of_files_has_every_keyword_of_read():
    keywords = set(list(inspect.signature(noidle.read).parameters)[1:])
    assert keywords <= set(Files.model_fields)
