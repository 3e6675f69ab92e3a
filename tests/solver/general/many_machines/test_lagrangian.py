import math
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flowshops import instances
from noidle import Instance, benchmark, best_known, bounds, evaluate
from noidle.context import Context
from noidle.general.budget import Budget
from noidle.general.many_machines.lagrangian import has_lagrangian_bound, over_sets, tuned_bound
from noidle.general.many_machines.lagrangian.exact import finest_shift, proved_bound
from oracles import best_permutation

SMALL = {"jobs": (2, 5), "machines": (2, 5), "longest": (1, 9, 99, 10**12)}


def tuned(instance, work=math.inf, **limits):
    return tuned_bound(instance, Budget(Context(**limits), work))


@settings(max_examples=150)
@given(instances(**SMALL), st.integers(0, 2**32))
def test_any_multipliers_and_prices_give_a_bound(instance, seed):
    random, n = np.random.default_rng(seed), instance.n
    multipliers = np.sort(random.uniform(-1, n + 1, (instance.m - 1, 2 * n - 2)))
    multipliers[0, 0] = random.choice([multipliers[0, 0], n, np.nan, np.inf])
    prices = random.choice([0, 1, 1e30]) * random.normal(size=n)
    optimum = best_permutation(instance.times.tolist(), instance.no_idle)
    assert proved_bound(instance, multipliers, prices, Context()).value <= optimum


def finished(steps):
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


@given(instances(**SMALL), st.booleans())
def test_tuned_ones_bound_every_order_and_every_rest_of_one(instance, by_sets):
    lagrangian = tuned(instance)
    if by_sets and not instance.no_idle:
        lagrangian = finished(over_sets(instance, lagrangian))
    for order in permutations(range(instance.n)):
        done = evaluate(instance, order).completion[:, order]
        assert lagrangian.value <= done[-1].sum()
        for k, job in enumerate(() if instance.no_idle else order):
            rest = lagrangian.weights[k] @ done[:, k] + lagrangian.to_go[k, job]
            rest += lagrangian.job_values[list(order[k + 1 :])].sum()
            if by_sets:
                rest += lagrangian.by_set[sum(1 << later for later in order[k + 1 :]), job]
            assert rest <= done[-1, k + 1 :].sum() << lagrangian.shift


@pytest.mark.parametrize(("name", "left"), [("ta001", 0.35), ("ta021", 0.5), ("ta061", 0.7)])
def test_it_closes_much_of_the_quick_bounds_gap(name, left):
    instance = benchmark(name)
    best = best_known(instance)
    assert 0 < best - tuned(instance, 300_000).value < left * (best - bounds.lower_bound(instance))


@pytest.mark.parametrize("no_idle", [False, True])
def test_the_largest_times_that_it_takes_do_not_overflow(no_idle):
    small = Instance(np.random.default_rng(1).integers(50, 100, (100, 60)), no_idle)
    large = Instance(small.times * 9 * 10**9, no_idle)
    assert finest_shift(large) == 0
    multipliers, prices = (
        np.tile(np.arange(1.0, 60).repeat(2) + np.tile([0, 1], 59), (99, 1)),
        np.zeros(60),
    )
    values = [proved_bound(each, multipliers, prices, Context()).value for each in (small, large)]
    assert values[1] == 9 * 10**9 * values[0]
    assert not has_lagrangian_bound(Instance(np.tile(large.times, 2), no_idle))


@pytest.mark.parametrize("limits", [{"work": 100}, {"time_limit": 0}, {"memory_limit": 10_000}])
def test_without_the_means_there_is_none(limits):
    assert tuned(benchmark("ta031"), **limits) is None
