from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flowshops import with_orders
from noidle import Instance, Schedule, evaluate, violations


@pytest.mark.parametrize(
    ("start", "text"),
    [
        ([[-1, 1], [4, 5]], "start constraint: job 1 starts on machine 1 at -1, before time 0"),
        (
            [[0, 1], [4, 5]],
            "machine constraint: job 2 starts on machine 1 at 1, while job 1 runs there until 2",
        ),
        (
            [[0, 2], [3, 4]],
            "job constraint: job 2 starts on machine 2 at 4, before it leaves machine 1 at 5",
        ),
        (
            [[0, 2], [2, 5]],
            "no-idle constraint: machine 2 is idle from 3 to 5, between jobs 1 and 2",
        ),
    ],
)
def test_each_constraint_is_named(start, text):
    [violation] = violations(Schedule.from_start(Instance([[2, 3], [1, 1]]), start))
    assert str(violation) == text
    assert violation.constraint == text.split()[0]


def test_peoples_names_are_used_as_they_are():
    [violation] = violations(Schedule.from_start(Instance([[2, 3]]), [[0, 4]]))
    assert violation.describe(["{job}", "lid"]).endswith("between jobs {job} and lid")


def test_a_long_operation_is_blamed_for_all_that_it_covers():
    found = violations(Schedule.from_start(Instance([[9, 1, 0]]), [[0, 2, 5]]))
    assert [(v.constraint, v.job, v.other_job) for v in found] == [
        ("machine", 1, 0),
        ("machine", 2, 0),
    ]


@given(with_orders())
def test_earliest_schedules_are_feasible(case):
    assert violations(evaluate(*case)) == []


def broken_by_definition(schedule):
    start, end = schedule.start.tolist(), schedule.completion.tolist()
    broken = set()
    for i, (starts, ends) in enumerate(zip(start, end, strict=True)):
        spans = list(zip(starts, ends, strict=True))
        if min(starts) < 0:
            broken.add(("start", i))
        if i and any(s < e for s, e in zip(starts, end[i - 1], strict=True)):
            broken.add(("job", i))
        if any(s < f and t < e for (s, e), (t, f) in combinations(spans, 2)):
            broken.add(("machine", i))
        busy = {moment for span in spans for moment in range(*span)}
        if schedule.instance.no_idle and len(busy) < max(ends) - min(starts):
            broken.add(("no-idle", i))
    return broken


@settings(max_examples=200)
@given(with_orders(), st.data())
def test_disturbed_schedules_break_what_the_definitions_say(case, data):
    instance, orders = case
    start = evaluate(instance, orders).start
    for _ in range(data.draw(st.integers(1, 3))):
        start.flat[data.draw(st.integers(0, start.size - 1))] += data.draw(st.integers(-5, 5))
    schedule = Schedule.from_start(instance, start)
    found = {(violation.constraint, violation.machine) for violation in violations(schedule)}
    assert found == broken_by_definition(schedule)
