"""Wide ranges of times: the interior-point method, the exact cover, diving and annealing."""

import math
import random

import numpy as np
import pytest

from noidle import Context, Instance, lagrangian_bound, solve
from noidle.equal_first.annealing import anneal
from noidle.equal_first.greedy import greedy_walk
from noidle.equal_first.levels import interior, ring_search
from noidle.equal_first.levels.closing import Closing
from noidle.equal_first.levels.coarse import CoarseLp
from noidle.equal_first.levels.diving import dive, solve_a_part, with_fixed_ends
from noidle.equal_first.levels.network import new_network
from noidle.equal_first.levels.proof import proved
from noidle.equal_first.levels.simplex import GrowingLp
from noidle.equal_first.steps import base_cost, cost_of, types_of


def uniform(n, a, top, seed=0):
    draw = random.Random(seed)
    return Instance.equal_first(a, [draw.randint(1, top) for _ in range(n)])


def relaxed(instance):
    network = new_network(types_of(instance))
    *_, root = interior.rounds(network, Context())
    return network, root, proved(network, root.duals)[0]


@pytest.mark.parametrize("seed", range(12))
def test_the_cover_and_the_mip_each_find_the_optimum(seed):
    draw = random.Random(seed)
    palette = [1, 2, 3, *(draw.randint(1, 60) for _ in range(3 + seed))]
    instance = Instance.equal_first(draw.randint(15, 45), palette[:3] + draw.choices(palette, k=11))
    network, root, value = relaxed(instance)
    optimum = solve(instance, "subsets").objective - base_cost(instance)
    for by_ring in (True, False):
        closing = Closing(network, root.duals, value, Context())
        closing.by_ring.can_go_on, lower, upper = by_ring, math.ceil(value), 10**9
        while lower < upper:
            walk, lower = closing.search(lower, upper, Context())
            if walk is not None:
                assert sorted(walk) == np.repeat(network.steps, network.counts).tolist()
                upper = min(upper, cost_of(walk))
        assert lower == upper == optimum


def test_splitting_the_ring_loses_no_optimum(monkeypatch):
    monkeypatch.setattr(ring_search, "_PIECES_BEFORE_A_SPLIT", 1)
    most_cases = 0
    for seed in range(12):
        instance = uniform(17, 70 + 5 * seed, 200, seed)
        network, root, value = relaxed(instance)
        search = ring_search.RingSearch(network, root.duals, float(value), Context())
        lower, upper = math.ceil(value), 10**9
        optimum = solve(instance, "subsets").objective - base_cost(instance)
        while lower < upper:
            walk, lower = search.step(lower, upper, Context())
            upper = upper if walk is None else min(upper, cost_of(walk))
            most_cases = max(most_cases, len(search._cases))
            assert lower <= optimum
        assert upper == optimum
    assert most_cases > 2


@pytest.mark.parametrize(("n", "a"), [(30, 20), (300, 8), (5000, 33)])
def test_both_lp_solvers_reach_one_bound(n, a):
    network, _, value = relaxed(uniform(n, a, 40))
    *_, last = GrowingLp(network).rounds(Context())
    assert abs(proved(network, last.duals)[0] - value) < 0.02


def test_a_wide_range_is_proved():
    instance = uniform(18, 90, 200)
    assert solve(instance, "levels").lower_bound == solve(instance, "subsets").objective


def test_a_dive_comes_near_the_bound_and_a_part_never_costs_more():
    network, root, value = relaxed(uniform(300, 97, 200))
    draw, jobs = np.random.default_rng(0), np.repeat(network.steps, network.counts).tolist()
    greedy, dived = greedy_walk(network.steps, network.counts), dive(network, root, draw, Context())
    assert cost_of(dived) - value < (cost_of(greedy) - value) / 10
    fixed = with_fixed_ends(network, root, draw, Context())
    assert sorted(dive(network, fixed, draw, Context())) == jobs
    better = solve_a_part(greedy, draw, Context())
    assert sorted(dived) == sorted(better) == jobs
    assert cost_of(better) <= cost_of(greedy)


@pytest.mark.parametrize(("n", "a", "top"), [(300, 480_000, 10**6), (4000, 260, 500)])
def test_more_annealing_gives_a_better_order(n, a, top):
    types = types_of(uniform(n, a, top))
    walks = [greedy_walk(types.steps, types.counts)]
    for moves in (20_000, 2_000_000):
        walks.append(anneal(walks[0], moves, math.inf, np.random.default_rng(0), Context()))
        assert sorted(walks[-1]) == sorted(walks[0])
    assert cost_of(walks[0]) >= cost_of(walks[1]) > cost_of(walks[2])


def coarse_bound(instance, cells, context=None):
    types = types_of(instance)
    lp = CoarseLp(types.steps, types.counts, cells)
    return base_cost(instance) + lp.bound(context or Context())


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_on_a_grid_is_valid_even_if_its_lp_is_stopped(seed):
    draw = random.Random(seed)
    top = draw.choice([3, 50, 10**6, 10**12])
    instance = uniform(draw.randint(1, 12), draw.randint(0, top), top, seed)
    stopped = Impatient()
    stopped.patience = draw.randint(1, 6)
    bounds = [coarse_bound(instance, 32, context) for context in (None, stopped)]
    assert max(bounds) <= solve(instance, "subsets").objective


def test_a_finer_grid_closes_most_of_the_gap():
    instance = uniform(18, 500_000, 10**6)
    simple, optimum = solve(instance, "levels", 0).lower_bound, solve(instance, "subsets").objective
    rough, fine = (coarse_bound(instance, cells) for cells in (32, 256))
    assert simple < rough < fine <= optimum
    assert optimum - fine < (optimum - simple) / 5


class Impatient(Context):
    """Says stop after so many questions."""

    def should_stop(self):
        self.patience -= 1
        return self.patience < 0


def test_an_unfinished_lp_gives_a_bound():
    network, _, value = relaxed(uniform(100, 100, 200))
    bounds = []
    for patience in (5, 10):
        context = Impatient()
        context.patience = patience
        bounds.append(proved(network, next(interior.rounds(network, context)).duals)[0])
    assert bounds[0] < bounds[1] < value


@pytest.mark.parametrize("limit", [0.002, 0.02, 0.2])
def test_multipliers_prove_the_bound_of_a_stopped_solve(limit):
    instance = uniform(1000, 480, 1000)
    result = solve(instance, "levels", limit)
    assert result.proof is None
    if result.multipliers:
        assert lagrangian_bound(instance, result.multipliers) >= result.lower_bound


def test_without_memory_for_the_network_the_order_still_improves():
    instance = uniform(500, 490, 1000)
    result = solve(instance, "levels", 0.3, memory_limit=1_000_000)
    assert "more memory" in result.notes[0]
    assert result.objective < solve(instance, "levels", 0).objective
