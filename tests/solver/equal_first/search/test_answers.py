"""Whole searches: optima, exact counts and statistics."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from known import equal_first, known
from noidle import THESIS_VARIANTS, Instance, solve
from oracles import best_permutation, total_completion


@pytest.mark.parametrize(("instance", "record"), list(known("node_counts")))
def test_counts_are_exactly_the_known_ones(instance, record):
    for variant, nodes in record["nodes"].items():
        result = solve(instance, variant)
        found = result.objective, result.nodes, result.generated
        assert found == (record["optimum"], nodes, record["generated"][variant]), variant


def test_every_variant_finds_the_known_optima():
    for instance, record in known("equal_first_small"):
        variants = (
            THESIS_VARIANTS if instance.n <= 7 else ("B22", "I43") if instance.n <= 11 else ()
        )
        for variant in variants:
            result = solve(instance, variant)
            assert (result.status, result.objective) == ("optimal", record["optimum"]), variant


@given(equal_first(7), st.sampled_from([*THESIS_VARIANTS, "B14", "I99", "L59"]))
def test_variants_agree_with_enumeration(instance, variant):
    times = instance.times.tolist()
    result = solve(instance, variant)
    assert result.status == "optimal"
    assert result.objective == total_completion(times, result.order) == best_permutation(times)


def test_there_are_51_variants():
    assert len(set(THESIS_VARIANTS)) == 51


@pytest.mark.parametrize("variant", ["B10", "I22", "L43"])
def test_the_rules_keep_the_optimum_on_ties(variant):
    assert solve(Instance.equal_first(2, [1, 2, 2]), variant).objective == 17


def test_example_2():
    result = solve(Instance.equal_first(4, [1, 1, 6]), "B")
    assert (result.objective, result.order[0]) == (36, 2)
    assert result.schedule.blocking_positions[1] == 2


@pytest.mark.parametrize(("variant", "n"), [("B43", 14), ("I22", 16), ("L22", 32), ("L22", 63)])
def test_nodes_of_several_words(variant, n):
    instance = Instance.equal_first(31, [30, 29, *range(40, 38 + n)][::-1])
    result = solve(instance, variant)
    assert (result.status, result.objective) == ("optimal", solve(instance, "levels").objective)


def test_scaled_times_give_the_same_search():
    b = [30, 31, 42, 44, 53, 54, 54, 59]
    plain = solve(Instance.equal_first(45, b), "L22")
    scaled = solve(Instance.equal_first(45 * 10**10, [time * 10**10 for time in b]), "L22")
    assert (scaled.objective, scaled.nodes) == (plain.objective * 10**10, plain.nodes)


def test_every_child_is_accounted_for():
    instance = Instance.equal_first(45, [30, 31, 42, 44, 53, 54, 54, 59])
    result = solve(instance, "I22")
    stats = result.stats
    children = 8 + sum(nodes * (8 - depth) for depth, nodes in enumerate(stats.nodes_by_depth))
    dropped = sum(stats.pruned_by_rule) + sum(stats.pruned_by_infeasibility)
    assert children == dropped + result.generated
    assert sum(stats.nodes_by_depth) == result.nodes
    assert 0 < stats.peak_active < result.generated
    assert stats.lp_solves == 0
