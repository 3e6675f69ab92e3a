"""NEH, LR and iterated greedy do what their definitions say."""

import signal
import threading

import numpy as np
import pytest
from hypothesis import given, settings

from flowshops import instances
from noidle import InputError, Instance, benchmark, best_known, solve
from noidle.general.baselines import iterated_greedy
from oracles import best_permutation, total_completion

BASELINES = ["neh", "lr", "iterated_greedy"]
# NEH ascending, NEH descending, LR(1) and LR(n/m), from a separate plain program in C++.
TAILLARD = {
    "ta001": (14286, 14773, 14281, 14281),
    "ta007": (13667, 14771, 13992, 13926),
    "ta013": (20873, 20170, 20654, 20561),
    "ta025": (35774, 35657, 35427, 35427),
    "ta031": (68178, 72583, 66590, 66590),
    "ta047": (95057, 95386, 97558, 94025),
    "ta053": (123123, 125920, 122281, 122281),
    "ta065": (252264, 259888, 246432, 245337),
    "ta077": (294743, 304212, 295704, 292675),
    "ta081": (392741, 399659, 385559, 385559),
    "ta093": (1100770, 1152381, 1092585, 1089682),
    "ta105": (1288905, 1300926, 1298952, 1270877),
    "ta111": (6869333, 7108225, 6802281, 6770241),
}


def shop(n, m, no_idle=False, longest=99):
    return Instance(np.random.default_rng([n, m]).integers(0, longest + 1, (m, n)), no_idle)


def cost(instance, jobs):
    """The objective of these jobs alone, in this order."""
    return total_completion(instance.times[:, jobs].tolist(), range(len(jobs)), instance.no_idle)


def insertions(jobs, job):
    return [[*jobs[:place], job, *jobs[place:]] for place in range(len(jobs) + 1)]


def order_of(instance, method, seed=0, **parameters):
    return solve(instance, method, seed=seed, parameters=parameters).schedule.orders[0].tolist()


def plain_neh(instance, sign=1):
    order = []
    for job in sorted(range(instance.n), key=lambda j: sign * instance.times[:, j].sum()):
        order = min(insertions(order, job), key=lambda jobs: cost(instance, jobs))
    return order


def plain_lr(instance, starts):
    times, m, n = instance.times.tolist(), instance.m, instance.n

    def ranked(order):
        front = [0] * m
        for job in order:
            for i in range(m):
                front[i] = max(front[i], front[i - 1] if i else 0) + times[i][job]
        k, free, keys = len(order), [j for j in range(n) if j not in order], []
        for job in free:
            done = artificial = idle = 0
            for i, row in enumerate(times):
                idle += m / (i + 1 + k * (m - i - 1) / max(n - 2, 1)) * max(done - front[i], 0)
                done = max(done, front[i]) + row[job]
                mean = sum(row[j] for j in free if j != job) / max(len(free) - 1, 1)
                artificial = max(artificial, done) + mean
            keys.append(((n - k - 2) * idle + (done + artificial), idle, job))
        return [job for *_, job in sorted(keys)]

    def finished(order):
        return order if len(order) == n else finished([*order, ranked(order)[0]])

    return min((finished([job]) for job in ranked([])[:starts]), key=lambda o: cost(instance, o))


@pytest.mark.parametrize("name", TAILLARD)
def test_values_on_taillards_instances(name):
    runs = ("neh", {}), ("neh", {"order": "descending"}), ("lr", {"starts": 1}), ("lr", {})
    found = [solve(benchmark(name), method, parameters=given).objective for method, given in runs]
    assert tuple(found) == TAILLARD[name]


@settings(max_examples=60)
@given(instances(jobs=(1, 9), longest=(2, 99, 10**12)))
def test_neh_and_lr_follow_their_definitions(instance):
    assert order_of(instance, "neh") == plain_neh(instance)
    assert order_of(instance, "neh", order="descending") == plain_neh(instance, -1)
    assert order_of(instance, "lr") == plain_lr(instance, max(instance.n // instance.m, 1))
    assert order_of(instance, "lr", starts=100) == plain_lr(instance, 100)


@pytest.mark.parametrize("longest", [3, 2**24 // 37 - 3, 2**20, 10**11])
def test_near_ties_are_told_apart_on_both_sides_of_single_precision(longest):
    times = shop(35, 3, longest=3).times + longest
    instance = Instance(times, no_idle=False)
    assert order_of(instance, "neh") == plain_neh(instance)


@pytest.mark.parametrize("m", [1, 16, 17, 18, 34])
@pytest.mark.parametrize("longest", [99, 2**24 // (16 * 12) - 1, 2**21])
def test_any_number_of_machines_without_idle_time(m, longest):
    near_ties = shop(12, m, longest=1).times * (longest - 3) + shop(12, m, longest=3).times[::-1]
    instance = Instance(near_ties)
    assert order_of(instance, "neh") == plain_neh(instance)


@settings(max_examples=40)
@given(instances(longest=(2, 99, 10**12)))
def test_iterated_greedy_solves_tiny_instances(instance):
    result = solve(instance, "iterated_greedy", parameters={"iterations": 200})
    optimum = best_permutation(instance.times.tolist(), instance.no_idle)
    assert result.lower_bound <= optimum == result.objective


@pytest.mark.parametrize("no_idle", [False, True])
@pytest.mark.parametrize("iterations", [0, 5])
def test_iterated_greedy_ends_in_a_local_optimum(no_idle, iterations):
    instance = shop(20, 4, no_idle)
    order = order_of(instance, "iterated_greedy", iterations=iterations)
    moves = (new for job in order for new in insertions([j for j in order if j != job], job))
    assert min(cost(instance, new) for new in moves) == cost(instance, order)


def test_iterated_greedy_improves_on_lr_and_records_it():
    instance = benchmark("ta041")
    result = solve(instance, "iterated_greedy", parameters={"iterations": 3000})
    objectives = [objective for _, objective in result.trace]
    assert solve(instance, "lr").objective in objectives[:-3]
    assert objectives[-1] == result.objective < 1.012 * best_known(instance)
    assert (result.status, result.notes) == ("feasible", ())


def test_the_seed_and_the_settings_decide_the_search_but_the_slices_do_not(monkeypatch):
    def found(**changes):
        return order_of(benchmark("ta051"), "iterated_greedy", **{"iterations": 60} | changes)

    first = found()
    assert first == found(removed=8, temperature=2)
    assert first not in (found(seed=1), found(removed=2), found(temperature=1e6))
    monkeypatch.setattr(iterated_greedy, "WORK_PER_SLICE", 1)
    assert first == found()


def test_iterated_greedy_ends_without_a_time_limit(monkeypatch):
    assert "after 5,000 iterations" in solve(shop(10, 3), "iterated_greedy").notes[0]
    monkeypatch.setattr(iterated_greedy, "_DEFAULT_WORK", 10**7)
    one, other = (solve(shop(50, 5), "iterated_greedy") for _ in range(2))
    assert (one.objective, one.notes, one.status) == (other.objective, other.notes, "feasible")
    assert "5,000" not in one.notes[0]


@pytest.mark.parametrize("method", BASELINES)
@pytest.mark.parametrize("no_idle", [False, True])
@pytest.mark.parametrize(
    ("limit", "value"), [("time_limit", 0), ("time_limit", 0.05), ("memory_limit", 1000)]
)
def test_a_limit_gives_an_order_and_says_that_it_is_unfinished(method, no_idle, limit, value):
    result = solve(shop(50_000, 5, no_idle), method, **{limit: value})
    assert result.status == limit
    assert "was stopped" in result.notes[0]


@pytest.mark.parametrize(
    ("method", "n"), [("neh", 50_000), ("lr", 50_000), ("iterated_greedy", 50)]
)
def test_ctrl_c(method, n):
    solve(shop(5, 5), method)  # Ctrl-C while compiling is another matter
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        assert solve(shop(n, 5), method, 60).status == "interrupted"
    finally:
        signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("value", [-1, float("nan"), "2", True])
def test_a_senseless_temperature_is_refused(value):
    with pytest.raises(InputError, match="temperature of iterated_greedy must be a number"):
        solve(shop(5, 2), "iterated_greedy", parameters={"temperature": value})
