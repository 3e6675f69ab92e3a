"""`auto`'s choice of method, `subsets` and the closed forms."""

import random

import pytest
from hypothesis import given

from known import equal_first, known
from noidle import InputError, Instance, benchmark, best_known, solve
from noidle.general import heuristic
from noidle.solving import auto
from oracles import best_permutation


def uniform(n, top, seed=0):
    draw = random.Random(seed)
    return [draw.randint(1, top) for _ in range(n)]


@pytest.mark.parametrize("method", ["auto", "subsets"])
def test_known_optima(method):
    for instance, record in known("equal_first_small"):
        result = solve(instance, method)
        assert (result.status, result.objective) == ("optimal", record["optimum"])


@given(equal_first(7))
def test_agrees_with_enumeration(instance):
    optimum = best_permutation(instance.times.tolist())
    for method in ("auto", "subsets"):
        result = solve(instance, method)
        assert (result.objective, result.lower_bound) == (optimum, optimum)


@pytest.mark.parametrize(
    ("instance", "method"),
    [
        (Instance.equal_first(59, uniform(500, 59)), "closed_form"),
        (Instance.equal_first(1, uniform(500, 59)), "closed_form"),
        (Instance.equal_first(30, uniform(13, 59)), "subsets"),
        (Instance.equal_first(500_000, uniform(21, 10**6)), "subsets"),
        (Instance.equal_first(12, uniform(500, 30)), "levels"),
        (Instance([[1, 2, 1], [5, 3, 4], [9, 7, 8]]), "dominance"),
        (Instance([uniform(10, 99, 1), uniform(10, 99, 2)], no_idle=False), "two_machine"),
        (Instance([uniform(6, 99, seed) for seed in range(4)]), "many_machines"),
    ],
)
def test_the_result_names_the_route(instance, method):
    result = solve(instance)
    assert (result.method, result.status) == (method, "optimal")


def test_times_too_large_for_the_network_get_a_good_answer_and_a_note():
    result = solve(Instance.equal_first(400_000, uniform(2000, 10**6)), time_limit=0.3)
    assert result.status == "time_limit"
    assert "too many for the network" in result.notes[0]
    assert 0 < result.gap < 1e-3


def test_an_exact_method_stops_at_the_default_limit_and_says_so(monkeypatch):
    monkeypatch.setattr(auto, "DEFAULT_SECONDS", 0.2)
    result = solve(Instance.equal_first(400, uniform(200, 1000)))
    assert (result.method, result.status) == ("levels", "time_limit")
    assert "default of 0.2 s" in result.notes[-1]


def test_with_no_proof_in_reach_it_ends_at_the_heuristics_default(monkeypatch):
    monkeypatch.setattr(heuristic, "DEFAULT_SECONDS", 0.2)
    result = solve(benchmark("ta081"))
    assert (result.method, result.status) == ("heuristic", "feasible")
    assert [note for note in result.notes if "default" in note] == [
        "No time limit was given, so it stopped at the default of 0.2 s."
    ]


@pytest.mark.parametrize("no_idle", [False, True])
def test_for_the_same_work_it_has_a_better_bound_than_the_heuristic(no_idle):
    instance, settings = benchmark("ta041", no_idle), {"parameters": {"work": 400_000}}
    plain, first, again = (solve(instance, m, **settings) for m in ("heuristic", "auto", "auto"))
    assert (first.objective, first.lower_bound) == (again.objective, again.lower_bound)
    assert first.objective <= 1.002 * plain.objective
    assert plain.lower_bound < first.lower_bound < (best_known(instance) or first.objective)


@pytest.mark.parametrize("method", ["I22", "levels", "subsets", "closed_form"])
def test_a_misfit_says_why_and_what_fits(method):
    with pytest.raises(InputError, match=r"does not fit: .*two machines.* These do: .*heuristic"):
        solve(Instance([[1, 5], [4, 1], [6, 1]]), method)


def test_names_are_forgiving_and_typos_get_a_hint():
    instance = Instance.equal_first(4, [1, 1, 6])
    assert {solve(instance, name).method for name in ("A^I_22", "i22", "A^{I}_{22}")} == {"I22"}
    with pytest.raises(InputError, match="Did you mean 'levels'"):
        solve(instance, "level")
