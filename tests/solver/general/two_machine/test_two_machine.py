import json
from collections import Counter
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given

from flowshops import instances
from noidle import InputError, Instance, solve
from noidle.context import Context
from noidle.general.reduction import Reduction
from noidle.general.two_machine import detours, smoothing, start_time_subproblem, sweep, warm_up
from noidle.general.two_machine.effort import Effort
from noidle.general.two_machine.network import finest_scale
from noidle.general.two_machine.search import search
from oracles import best_permutation
from two_machine_checks import KINDS, check_search, check_stages, draw, enumerated

OPTIMA = (True, "optimum_no_idle"), (False, "optimum_idle_allowed")
either = pytest.mark.parametrize("no_idle", [False, True])


def records(name):
    return [json.loads(line) for line in Path(__file__).with_name(name).read_text().splitlines()]


def uniform(n, longest, no_idle):
    return Instance(np.random.default_rng(n).integers(1, longest + 1, (2, n)), no_idle)


def unaided(instance, effort, context):
    return search(Reduction(instance), np.arange(instance.n), effort, context)


@pytest.mark.parametrize("known", records("two_machine_optima.jsonl"), ids=lambda k: k["source"])
def test_known_optima(known):
    for no_idle, key in OPTIMA:
        instance = Instance(known["times"], no_idle)
        result = solve(instance, "two_machine")
        assert (result.objective, result.status, result.proof) == (known[key], "optimal", "integer")


@pytest.mark.parametrize("known", records("two_machine_large.jsonl"), ids=lambda k: k["best"])
def test_sixty_and_eighty_jobs(known):
    result = solve(Instance(known["times"], known["no_idle"]), "two_machine")
    assert (result.objective, result.status) == (known["best"], "optimal")


@given(instances(machines=(2, 2), longest=(2, 9, 99, 10**12)))
def test_against_enumeration(instance):
    result = solve(instance, "two_machine")
    optimum = best_permutation(instance.times.tolist(), instance.no_idle)
    assert result.objective == result.lower_bound == optimum == enumerated(instance)[0].min()


@pytest.mark.parametrize("kind", KINDS)
def test_every_stage_keeps_the_first_optimum(kind):
    random, stages = np.random.default_rng(KINDS.index(kind)), Counter()
    for _ in range(150):
        stages += check_stages(draw(random, kind, int(random.integers(1, 8))), random)
    assert len(stages) == 5


def test_the_search_needs_no_first_schedule(monkeypatch):
    details, refined = set(), start_time_subproblem.refined

    def spy(network, space, detail, *more):
        details.add((detail.steps, detail.bits > 0))
        return refined(network, space, detail, *more)

    monkeypatch.setattr(start_time_subproblem, "refined", spy)
    random = np.random.default_rng(0)
    for kind in KINDS * 20:
        check_search(draw(random, kind, 7), random)
    for known in records("two_machine_optima.jsonl"):
        for no_idle, key in OPTIMA:
            effort = Effort(first_width=1, growth=2, arcs_per_label=10**4)
            outcome = unaided(Instance(known["times"], no_idle), effort, Context())
            assert outcome.lower_bound == known[key]
    assert details >= {(0, False), (0, True), (1, False), (2, False)}


@pytest.mark.parametrize("longest", [6, 100, 10**5])
def test_it_agrees_with_subsets_on_the_thesiss_problem(longest):
    random = np.random.default_rng(longest)
    for _ in range(3):
        instance = Instance.equal_first(longest // 2, random.integers(0, longest, 14))
        result = solve(instance, "two_machine")
        assert result.objective == result.lower_bound == solve(instance, "subsets").objective


@pytest.mark.parametrize("n", [64, 65, 130])
def test_sets_of_several_words(n):
    instance = Instance.equal_first(2, np.random.default_rng(n).integers(1, 30, n))
    assert solve(instance, "two_machine").lower_bound == solve(instance, "levels").objective


@either
def test_the_longest_times_do_not_overflow(no_idle):
    """Many times are 0, and one of 1 keeps the reduction from dividing the others."""
    small = np.random.default_rng(0).integers(0, 2, (2, 200))
    times = small * 10**12
    times[0, times[0].argmin()] = 1
    instance, context = Instance(times, no_idle), Context(time_limit=1)
    assert finest_scale(instance) < finest_scale(Instance(small))
    bound = unaided(instance, Effort(first_cells=64), context).lower_bound
    optimum = solve(Instance(small, no_idle), "two_machine").objective
    assert 0 < bound <= optimum * 10**12 + instance.n


@either
@pytest.mark.parametrize(("n", "longest"), [(3000, 100), (450, 10**12)])
def test_an_instance_that_fits_no_network_gets_a_schedule_and_a_bound(n, longest, no_idle):
    result = solve(uniform(n, longest, no_idle), "two_machine", time_limit=0.1)
    assert 0 < result.gap < 0.2
    assert "too large to try a proof" in result.notes[0]


@either
def test_a_stop_at_any_moment_leaves_a_valid_bound(no_idle):
    class Impatient(Context):
        looks = 0

        def should_stop(self):
            self.looks -= 1
            return self.looks < 0

    instance, effort = uniform(16, 100, no_idle), Effort(1, 2, 2, arcs_per_label=1000)
    optimum, context = solve(instance, "two_machine").objective, Impatient()
    context.looks = most = 10**9
    unaided(instance, effort, context)
    for looks in np.linspace(0, most - context.looks, 20, dtype=int):
        context.looks = looks
        assert unaided(instance, effort, context).lower_bound <= optimum


@pytest.mark.parametrize("limit", [10**5, 10**6, 3 * 10**6])
def test_little_memory_leaves_a_valid_bound(limit):
    known = records("two_machine_large.jsonl")[0]
    result = solve(Instance(known["times"], known["no_idle"]), "two_machine", memory_limit=limit)
    assert result.status in ("memory_limit", "optimal")
    assert result.lower_bound <= known["best"] <= result.objective


def test_warming_up_reaches_the_rarest_kernels(monkeypatch):
    spies = []
    for module, name in ((detours, "_fill"), (smoothing, "_weigh_paths"), (sweep, "_keep_best")):
        spies.append(Mock(wraps=getattr(module, name)))
        monkeypatch.setattr(module, name, spies[-1])
    warm_up()
    assert all(spy.called for spy in spies)


def test_it_is_for_two_machines():
    with pytest.raises(InputError, match="it is for two machines"):
        solve(Instance([[1, 2], [2, 1], [3, 1]]), "two_machine")
