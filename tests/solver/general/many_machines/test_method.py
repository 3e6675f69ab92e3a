import json
import signal
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

from flowshops import instances
from noidle import Instance, benchmark, best_known, bounds, solve
from noidle.general.many_machines.sweep import layers
from oracles import best_permutation

OPTIMA = list(map(json.loads, Path(__file__).with_name("optima.jsonl").read_text().splitlines()))


def assert_proved(result, optimum):
    assert (result.status, result.objective, result.proof) == ("optimal", optimum, "integer")


@given(instances(machines=(1, 5), longest=(2, 99, 10**12)))
def test_agrees_with_enumeration(instance):
    optimum = best_permutation(instance.times.tolist(), instance.no_idle)
    assert_proved(solve(instance, "many_machines"), optimum)


@pytest.mark.parametrize("record", OPTIMA, ids=lambda record: str(record["optimum"]))
def test_known_optima(record):
    result = solve(Instance(record["times"], record["no_idle"]), time_limit=1000)
    assert_proved(result, record["optimum"])
    assert result.method == "many_machines"


@pytest.mark.parametrize(("no_idle", "optimum"), [(True, 89000040), (False, 78000064)])
def test_four_jobs_with_large_times(no_idle, optimum):
    times = [
        [5000001, 7000000, 4000000, 2000011],
        [8000003, 3000007, 6000000, 2000000],
        [2000000, 9000000, 1000009, 8000000],
    ]
    assert_proved(solve(Instance(times, no_idle)), optimum)


@pytest.mark.parametrize("no_idle", [False, True])
def test_four_jobs_on_thousands_of_machines(no_idle):
    times = np.random.default_rng(2).integers(0, 10**12 + 1, (3000, 4)).tolist()
    assert_proved(solve(Instance(times, no_idle)), best_permutation(times, no_idle))


def test_short_of_memory_it_stays_within_it_and_does_what_it_can():
    instance, limit = benchmark("ta011"), 2_000_000
    solve(instance, "many_machines", memory_limit=limit)  # loading the kernels is not counted
    tracemalloc.start()
    result = solve(instance, "many_machines", memory_limit=limit, parameters={"work": 500_000})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (result.status, result.objective) == ("memory_limit", best_known(instance))
    assert 0 < result.gap < 0.05
    assert limit / 4 < peak <= limit


def test_memory_that_the_system_refuses_narrows_the_search(monkeypatch):
    def refuse_large(capacity, m, new_layer=layers.new_layer):
        if capacity > 3000:
            raise MemoryError
        return new_layer(capacity, m)

    monkeypatch.setattr(layers, "new_layer", refuse_large)
    instance = benchmark("ta011")
    result = solve(instance, "many_machines", parameters={"work": 1000})
    assert result.status == "memory_limit"
    assert bounds.lower_bound(instance) < result.lower_bound < best_known(instance)


@pytest.mark.parametrize("name", ["ta023", "ta051"])
@pytest.mark.parametrize("seconds", [0, 0.3])
def test_a_time_limit_leaves_a_valid_bound(name, seconds):
    instance = benchmark(name)
    result = solve(instance, "many_machines", seconds)
    assert result.status == "time_limit"
    assert bounds.lower_bound(instance) <= result.lower_bound < best_known(instance)


@pytest.mark.parametrize("no_idle", [False, True])
def test_ctrl_c(no_idle):
    heard = []

    def press_ctrl_c(progress):
        heard.append(progress)
        signal.raise_signal(signal.SIGINT)

    result = solve(benchmark("ta051", no_idle=no_idle), "many_machines", on_progress=press_ctrl_c)
    assert result.status == "interrupted"
    assert heard[0].lower_bound <= result.lower_bound < result.objective <= heard[0].objective
