from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given

from flowshops import with_orders
from noidle import InputError, Instance, Schedule, evaluate
from oracles import best_permutation, completion_times


@given(with_orders())
def test_an_order_per_machine_gives_the_oracles_times(case):
    instance, orders = case
    schedule = evaluate(instance, orders)
    expected = completion_times(instance.times.tolist(), orders, instance.no_idle)
    assert schedule.completion[-1].tolist() == expected
    assert schedule.objective == sum(expected)


def test_the_shift_formula_of_chapter_2_is_not_followed_across_orders():
    schedule = evaluate(Instance([[1, 1], [1, 1]]), [[0, 1], [1, 0]])
    assert schedule.start.tolist() == [[0, 1], [3, 2]]


@pytest.mark.parametrize(
    ("times", "no_idle", "among_permutations", "optimum"),
    [([[1, 5], [4, 1], [6, 1]], False, 23, 22), ([[6, 4], [5, 1], [6, 2]], True, 36, 34)],
)
def test_three_machines_may_need_different_orders(times, no_idle, among_permutations, optimum):
    instance = Instance(times, no_idle)
    every = product(permutations(range(2)), repeat=3)
    assert best_permutation(times, no_idle) == among_permutations
    assert min(evaluate(instance, orders).objective for orders in every) == optimum


@pytest.mark.parametrize(
    ("b", "order", "position", "job"),
    [([1, 1, 6], [2, 0, 1], 2, 1), ([1, 1, 6], [0, 2, 1], 1, 2), ([4, 4, 4], [1, 0, 2], 0, 1)],
)
def test_the_blocking_job_is_the_leftmost_that_starts_on_arrival(b, order, position, job):
    schedule = evaluate(Instance.equal_first(4, b), order)
    assert schedule.blocking_positions == (None, position)
    assert schedule.blocking_jobs == (None, job)


def test_a_machine_that_starts_late_has_no_blocking_job():
    schedule = Schedule.from_start(Instance([[1, 1], [1, 1]]), [[0, 1], [5, 6]])
    assert schedule.blocking_jobs == (None, None)


def test_an_operation_of_zero_time_waits_its_turn():
    schedule = evaluate(Instance([[1, 1], [5, 0]], no_idle=False), [0, 1])
    assert schedule.completion[-1].tolist() == [6, 6]


def test_the_largest_objectives_are_exact():
    instance = Instance([[10**12 - 1] * 999])
    assert evaluate(instance, range(999)).objective == (10**12 - 1) * 999 * 500


@given(with_orders())
def test_a_schedule_is_rebuilt_from_its_times(case):
    instance, orders = case
    schedule = evaluate(instance, orders)
    for rebuilt in (
        Schedule.from_start(instance, schedule.start.tolist()),
        Schedule.from_completion(instance, schedule.completion.astype(float)),
    ):
        assert np.array_equal(rebuilt.completion, schedule.completion)
        assert evaluate(instance, rebuilt.orders).objective <= schedule.objective
        if instance.times.all():
            assert rebuilt.orders.tolist() == orders


@pytest.mark.parametrize(
    ("order", "message"),
    [
        ([0, 1], "3 jobs"),
        ([1, 2, 3], "no job 3"),
        ([0, 1, -1], "no job -1"),
        ([0, 1, 1], "job 1 repeats, 2 is missing"),
        ([0, 1, 2.5], "integers"),
        ("012", "3 jobs"),
        ([[0, 1, 2], [0, 1]], "every machine"),
        ([[0, 1, 2]] * 3, "each of the 2"),
        ([[0, 1, 2], [0, 0, 2]], "job 0 repeats"),
    ],
)
def test_bad_orders_are_refused(order, message):
    with pytest.raises(InputError, match=message):
        evaluate(Instance.equal_first(4, [1, 1, 6]), order)


@pytest.mark.parametrize("build", [Schedule.from_start, Schedule.from_completion])
@pytest.mark.parametrize(
    ("moments", "message"),
    [
        ([0, 1], "2 rows"),
        ([[0, 1], [2]], "2 rows"),
        ([[0, 1], [2, None]], "whole numbers"),
        ([[0, 1], [2, "3"]], "whole numbers"),
        ([[0, 1], [2, 3.5]], r"\[1\]\[1\] = 3.5 is not a whole number"),
        ([[0, 1], [2, float("nan")]], "not a whole number"),
        ([[0, 1], [2, 2**62]], "beyond the limit"),
        ([[0, 1], [-float("inf"), 3]], "beyond the limit"),
    ],
)
def test_bad_times_are_refused(build, moments, message):
    with pytest.raises(InputError, match=message):
        build(Instance([[1, 1], [1, 1]]), moments)


@pytest.mark.parametrize(
    ("times", "cell", "order"),
    [
        ([[4, 4, 4], [6, 1, 3]], "2 0 1", [2, 0, 1]),
        ([[4, 4, 4], [6, 1, 3]], "2 0 1 | 0 2 1", [[2, 0, 1], [0, 2, 1]]),
        ([[4], [6]], np.int64(0), [0]),
    ],
)
def test_the_order_of_a_row_of_runs_is_taken_as_it_stands(times, cell, order):
    instance = Instance(times)
    assert np.array_equal(evaluate(instance, cell).completion, evaluate(instance, order).completion)


def test_to_frame_gives_names_on_request():
    instance = Instance([[4, 4], [6, 1]], job_names=["A", "B"], machine_names=["saw", "drill"])
    assert evaluate(instance, [1, 0]).to_frame(names=True).to_numpy().tolist() == [
        ["B", "saw", 0, 4], ["A", "saw", 4, 8], ["B", "drill", 7, 8], ["A", "drill", 8, 14],
    ]  # fmt: skip
