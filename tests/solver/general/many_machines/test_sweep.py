"""The search alone: no heuristic can hide a wrong cut here."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flowshops import instances
from noidle import Instance
from noidle.context import Context
from noidle.general.budget import Budget
from noidle.general.incumbent import Incumbent
from noidle.general.many_machines.lagrangian import tuned_bound
from noidle.general.many_machines.sweep import Sweep, two_ended
from noidle.instance import MAX_OBJECTIVE
from oracles import best_permutation, total_completion

NO_UPPER_BOUND = MAX_OBJECTIVE + 1


@st.composite
def with_equal_jobs(draw):
    instance = draw(instances(machines=(1, 5), longest=(1, 2, 9, 99, 10**12)))
    copies = st.lists(st.integers(0, instance.n - 1), min_size=instance.n, max_size=instance.n)
    jobs = draw(st.just(list(range(instance.n))) | copies)
    return Instance(instance.times[:, jobs], instance.no_idle)


def swept(instance, upper_bound, width=10**6, lagrangian=False):
    best = Incumbent(instance, Context(), None, 0, objective=upper_bound)
    sweep = Sweep(best)
    if lagrangian and (bound := tuned_bound(instance, Budget(Context()))):
        sweep.use(bound)
        if lagrangian == "by sets" and not instance.no_idle:
            list(sweep.tabulate())
    list(sweep.one_pass(width))
    if best.order is not None:
        assert total_completion(instance.times, best.order, instance.no_idle) == best.objective
    return best, sweep.labels


@settings(max_examples=200)
@given(with_equal_jobs(), st.sampled_from([None, "by prices", "by sets"]))
def test_finds_the_optimum_under_any_upper_bound_above_it(instance, lagrangian):
    optimum = best_permutation(instance.times.tolist(), instance.no_idle)
    for upper_bound in (optimum + 1, NO_UPPER_BOUND):
        best, _ = swept(
            instance, upper_bound, lagrangian=upper_bound < NO_UPPER_BOUND and lagrangian
        )
        assert (best.objective, best.bound) == (optimum, optimum)


def test_without_idle_time_a_label_wins_exactly_if_no_later_demands_make_it_dearer():
    """Few jobs seldom put this rule to the test, since the bounds are nearly exact for them."""
    n, delays = 3, list(product(range(3), repeat=2))

    def cost(label, demands):
        return label[-1] + n * sum(map(max, label, demands))

    labels = [(*pair, 0, own_sum) for pair in delays for own_sum in range(8)]
    values = np.array(labels).T.copy()
    for (x, one), (y, other) in product(enumerate(labels), repeat=2):
        wins = all(cost(one, demands) <= cost(other, demands) for demands in delays)
        assert two_ended._beats(n, values, x, y) == wins


@pytest.mark.parametrize("no_idle", [False, True])
@pytest.mark.parametrize("longest", [2, 99])
def test_a_narrow_pass_leaves_a_valid_bound(no_idle, longest):
    random, gaps = np.random.default_rng(longest), []
    for _ in range(10):
        instance = Instance(random.integers(0, longest + 1, (6, 10)), no_idle)
        optimum = swept(instance, swept(instance, NO_UPPER_BOUND, 30)[0].objective)[0].objective
        for width in (1, 2, 5, 30):
            best, _ = swept(instance, NO_UPPER_BOUND, width)
            assert best.bound <= optimum <= best.objective < NO_UPPER_BOUND
            gaps.append(best.objective - optimum)
    assert any(gaps)


@pytest.mark.parametrize("no_idle", [False, True])
def test_equal_jobs_are_placed_in_one_order_only(no_idle):
    kinds = np.array([[5, 1], [2, 6], [4, 3]])
    best, labels = swept(Instance(kinds.repeat(31, axis=1), no_idle), NO_UPPER_BOUND)
    assert best.is_proved
    assert labels < 10**6


@pytest.mark.parametrize("no_idle", [False, True])
def test_the_largest_instance_of_six_jobs_does_not_overflow(no_idle):
    times = 10**12 - np.random.default_rng(0).integers(0, 10**12, (10_000, 6)) // 3
    instance = Instance(times, no_idle)
    assert instance.n * int(times.sum()) > 2**58
    # Halving all times halves every objective.
    even, half = (swept(Instance(times // 2 * f, no_idle), NO_UPPER_BOUND)[0] for f in (2, 1))
    assert (even.objective, even.bound) == (2 * half.objective, 2 * half.bound)
    assert even.is_proved
