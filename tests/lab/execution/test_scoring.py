"""The rule on late answers, on made-up runs."""

import pytest

import noidle
from noidle_lab.algorithms.method import built_in
from noidle_lab.execution.scoring import Scorer
from noidle_lab.execution.worker.messages import Ended, Times
from noidle_lab.planning.tasks import Task

INSTANCE = noidle.Instance([[5, 1, 3], [5, 1, 3]], no_idle=False)
TASK = Task("", INSTANCE, built_in("heuristic"), 0, 1.0, None)
BEST = [1, 2, 0]  # 23


@pytest.mark.parametrize(("seconds", "scores"), [(1.119, (23, None)), (1.121, (None, 23))])
def test_an_order_counts_until_a_tenth_and_20_ms_past_the_limit(seconds, scores):
    answer = Scorer(TASK).ended(Ended(BEST, None, None, Times(seconds), ""))
    assert (answer.status, answer.objective, answer.late_objective) == ("time_limit", *scores)


@pytest.mark.parametrize(("found_at", "scores"), [(0.9, (23, None)), (1.5, (27, 23))])
def test_our_methods_are_held_to_the_same_rule(found_at, scores):
    claims = {"status": "optimal", "objective": 23, "lower_bound": 23, "proof": "integer"}
    claims |= {"method": "heuristic", "message": "", "search_seconds": None, "stats": None}
    claims |= {"seconds": 2.0, "trace": [(0.1, 27), (found_at, 23)]}
    answer = Scorer(TASK).ended(Ended(BEST, claims, None, Times(2.0), ""))
    assert (answer.status, answer.objective, answer.late_objective) == ("time_limit", *scores)
    assert answer.order == ("" if answer.late_objective else "1 2 0")
