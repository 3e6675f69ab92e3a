"""What `solve` adds to every method: the start, the parameters, the proof and the trace."""

import itertools

import pytest

import noidle
from noidle.trace import MOST_POINTS, Trace

INSTANCE = noidle.Instance.equal_first(45, [30, 31, 42, 44, 53, 54, 56, 59])


@pytest.mark.parametrize("method", ["auto", "B", "heuristic", "mip", "levels", "two_machine"])
def test_no_method_returns_worse_than_the_start(method):
    best = noidle.solve(INSTANCE)
    assert noidle.solve(INSTANCE, method, 0, start=best.order).objective == best.objective


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ([0, 1], "start: .*8"),
        ([0, 0, 2, 3, 4, 5, 6, 7], "job 0 repeats"),
        (range(1, 9), "no job 8"),
        ([0.5] * 8, "as integers"),
        ([range(8), range(7, -1, -1)], "one order for all machines"),
    ],
)
def test_a_start_that_is_no_order_is_refused_by_cause(start, cause):
    with pytest.raises(noidle.InputError, match=cause):
        noidle.solve(INSTANCE, start=start)


@pytest.mark.parametrize(
    ("method", "parameters", "cause"),
    [
        ("mip", {"lp": "highs"}, "no parameter 'lp'; it has none"),
        ("heuristic", {"wrok": 1}, "it has work"),
        ("heuristic", {"work": 1.5}, "a whole number"),
        ("heuristic", {"work": float("nan")}, "a whole number"),
        ("L22", {"lp": "cplex"}, "'highs'"),
        ("L22", "highs", "a mapping"),
    ],
)
def test_bad_parameters_are_refused(method, parameters, cause):
    with pytest.raises(noidle.InputError, match=cause):
        noidle.solve(INSTANCE, method, parameters=parameters)


def test_a_proof_says_what_it_rests_on():
    proofs = [noidle.solve(INSTANCE, method).proof for method in ("I22", "subsets", "mip")]
    assert proofs == ["integer", "integer", "floating_point"]
    assert noidle.solve(INSTANCE, "mip", 0).proof is None


def test_a_level_proof_is_in_integers_if_its_multipliers_give_it():
    seen = set()
    for a in range(38, 52):
        instance = noidle.Instance.equal_first(a, INSTANCE.b)
        result = noidle.solve(instance, "levels")
        seen.add(result.proof)
        if noidle.lagrangian_bound(instance, result.multipliers) == result.objective:
            assert result.proof == "integer"
    assert seen == {"integer", "floating_point"}


def test_the_trace_falls_from_the_start_to_the_result():
    result = noidle.solve(INSTANCE, start=range(8))
    assert result.trace[0] == (0, noidle.evaluate(INSTANCE, range(8)).objective)
    assert result.trace[-1][1] == result.objective


def test_a_long_trace_is_thinned_but_keeps_its_ends_and_its_early_part():
    trace, points = Trace(), [(step / 1000, 10**6 - step) for step in range(1, 20_001)]
    for point in points:
        trace.add(*point)
    assert len(trace.points) <= MOST_POINTS and set(trace.points) <= set(points)
    assert (trace.points[0], trace.points[-1]) == (points[0], points[-1])
    assert all(later[0] <= 2 * point[0] for point, later in itertools.pairwise(trace.points))
