"""Whole searches: optima, exact counts and statistics."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from known import equal_first, known
from noidle import THESIS_VARIANTS, InputError, Instance, solve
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


EIGHT = Instance.equal_first(45, [30, 31, 42, 44, 53, 54, 54, 59])


def tree(variant, **parameters):
    return solve(EIGHT, variant, parameters=parameters).stats.nodes_by_depth


def test_switched_off_everywhere_a_bound_or_the_rules_give_the_plainer_variant():
    assert tree("L22", bound_depths=[]) == tree("B22")
    assert tree("L22", bound_depths=[], elsewhere="I") == tree("I22")
    assert tree("I22", rule_depths=[]) == tree("I")
    assert tree("L22", bound_depths="0-", rule_depths=range(9)) == tree("L22")


def test_a_bound_and_the_rules_act_only_at_their_depths():
    stats = solve(EIGHT, "L22", parameters={"bound_depths": "0-1, 4", "rule_depths": 3}).stats
    assert [depth for depth, count in enumerate(stats.tested_by_bound) if count] == [0, 1, 4]
    assert [depth for depth, count in enumerate(stats.pruned_by_rule) if count] == [3]
    assert stats.lp_solves == sum(stats.tested_by_bound)


@given(equal_first(7), st.sets(st.integers(0, 7)), st.sets(st.integers(0, 7)))
def test_any_depths_keep_the_optimum(instance, bound_depths, rule_depths):
    depths = {"bound_depths": bound_depths, "rule_depths": rule_depths}
    result = solve(instance, "L33", parameters=depths)
    assert result.objective == best_permutation(instance.times.tolist())


@pytest.mark.parametrize("depths", [-1, 64, "4-2", "root", 1.5, True, None, [[1]]])
def test_other_depths_are_refused(depths):
    with pytest.raises(InputError, match="depths from 0 to 63"):
        tree("I22", rule_depths=depths)


def test_rules_are_tested_only_where_they_can_act():
    stats = solve(EIGHT, "I22").stats
    assert stats.tested_by_rule[:2] == (0, 0)
    assert all(map(int.__le__, stats.pruned_by_rule, stats.tested_by_rule))
    assert not any(solve(EIGHT, "I").stats.tested_by_rule)


def test_the_search_is_part_of_the_solve():
    result = solve(EIGHT, "I22")
    assert 0 < result.search_seconds < result.seconds
    assert solve(EIGHT, "subsets").search_seconds is None
