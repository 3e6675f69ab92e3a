import threading

import numpy as np
import pytest
from hypothesis import given, settings

from flowshops import instances
from noidle import InputError, Instance, bounds, solve
from noidle.general.mip import model
from noidle.highs import MipAnswer
from oracles import best_permutation

TIMES = np.array([[7, 2, 9, 4, 4, 0], [1, 8, 3, 9, 2, 6], [5, 5, 1, 7, 9, 2]])


@settings(max_examples=60)
@given(instances(longest=(2, 99, 10**4)))
def test_against_enumeration(instance):
    result = solve(instance, "mip")
    optimum = best_permutation(instance.times.tolist(), instance.no_idle)
    assert result.objective == result.lower_bound == optimum


@pytest.mark.parametrize("no_idle", [False, True])
@pytest.mark.parametrize(("unit", "common"), [(1, 10**11), (10**10, 0), (10**7, 123_456_789)])
def test_large_times_that_reduce_are_proved(unit, common, no_idle):
    times = (TIMES * unit + common).tolist()
    result = solve(Instance(times, no_idle), "mip")
    assert result.objective == result.lower_bound == best_permutation(times, no_idle)


def test_large_times_that_do_not_reduce_get_no_proof():
    instance = Instance(TIMES * 10**10 + TIMES[::-1])
    result = solve(instance, "mip")
    assert (result.status, result.lower_bound) == ("feasible", bounds.lower_bound(instance))
    assert result.objective < 1.0001 * best_permutation(instance.times.tolist())
    assert "floating point" in result.notes[0]


@pytest.mark.parametrize(
    ("times", "optimum"),
    [
        (
            [
                [999992, 0, 6, 999998, 9, 6, 7],
                [2, 3, 8, 8, 3, 6, 4],
                [9, 4, 999999, 4, 3, 2, 9],
                [7, 999999, 8, 2, 3, 4, 8],
            ],
            16000164,
        ),
        (
            [
                [5, 7, 5, 999999, 6],
                [999994, 9, 999998, 2, 999990],
                [999998, 6, 4, 999999, 2],
                [8, 999991, 7, 999994, 999994],
                [9, 999994, 999997, 3, 4],
            ],
            18000087,
        ),
    ],
)
def test_times_on_which_highs_has_proved_a_wrong_optimum(times, optimum):
    result = solve(Instance(times), "mip")
    assert result.lower_bound < result.objective == optimum == best_permutation(times)
    assert "floating point" in result.notes[0]


def test_long_times_on_few_jobs_get_no_bound_from_highs():
    """Under a tolerance of 1e-7 or 1e-8, HiGHS's presolve makes the optimum 562525."""
    result = solve(Instance([[124996, 4, 6, 5], [124999, 8, 62502, 0]]), "mip")
    assert result.objective == 500031
    assert "floating point" in result.notes[0]


@pytest.mark.parametrize(("longest", "status"), [(10_000, "optimal"), (10_001, "feasible")])
def test_the_trusted_range_ends_at_times_of_ten_thousand(longest, status):
    times = np.where(TIMES == 9, longest, TIMES)
    result = solve(Instance(times), "mip")
    assert (result.status, result.objective) == (status, best_permutation(times.tolist()))


@pytest.mark.parametrize(("n", "trusted"), [(10, True), (11, False)])
def test_the_trusted_range_ends_at_a_sensitivity_of_a_million(n, trusted):
    times = np.zeros((10, n), dtype=int)
    times[:, 0], times[0, 1] = 10_000, 1
    assert (not solve(Instance(times, no_idle=False), "mip").notes) == trusted


@given(instances())
def test_sensitivity_covers_every_coefficient(instance):
    matrix = model.build(instance.times, instance.no_idle, 1e-6).getLp().a_matrix_
    assert np.abs(matrix.value_).max() <= max(model.sensitivity(instance.times), 1)


def test_a_bound_above_a_known_order_is_not_believed(monkeypatch):
    monkeypatch.setattr("noidle.highs.run_mip", lambda *_: MipAnswer(None, 1e9, 0))
    result = solve(Instance(TIMES), "mip")
    assert result.status == "feasible"
    assert "failed a check" in result.notes[0]


def test_an_end_without_a_proof_is_explained(monkeypatch):
    monkeypatch.setattr("noidle.highs.run_mip", lambda *_: MipAnswer(None, 0.0, 0))
    assert "falls short" in solve(Instance(TIMES), "mip").notes[0]


def test_three_machines_are_optimal_among_permutations_only():
    result = solve(Instance([[6, 4], [5, 1], [6, 2]]), "mip")
    assert result.objective == 36
    assert "optimal among permutation schedules" in str(result)


def test_a_model_too_large_is_refused():
    with pytest.raises(InputError, match=r"2,000,000 coefficients.*heuristic"):
        solve(Instance.equal_first(500, range(1000)), "mip")


def test_a_slow_highs_is_left_behind_but_not_cut_off_at_exit(monkeypatch):
    release, workers = threading.Event(), []

    def deaf(*_):
        workers.append(threading.current_thread())
        release.wait(60)

    monkeypatch.setattr("noidle.highs.run_mip", deaf)
    result = solve(Instance(TIMES), "mip", time_limit=0.5)
    assert result.status == "time_limit"
    assert [(worker.is_alive(), worker.daemon) for worker in workers] == [(True, False)]
    release.set()
