"""Limits and Ctrl-C end a solve with a schedule, a valid bound and an honest status."""

import signal

import pytest

from known import known
from noidle import InputError, Instance, solve

SIXTY, RECORD = next(case for case in known("equal_first_large") if case[0].n == 60)
TWENTY_FOUR = Instance.equal_first(500, [41 * job + job**2 % 17 for job in range(24)])
WIDE = Instance.equal_first(400, [job**3 % 997 for job in range(150)])


@pytest.mark.parametrize("variant", ["B", "I22", "L22"])
@pytest.mark.parametrize(
    ("limit", "status"),
    [
        ({"time_limit": 0}, "time_limit"),
        ({"time_limit": 0.2}, "time_limit"),
        ({"memory_limit": 100_000}, "memory_limit"),
    ],
)
def test_the_search_stops_with_a_valid_bound(variant, limit, status):
    result = solve(SIXTY, variant, **limit)
    assert result.status == status
    assert result.lower_bound <= RECORD["optimum"] <= result.objective


def test_the_search_uses_its_memory_and_no_more():
    limit = 40_000_000
    result = solve(SIXTY, "B", memory_limit=limit)
    assert result.status == "memory_limit"
    assert limit / 2 < result.stats.peak_bytes <= limit


@pytest.mark.parametrize("method", ["subsets", "levels"])
@pytest.mark.parametrize("limit", ["time_limit", "memory_limit"])
def test_other_methods_stop_with_a_valid_bound(method, limit):
    result = solve(TWENTY_FOUR, method, **{limit: 0})
    assert result.status == limit
    assert result.lower_bound <= solve(TWENTY_FOUR, "subsets").objective <= result.objective


@pytest.mark.parametrize(("instance", "method"), [(SIXTY, "I22"), (SIXTY, "L"), (WIDE, "levels")])
def test_ctrl_c_keeps_the_best_schedule(instance, method):
    heard = []

    def press_ctrl_c(progress):
        heard.append(progress)
        signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = solve(instance, method, time_limit=30, on_progress=press_ctrl_c)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert result.status == "interrupted"
    assert heard[0].lower_bound <= result.lower_bound < result.objective <= heard[0].objective


@pytest.mark.parametrize("limit", [-1, float("nan"), "5"])
def test_senseless_limits_are_refused(limit):
    with pytest.raises(InputError, match="time_limit must be"):
        solve(SIXTY, time_limit=limit)
