import signal
import tracemalloc
import zlib

import numpy as np
import pytest
from hypothesis import given, settings

from flowshops import instances
from noidle import Instance, benchmark, best_known, bounds, evaluate, solve
from noidle.context import Context
from noidle.general import heuristic
from noidle.general.budget import Budget
from noidle.general.heuristic.beam import one_pass, passes
from noidle.general.incumbent import Incumbent
from oracles import best_permutation

either = pytest.mark.parametrize("no_idle", [False, True])


def uniform(n, m, no_idle):
    times = np.random.PCG64(n).random_raw((m, n)) % np.uint64(99) + np.uint64(1)
    return Instance(times.astype(np.int64), no_idle)


def after(instance, work, **arguments):
    return solve(instance, "heuristic", parameters={"work": work}, **arguments)


@given(instances())
@settings(max_examples=60)
def test_it_finds_the_optimum_of_few_jobs(instance):
    optimum = best_permutation(instance.times.tolist(), instance.no_idle)
    assert after(instance, 8000).objective == optimum


@pytest.mark.parametrize(
    ("name", "no_idle", "percent"), [("ta071", False, 0.4), ("ta071", True, 1)]
)
def test_a_tenth_of_a_second_comes_close_to_the_best_known(name, no_idle, percent):
    instance = benchmark(name, no_idle)
    assert after(instance, 100_000).objective <= best_known(instance) * (1 + percent / 100)


@either
def test_more_jobs_than_slots_gain_from_the_first_pass_and_from_wider_ones(no_idle):
    instance = uniform(1500, 8, no_idle)
    sorted_only = evaluate(instance, bounds.first_order(instance)).objective
    assert sorted_only > after(instance, 1).objective > after(instance, 60_000).objective


@either
def test_huge_and_nearly_equal_times_are_as_good_as_small_ones(no_idle):
    small = uniform(60, 6, no_idle)
    expected = after(small, 20_000).objective
    for times in (small.times + (10**12 - 99), small.times * 2**33):
        order = after(Instance(times, no_idle), 20_000).schedule.orders[0]
        assert evaluate(small, order).objective <= 1.002 * expected


@either
@pytest.mark.parametrize("shape", [(1, 40), (40, 1), (2, 33), (70, 32), (300, 5)])
def test_extreme_shapes_and_times_give_an_order(shape, no_idle):
    times = np.random.default_rng(0).choice([0, 0, 1, 7, 10**12], shape)
    for table in (times, 0 * times):
        instance = Instance(table, no_idle)
        order = heuristic.improve(instance, Context(), work=20_000, bound=-1)
        assert sorted(order) == list(range(instance.n))


@either
def test_fixed_work_ignores_the_clock_and_leaves_the_context_running(no_idle, monkeypatch):
    instance, context = uniform(45, 20, no_idle), Context(seed=1)
    order = heuristic.improve(instance, context, work=250_000)
    assert context.stopped_by is None
    ticks = iter(range(0, 10**9, 7))
    monkeypatch.setattr(Context, "elapsed", property(lambda _: next(ticks)))
    assert (heuristic.improve(instance, Context(seed=1), work=250_000) == order).all()


@pytest.mark.parametrize(
    ("no_idle", "seed", "checksum"),
    [(False, 1, 3199561207), (True, 1, 1873170442), (True, 2, 1888908207)],
)
def test_a_seed_and_an_amount_of_work_give_this_order_on_every_machine(no_idle, seed, checksum):
    """A change to the search changes these numbers. A change of processor or library must not."""
    order = after(uniform(200, 12, no_idle), 250_000, seed=seed).schedule.orders[0]
    assert zlib.crc32(str(order.tolist()).encode()) == checksum


@either
def test_no_start_is_made_worse(no_idle):
    instance = uniform(50, 10, no_idle)
    good = after(instance, 30_000)
    order = good.schedule.orders[0]
    assert after(instance, 1).objective > good.objective
    for found in (
        heuristic.improve(instance, Context(start=order), work=1),
        heuristic.improve(instance, Context(), work=1, start=order),
    ):
        assert (found == order).all()


@either
@pytest.mark.parametrize("work", [30_000, 300_000])
def test_the_work_is_used_and_not_overrun(no_idle, work):
    instance, budget = uniform(150, 10, no_idle), Budget(Context(), work)
    best = Incumbent(instance, Context(), np.arange(150), 0)
    for _ in passes.passes(best, budget, lambda: 1):
        pass
    assert -3000 < budget.left <= 0


def test_a_pass_narrows_when_the_machine_slows_down(monkeypatch):
    now, widths, advance = [0.0], [], one_pass.advance

    def slowly(beam, pool, weights, first, origins):
        advance(beam, pool, weights, first, origins)
        now[0] += origins.size * (0.3e-6 if now[0] < 0.1 else 1.2e-6) + 0.0005
        widths.append((now[0], first + len(origins), origins.shape[1]))

    monkeypatch.setattr(one_pass, "advance", slowly)
    monkeypatch.setattr(Context, "elapsed", property(lambda _: now[0]))
    context = Context(0.3)
    best = Incumbent(uniform(100, 10, False), context, np.arange(100), 0)
    budget = Budget(context, seconds=0.3)
    for _ in passes.passes(best, budget, lambda: 1):
        pass
    widest = max(widths, key=lambda step: step[2])
    end = next(step for step in widths if step[0] > widest[0] and step[1] == 100)
    assert 0.27 < end[0] < 0.301
    assert end[2] < widest[2] / 2


def test_a_memory_limit_narrows_the_beam_but_ends_fixed_work():
    instance, limit = uniform(100, 5, False), 300_000
    unlimited = after(instance, 250_000)
    tracemalloc.start()
    result = solve(instance, "heuristic", 0.3, memory_limit=limit)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.status == "time_limit"
    assert peak < limit
    assert after(instance, 250_000, memory_limit=limit).status == "memory_limit"
    assert unlimited.status == "feasible"


@either
def test_ctrl_c_in_mid_pass_keeps_what_is_placed(no_idle, monkeypatch):
    instance, advance = uniform(20_000, 5, no_idle), one_pass.advance
    calls = []

    def interrupted(*arguments):
        calls.append(advance(*arguments))
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(one_pass, "advance", interrupted)
    result = solve(instance, "heuristic", 1000)
    assert (result.status, len(calls)) == ("interrupted", 1)
    assert result.objective <= after(instance, 0).objective


def test_it_stops_at_the_lower_bound():
    result = solve(Instance([[5, 1, 3]]), "heuristic")
    assert (result.status, result.notes) == ("optimal", ())


def test_without_a_limit_it_states_its_default(monkeypatch):
    monkeypatch.setattr("noidle.general.heuristic.method.DEFAULT_SECONDS", 0.05)
    result = solve(uniform(20, 5, False), "heuristic")
    assert result.status == "feasible"
    assert "default of 0.05 s" in result.notes[0]
