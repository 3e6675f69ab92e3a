import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given

from flowshops import instances
from noidle import InputError, Instance, evaluate, solve
from noidle.context import Context
from noidle.general.two_machine.network import new_network
from noidle.general.two_machine.prices import first_prices, improve_prices
from noidle.general.two_machine.sweep import sweep
from oracles import best_permutation

LINES = Path(__file__).with_name("two_machine_optima.jsonl").read_text().splitlines()
small = instances(machines=(2, 2), longest=(2, 9, 99, 10**12))


@pytest.mark.parametrize("known", [json.loads(line) for line in LINES], ids=lambda k: k["source"])
def test_known_optima(known):
    for no_idle, key in ((True, "optimum_no_idle"), (False, "optimum_idle_allowed")):
        result = solve(Instance(known["times"], no_idle), "two_machine")
        assert (result.objective, result.status) == (known[key], "optimal")


@given(small)
def test_against_enumeration(instance):
    result = solve(instance, "two_machine")
    optimum = best_permutation(instance.times.tolist(), instance.no_idle)
    assert result.objective == result.lower_bound == optimum


@pytest.mark.parametrize("cells", [3, 2048])
@given(instance=small)
def test_a_sweep_needs_no_good_incumbent_or_fine_table(instance, cells):
    """On few jobs the heuristic finds the optimum, and would hide a sweep that misses it."""
    optimum = best_permutation(instance.times.tolist(), instance.no_idle)
    starts = (0, int(instance.times[0].sum()) if instance.no_idle else 0)
    network, context, beaten = new_network(instance, starts, cells), Context(), 2 * optimum + 1
    network.prices[:], _ = improve_prices(network, first_prices(instance), beaten, 30, context)
    for width, objective in ((1000, beaten), (1000, optimum + 1), (1, beaten)):
        swept = sweep(network, objective, width, context, lambda: None)
        found = objective if swept.order is None else evaluate(instance, swept.order).objective
        assert min(found, swept.bound) <= optimum
        assert found == optimum or width == 1


@pytest.mark.parametrize("longest", [6, 100, 10**5])
def test_it_agrees_with_subsets_on_the_thesiss_problem(longest):
    random = np.random.default_rng(longest)
    for _ in range(3):
        instance = Instance.equal_first(longest // 2, random.integers(0, longest, 11))
        result = solve(instance, "two_machine")
        assert result.objective == result.lower_bound == solve(instance, "subsets").objective


@pytest.mark.parametrize("no_idle", [False, True])
def test_the_most_jobs(no_idle):
    times = np.random.default_rng(0).integers(1, 4, (2, 64))
    assert solve(Instance(times[:, :63], no_idle), "two_machine").status == "optimal"
    with pytest.raises(InputError, match=r"at most 63 jobs.*heuristic"):
        solve(Instance(times, no_idle), "two_machine")
