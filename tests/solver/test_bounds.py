from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings

from flowshops import instances
from noidle import Instance, bounds, evaluate
from noidle.general.reduction import Reduction
from oracles import best_permutation, total_completion


@settings(max_examples=200)
@given(instances(longest=(2, 9, 99, 10**12)))
def test_no_order_beats_the_bound(instance):
    optimum = best_permutation(instance.times.tolist(), instance.no_idle)
    assert bounds.lower_bound(instance) <= optimum
    assert evaluate(instance, bounds.first_order(instance)).objective >= optimum


@pytest.mark.parametrize("no_idle", [False, True])
@pytest.mark.parametrize(("n", "longest"), [(5000, 99), (5000, 3 * 10**9), (300_000, 99)])
def test_bound_and_first_order_are_close_on_many_jobs(n, longest, no_idle):
    instance = Instance(np.random.default_rng(1).integers(1, longest, (3, n)), no_idle)
    objective = evaluate(instance, bounds.first_order(instance)).objective
    assert 0.95 * objective < bounds.lower_bound(instance) <= objective


@given(instances(machines=(2, 2), no_idle=True))
def test_the_least_delay_is_the_least(instance):
    starts = [evaluate(instance, p).start[1].min() for p in permutations(range(instance.n))]
    assert bounds.least_delays(instance.times).tolist() == [min(starts)]


@given(instances())
def test_reducing_the_times_changes_no_objective(instance):
    large = Instance(instance.times * 600 + 10**9, instance.no_idle)
    reduction, order = Reduction(large), range(instance.n)
    assert reduction.instance.times.max() <= instance.times.max()
    assert reduction.restore(evaluate(reduction.instance, order).objective) == total_completion(
        large.times.tolist(), order, large.no_idle
    )
