from itertools import permutations, product

import pytest
from hypothesis import given, settings

from flowshops import instances
from noidle import InputError, Instance, chapter4, evaluate
from oracles import best_permutation, completion_times

two_machines = instances(machines=(2, 2), jobs=(1, 5), no_idle=True)


def all_schedules(instance):
    return [evaluate(instance, order) for order in permutations(range(instance.n))]


@given(instances(machines=(2, 2), jobs=(1, 4)))
def test_theorem_1(instance):
    times, no_idle = instance.times.tolist(), instance.no_idle
    every = product(permutations(range(instance.n)), repeat=2)
    optimum = min(sum(completion_times(times, orders, no_idle)) for orders in every)
    assert best_permutation(times, no_idle) == optimum


def test_example_2_refutes_both_claims():
    instance = Instance.equal_first(4, [1, 1, 6])
    schedules = [evaluate(instance, order) for order in ([0, 1, 2], [0, 2, 1], [2, 0, 1])]
    assert [schedule.objective for schedule in schedules] == [41, 37, 36]
    assert schedules[-1].blocking_positions[1] == 2
    assert not chapter4.s_star_is_feasible(instance)


@settings(max_examples=200)
@given(two_machines)
def test_s_star_is_feasible_exactly_when_some_order_attains_lemma_1(instance):
    optimum = best_permutation(instance.times.tolist())
    feasible = chapter4.s_star_is_feasible(instance)
    assert feasible == (optimum == chapter4.position_bounds(instance)[-1])
    if feasible:
        assert evaluate(instance, chapter4.s_star(instance)).objective == optimum


def test_of_two_shortest_jobs_the_longer_on_machine_1_goes_last():
    instance = Instance([[9, 1, 9], [1, 1, 5]])
    assert chapter4.s_star(instance).tolist() == [1, 2, 0]
    assert chapter4.s_star_is_feasible(instance)


@settings(max_examples=200)
@given(two_machines)
def test_remark_1(instance):
    a, b = instance.times
    applies = all(a[i] >= b[j] for i, j in permutations(range(instance.n), 2))
    assert chapter4.remark_1_applies(instance) == applies
    assert chapter4.s_star_is_feasible(instance) or not applies


@given(two_machines)
def test_spt_j_is_best_among_orders_that_start_with_j_if_j_blocks(instance):
    schedules = all_schedules(instance)
    for job, bound in enumerate(chapter4.spt_j_bounds(instance)):
        assert bound <= min(s.objective for s in schedules if s.orders[0, 0] == job)
        own = evaluate(instance, chapter4.spt_j(instance, job))
        assert own.orders[0, 0] == job
        assert (own.objective == bound) == (own.blocking_positions[1] == 0)


@given(two_machines)
def test_proposition_5(instance):
    optimum = best_permutation(instance.times.tolist())
    for position, bound in enumerate(chapter4.position_bounds(instance)):
        assert bound <= optimum
        own = evaluate(instance, chapter4.position_order(instance, position))
        assert chapter4.position_bound_is_attained(instance, position) == (own.objective == bound)


def test_with_equal_a_the_bounds_are_the_minima_of_equation_4_1():
    a, b = 4, [6, 1, 3, 9, 3]
    instance = Instance.equal_first(a, b)

    def aligned_at(position, times):
        start = (position + 1) * a - sum(times[:position])
        return sum(start + sum(times[: k + 1]) for k in range(len(times)))

    for position, bound in enumerate(chapter4.position_bounds(instance)):
        own = [b[job] for job in chapter4.position_order(instance, position)]
        assert bound == aligned_at(position, own)
        assert bound == min(aligned_at(position, times) for times in permutations(b))


def test_bad_input_is_refused():
    for instance in (Instance([[1, 2]]), Instance([[1], [2]], no_idle=False)):
        with pytest.raises(InputError, match="two machines that never stand idle"):
            chapter4.s_star(instance)
    for function, index in product([chapter4.spt_j, chapter4.position_order], [-1, 2, 0.5]):
        with pytest.raises(InputError, match="from 0 to 1"):
            function(Instance([[1, 2], [3, 4]]), index)
