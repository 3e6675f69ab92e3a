import threading

import numpy as np
import pytest
from hypothesis import given, settings

from flowshops import instances
from noidle import InputError, Instance, bounds, solve
from noidle.highs import MipAnswer
from oracles import best_permutation

TIMES = np.array([[7, 2, 9, 4, 4, 0], [1, 8, 3, 9, 2, 6], [5, 5, 1, 7, 9, 2]])


@settings(max_examples=60)
@given(instances(longest=(2, 99, 10**5)))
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


def test_a_bound_above_a_known_order_is_not_believed(monkeypatch):
    monkeypatch.setattr("noidle.highs.run_mip", lambda *_: MipAnswer(None, 1e9, 0))
    result = solve(Instance(TIMES), "mip")
    assert result.status == "feasible"
    assert "failed a check" in result.notes[0]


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
