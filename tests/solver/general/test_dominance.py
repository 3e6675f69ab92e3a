from itertools import permutations, product

import numpy as np
import pytest

from noidle import InputError, Instance, evaluate, solve
from oracles import best_permutation, completion_times

CASES = list(product(["idm", "ddm"], [False, True]))


def dominating(series, n, m, random, spread=4):
    """Neighbouring machines can tie, and the quickest can take no time."""
    times = random.integers(0, spread + 1, (m, n)) + spread * np.arange(m)[:, None]
    return times if series == "idm" else times[::-1]


@pytest.mark.parametrize(("series", "no_idle"), CASES)
@pytest.mark.parametrize(("n", "m"), [(2, 5), (3, 3), (3, 4), (4, 2)])
def test_propositions_1_to_3_against_all_schedules(series, no_idle, n, m):
    random = np.random.default_rng([n, m])
    every = list(product(permutations(range(n)), repeat=m))
    is_permutation = np.array([len(set(orders)) == 1 for orders in every])
    for _ in range(5):
        times = dominating(series, n, m, random).tolist()
        done = np.array([completion_times(times, orders, no_idle) for orders in every])
        due, weights = random.integers(done.min(), done.max() + 1, n), random.integers(1, 9, n)
        for objective in (
            done.sum(axis=1),
            done.max(axis=1),
            done @ weights,
            (done - due).max(axis=1),
            (done - due).clip(0).sum(axis=1),
            (done > due).sum(axis=1),
        ):
            assert objective[is_permutation].min() == objective.min()
        result = solve(Instance(times, no_idle), "dominance")
        assert (result.objective, result.status) == (done.sum(axis=1).min(), "optimal")
        assert not result.permutation_only


@pytest.mark.parametrize(("series", "no_idle"), CASES)
@pytest.mark.parametrize("m", [1, 2, 4])
def test_six_jobs_against_all_permutations(series, no_idle, m):
    random = np.random.default_rng(m)
    for spread in (1, 4, 30, 10**9):
        times = dominating(series, 6, m, random, spread).tolist()
        result = solve(Instance(times, no_idle), "dominance", time_limit=0)
        assert result.objective == result.lower_bound == best_permutation(times, no_idle)


@pytest.mark.parametrize(("series", "no_idle"), CASES)
def test_100_000_jobs(series, no_idle):
    times = dominating(series, 100_000, 5, np.random.default_rng(0), 1000)
    assert solve(Instance(times, no_idle), "dominance").status == "optimal"


def test_example_1():
    times = [[3, 3, 4], [1, 1, 2]]
    assert solve(Instance(times, no_idle=False), "dominance").objective == 23
    assert evaluate(Instance(times), [0, 1, 2]).objective == 31
    assert evaluate(Instance(times), [0, 2, 1]).objective == 29
    assert solve(Instance(times), "dominance").objective == 29


def test_it_refuses_machines_that_overlap():
    with pytest.raises(InputError, match=r"idm.*ddm.*two_machine"):
        solve(Instance([[1, 5], [4, 2]]), "dominance")
