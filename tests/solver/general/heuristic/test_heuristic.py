import numpy as np
import pytest
from hypothesis import given

from flowshops import instances
from noidle import Instance, bounds, evaluate, solve
from noidle.context import Context
from noidle.general.heuristic import improve
from noidle.general.heuristic.window import best_place, move_to, new_window
from oracles import best_permutation, total_completion


def uniform(n, m, no_idle):
    return Instance(np.random.default_rng(n).integers(1, 100, (m, n)), no_idle)


def objective_after(instance, iterations):
    return evaluate(instance, improve(instance, Context(), iterations=iterations)).objective


@given(instances())
def test_it_finds_the_optimum_of_few_jobs(instance):
    optimum = best_permutation(instance.times.tolist(), instance.no_idle)
    assert objective_after(instance, 200) == optimum


@pytest.mark.parametrize("no_idle", [False, True])
@pytest.mark.parametrize("first", [0, 3, 9, 15])
def test_a_window_prices_a_move_as_the_whole_order_feels_it(first, no_idle):
    instance, order, width = uniform(20, 4, no_idle), list(range(20)), 5
    window = new_window(instance.times, no_idle, np.array(order), width, horizon=20)
    job, jobs = first + width - 1, np.arange(first, first + width)
    others = [other for other in order if other != job]
    totals = [
        total_completion(instance.times, [*others[:at], job, *others[at:]], no_idle)
        for at in range(first, first + width)
    ]
    assert move_to(window, first) == totals[-1]
    _, unmoved = best_place(window, first, jobs, width - 1, job, width - 1)
    place, cost = best_place(window, first, jobs, width - 1, job, 0)
    assert (place, cost - unmoved) == (np.argmin(totals), min(totals) - totals[-1])


@pytest.mark.parametrize("no_idle", [False, True])
def test_many_jobs_gain_from_dispatching_and_then_from_the_search(no_idle):
    instance = uniform(400, 8, no_idle)
    sorted_only = evaluate(instance, bounds.first_order(instance)).objective
    assert sorted_only > objective_after(instance, 0) > objective_after(instance, 200)


def test_a_seed_fixes_the_order_and_a_share_leaves_the_context_running():
    instance, contexts = uniform(40, 5, True), [Context(seed=seed) for seed in (1, 1, 2)]
    one, same, other = (improve(instance, c, iterations=50).tolist() for c in contexts)
    assert one == same != other
    improve(instance, contexts[0], seconds=0.01)
    assert contexts[0].stopped_by is None


def test_it_stops_at_the_lower_bound():
    result = solve(Instance([[5, 1, 3]]), "heuristic")
    assert (result.status, result.notes) == ("optimal", ())


def test_without_a_limit_it_states_its_default(monkeypatch):
    monkeypatch.setattr("noidle.general.heuristic.method.DEFAULT_SECONDS", 0.05)
    result = solve(uniform(20, 5, False), "heuristic")
    assert result.status == "feasible"
    assert "default of 0.05 s" in result.notes[0]
