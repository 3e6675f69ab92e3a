"""Whatever stops a method, it returns an order, a valid bound and the reason."""

import signal

import numpy as np
import pytest

from noidle import Instance, solve

pytestmark = [
    pytest.mark.parametrize("method", ["mip", "two_machine", "heuristic"]),
    pytest.mark.parametrize("no_idle", [False, True]),
]


def hard(no_idle):
    return Instance(np.random.default_rng(3).integers(1, 1000, (2, 63)), no_idle)


@pytest.mark.parametrize(
    ("limit", "status"),
    [
        ({"time_limit": 0}, "time_limit"),
        ({"time_limit": 0.3}, "time_limit"),
        ({"memory_limit": 1000}, "memory_limit"),
    ],
)
def test_limits(method, no_idle, limit, status):
    result = solve(hard(no_idle), method, **limit)
    assert result.status == status
    assert 0 < result.gap < 0.2


def test_ctrl_c(method, no_idle):
    heard = []

    def press_ctrl_c(progress):
        heard.append(progress)
        signal.raise_signal(signal.SIGINT)

    result = solve(hard(no_idle), method, 60, on_progress=press_ctrl_c)
    assert result.status == "interrupted"
    assert heard[0].lower_bound <= result.lower_bound < result.objective <= heard[0].objective
