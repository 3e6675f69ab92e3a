"""Bound L: the compiled solution against HiGHS, on single subproblems and in whole searches."""

import random
import subprocess
import sys

import numpy as np
import pytest

from known import known
from noidle import InputError, Instance, solve
from noidle.equal_first.search import lp_by_highs, lp_memo
from noidle.equal_first.search.feasibility import is_feasible
from noidle.equal_first.search.lp_bound import lp_gain
from noidle.equal_first.search.subproblem import Subproblem
from noidle.equal_first.search.table import NOTHING
from noidle.instance import MAX_TIME

HIGHS = {"lp": "highs"}
EIGHT = Instance.equal_first(45, [30, 31, 42, 44, 53, 54, 54, 59])


def subproblem(steps, open_left, slack_right, slack_left):
    sums, falling = np.cumsum([0, *steps, steps[-1]]), sum(step < 0 for step in steps)
    open_right = len(steps) - open_left
    return Subproblem(open_right, open_left, slack_right, slack_left, 0, falling, steps[-1], sums)


def feasible_cases(count, most_jobs, top):
    """The arguments of `subproblem`. Slacks are small as often as not, so that they bind."""
    draw = random.Random(top)
    while count:
        free, a = draw.randint(2, most_jobs), draw.randint(0, top)
        values = [draw.randint(0, top) - a for _ in range(draw.choice([2, 4, 100]))]
        steps = sorted(draw.choices(values, k=free))
        slacks = [draw.randint(0, max(top * draw.choice([0, 1, 4, free]) // 4, 1)) for _ in "AB"]
        case = steps, draw.randrange(free), *slacks
        if is_feasible(subproblem(*case)):
            count -= 1
            yield case


def gain_by_highs(solver, steps, *rest):
    memo = lp_memo.new_lp_memo(np.array(steps))
    gain = lp_memo.remembered_gain(subproblem(steps, *rest), memo)
    return solver.gain(memo.request) if gain == NOTHING else gain


def gain_by_cutting(steps, open_left, slack_right, slack_left):
    """Each partial sum raised to its side's least: the optimum of the easy cases."""
    sums, open_right = np.cumsum(steps).tolist(), len(steps) - open_left
    least = [-slack_right] * (open_right - 1) + [sums[-1] - slack_left] * open_left
    return sum(max(low - total, 0) for low, total in zip(least, sums, strict=False))


@pytest.mark.parametrize(
    ("count", "most_jobs", "top"),
    [(600, 8, 3), (1000, 13, 29), (600, 13, 10**6), (600, 13, MAX_TIME), (40, 30, 99)],
)
def test_the_compiled_lp_has_the_value_that_highs_finds(count, most_jobs, top):
    solver, hard = lp_by_highs.HighsLp(), 0
    for case in feasible_cases(count, most_jobs, top):
        gain = lp_gain(subproblem(*case), None)
        assert gain == gain_by_highs(solver, *case), case
        hard += gain > gain_by_cutting(*case)
    assert hard > count // 20


def test_the_largest_times_do_not_overflow():
    unit = MAX_TIME // 50
    for steps, open_left, *slacks in feasible_cases(500, 63, 50):
        small = subproblem(steps, open_left, *slacks)
        large = subproblem([unit * step for step in steps], open_left, *(unit * s for s in slacks))
        assert lp_gain(large, None) == unit * lp_gain(small, None)


def test_highs_gives_the_known_counts():
    for instance, record in known("node_counts"):
        if "L22" in record["nodes"] and instance.n <= 10:
            result = solve(instance, "L22", parameters=HIGHS)
            expected = record["optimum"], record["nodes"]["L22"], record["generated"]["L22"]
            assert (result.objective, result.nodes, result.generated) == expected


@pytest.mark.parametrize("top", [4, MAX_TIME])
def test_both_solvers_search_the_same_tree(top):
    draw = random.Random(1)
    for variant in ["L", "L10", "L22"] * 3:
        instance = Instance.equal_first(top // 2, [draw.randint(0, top) for _ in range(7)])
        compiled = solve(instance, variant, parameters={"lp": "compiled"})
        general = solve(instance, variant, parameters=HIGHS)
        assert list(compiled.order) == list(general.order)
        assert compiled.stats.nodes_by_depth == general.stats.nodes_by_depth
        assert compiled.stats.pruned_by_bound == general.stats.pruned_by_bound


def test_highs_solves_no_lp_twice(monkeypatch):
    asked = []
    gain = lp_by_highs.HighsLp.gain

    def recording(self, request):
        free = request[lp_memo.OPEN_RIGHT] + request[lp_memo.OPEN_LEFT]
        asked.append(tuple(request[lp_memo.OPEN_RIGHT : lp_memo.FIRST_STEP + free]))
        return gain(self, request)

    monkeypatch.setattr(lp_by_highs.HighsLp, "gain", recording)
    assert solve(EIGHT, "L").stats.lp_solves > 0
    assert not asked
    result = solve(EIGHT, "L", parameters=HIGHS)
    assert len(asked) == len(set(asked)) == result.stats.lp_solves > 256


@pytest.mark.parametrize(
    ("limit", "status"), [({"time_limit": 0}, "time_limit"), ({"memory_limit": 9}, "memory_limit")]
)
def test_a_search_with_highs_stops_at_a_limit_with_a_valid_bound(limit, status):
    result = solve(EIGHT, "L", parameters=HIGHS, **limit)
    assert result.status == status
    assert result.lower_bound <= solve(EIGHT, "L").objective <= result.objective


def test_only_bound_l_has_a_choice_of_solver():
    with pytest.raises(InputError, match="I22 has no parameter 'lp'"):
        solve(EIGHT, "I22", parameters=HIGHS)
    with pytest.raises(InputError, match="'compiled' or 'highs', not 'cplex'"):
        solve(EIGHT, "L22", parameters={"lp": "cplex"})


def test_a_variant_loads_only_its_own_bound_and_never_highs():
    program = """if True:
        import sys
        from noidle.equal_first.search.method import _LOOPS
        from noidle.solving.warming import warm_up

        for name, loaded in [("I22", ["I"]), ("L22", ["I", "L"])]:
            warm_up([name])
            assert [bound for bound, loop in _LOOPS.items() if loop.signatures] == loaded
        assert "highspy" not in sys.modules
    """
    subprocess.run([sys.executable, "-c", program], check=True)
