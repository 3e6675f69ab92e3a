"""The level network against known optima, subsets, and the network without its cuts."""

import itertools
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint, milp

from known import equal_first, known
from noidle import InputError, Instance, Multipliers, lagrangian_bound, solve
from noidle.equal_first.greedy import first_answer
from noidle.equal_first.steps import types_of
from oracles import total_completion


def proves(instance, optimum):
    result = solve(instance, "levels")
    assert (result.status, result.objective, result.lower_bound) == ("optimal", optimum, optimum)
    assert total_completion(instance.times.tolist(), result.order) == optimum
    assert lagrangian_bound(instance, result.multipliers) <= optimum
    return result


@pytest.mark.parametrize(("instance", "record"), list(known("equal_first_large")))
def test_known_large_optima(instance, record):
    result = proves(instance, record["optimum"])
    assert lagrangian_bound(instance, result.multipliers) >= record["optimum"] - np.ptp(instance.b)


def test_known_small_optima():
    for instance, record in known("equal_first_small"):
        if np.ptp(instance.times) <= 100:
            proves(instance, record["optimum"])


@st.composite
def shaped(draw):
    """Few types or many, lopsided ranges, a common divisor, and Σd of either sign or 0."""
    fall, rise = draw(st.sampled_from([(1, 1), (3, 3), (12, 12), (1, 25), (25, 2), (0, 9), (9, 0)]))
    palette = draw(st.lists(st.integers(-fall, rise), min_size=1, max_size=8))
    steps = draw(st.lists(st.sampled_from(palette), min_size=1, max_size=22))
    if draw(st.booleans()) and abs(sum(steps)) <= 30:
        steps.append(-sum(steps))
    unit = draw(st.sampled_from([1, 1, 7, 10**6]))
    a = max(-min(steps), 0)  # so the shortest b is often 0
    return Instance.equal_first(a * unit, [(a + step) * unit for step in steps])


@settings(max_examples=200)
@given(shaped())
def test_agrees_with_subsets(instance):
    proves(instance, solve(instance, "subsets").objective)


def test_a_closing_mip_that_presolve_gets_wrong():
    steps = [-22, -20, -20, -18, -11, -8, -6, -4, 11, 17, 20, 23]
    proves(Instance.equal_first(52, [52 + step for step in steps]), 4743)


def test_the_closing_mip_is_trusted_however_long_the_descent():
    b = np.repeat(np.arange(30, 60), 33_001 + np.arange(30) ** 2 % 17)
    result = solve(Instance.equal_first(48, b), "levels")
    assert (result.status, result.objective) == ("optimal", 23_905_278_588_627)


def uncut_optimum(a, b):
    """The flow model with every level and every arc, given whole to a MIP solver."""
    steps, counts = np.unique(np.array(b) - a, return_counts=True)
    total, reach = int(steps @ counts), int(np.abs(steps) @ counts)
    levels = range(-reach, 2 * reach + 1)
    arcs = [(h, h + d, t) for h in range(reach + 1) for t, d in enumerate(steps)]
    arcs += [(h + total, h, len(steps)) for h in range(reach + 1)]  # from the end to the start
    matrix = np.zeros((len(steps) + 1 + len(levels), len(arcs)))
    for column, (tail, head, kind) in enumerate(arcs):
        matrix[kind, column] = 1
        matrix[len(steps) + 1 + reach + tail, column] += 1
        matrix[len(steps) + 1 + reach + head, column] -= 1
    wanted = [*counts, 1] + [0] * len(levels)
    costs = [head * (kind < len(steps)) for _, head, kind in arcs]
    rows = LinearConstraint(matrix, wanted, wanted)
    best = milp(costs, constraints=rows, integrality=1, options={"mip_rel_gap": 0})
    return round(best.fun) + a * len(b) * (len(b) + 3) // 2


@pytest.mark.parametrize("seed", range(15))
def test_the_cuts_lose_nothing(seed):
    draw = random.Random(seed)
    a, b = 2 + seed % 5, draw.choices(draw.sample(range(9), 5), k=40)
    proves(Instance.equal_first(a, b), uncut_optimum(a, b))


@given(equal_first(10, tops=(3, 12)), st.data())
def test_any_multipliers_give_a_valid_bound(instance, data):
    prices = st.one_of(st.integers(-200, 200), st.integers())
    multipliers = Multipliers(
        prices={time: data.draw(prices) for time in sorted(set(instance.b.tolist()))},
        scale=data.draw(st.integers(1, 9)),
    )
    assert lagrangian_bound(instance, multipliers) <= solve(instance, "subsets").objective


def test_the_multipliers_alone_can_be_the_whole_proof():
    instance = Instance.equal_first(4, [1, 1, 6] * 300)
    result = solve(instance, "levels")
    prices_alone = Multipliers(prices=result.multipliers.prices, scale=result.multipliers.scale)
    assert lagrangian_bound(instance, prices_alone) == result.objective


def test_a_tree_of_cases_proves_the_rest_in_integers():
    draw, splits = random.Random(0), 0
    for n, a in itertools.product([13, 200, 5000], range(46, 57)):
        instance = Instance.equal_first(a, [draw.randint(30, 59) for _ in range(n)])
        result = solve(instance, "levels", parameters={"proof": "integer"})
        assert result.proof == "integer"
        assert lagrangian_bound(instance, result.multipliers) == result.objective
        splits += len(result.multipliers.tree) // 2
    assert splits


def test_multipliers_of_another_instance_are_refused():
    with pytest.raises(InputError, match="a price for every b"):
        lagrangian_bound(Instance.equal_first(4, [1, 6]), Multipliers(prices={1: 0}, scale=1))


@settings(max_examples=300)
@given(equal_first(12))
def test_the_first_bound_is_valid(instance):
    first = first_answer(instance, types_of(instance))
    assert first.lower_bound <= solve(instance, "subsets").objective


@pytest.mark.parametrize("a", [33, 44, 56])
def test_a_good_schedule_is_there_at_once(a):
    draw = random.Random(a)
    instance = Instance.equal_first(a, [draw.randint(30, 59) for _ in range(2000)])
    assert solve(instance, "levels", time_limit=0).gap < 1e-3
