"""The levels of a pass, against plain evaluation of the orders that its nodes stand for."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings

from flowshops import instances
from noidle import Instance
from noidle.general.heuristic.beam.guide import Times, usual_settings
from noidle.general.heuristic.beam.guide_with_idle import WithIdle
from noidle.general.heuristic.beam.guide_without_idle import WithoutIdle
from noidle.general.heuristic.beam.levels import advance, follow
from noidle.general.heuristic.beam.selection import bring_least_first
from noidle.general.heuristic.beam.state import NODES, new_beam, new_pool
from oracles import best_permutation, total_completion


def nodes_after(instance, levels, width, slots=512):
    """The guide, and each node's jobs in the order of their placing, and its row."""
    kind = WithoutIdle if instance.no_idle else WithIdle
    guide = kind(Times(instance), usual_settings(kind.CONSTANTS, instance.m), 3, None)
    pool = new_pool(guide.jobs, guide.queue, guide.twin, slots)
    beam = new_beam(instance.no_idle, guide.root, pool, width)
    origins = np.empty((levels, width), np.int32)
    advance(beam, pool, guide.weights(np.arange(levels)), 0, origins)
    jobs = np.empty((beam.counts[NODES], levels), np.int64)
    for node, placed in enumerate(jobs):
        follow(origins, node, instance.n, placed)
    return guide, jobs, beam.rows[levels & 1, : len(jobs)]


def totals(instance, guide, jobs):
    orders = jobs[:, np.argsort(guide.positions)].tolist()
    assert all(sorted(order) == list(range(instance.n)) for order in orders)
    return [total_completion(instance.times.tolist(), o, instance.no_idle) for o in orders]


def uniform(n, m, no_idle):
    return Instance(np.random.default_rng(n).integers(1, 100, (m, n)), no_idle)


@given(instances(jobs=(2, 6), machines=(2, 4)))
@settings(max_examples=80)
def test_what_is_dropped_from_an_unlimited_beam_is_never_needed(instance):
    guide, jobs, _ = nodes_after(instance, instance.n, 720)
    optimum = best_permutation(instance.times.tolist(), instance.no_idle)
    assert min(totals(instance, guide, jobs)) == optimum


@pytest.mark.parametrize("no_idle", [False, True])
@pytest.mark.parametrize(("n", "m", "slots"), [(31, 35, 512), (97, 4, 512), (150, 6, 40)])
def test_costs_differ_as_the_objectives_do(n, m, slots, no_idle):
    instance = uniform(n, m, no_idle)
    guide, jobs, rows = nodes_after(instance, n - 1, 30, slots)
    assert len(jobs) > 5
    last = n * (n - 1) // 2 - jobs.sum(axis=1)
    if no_idle:  # the cost of the last job to be placed is not yet in the rows
        times, front = instance.times[:, last] - instance.times.min(), rows[:, 1:m]
        to_come = n * np.maximum(times[:-1].T - front, 0).sum(axis=1)
        to_come += (n - guide.positions[-1]) * times[-1]
        exact = totals(instance, guide, np.column_stack((jobs, last))) - to_come
    else:
        exact = [total_completion(instance.times[:, o], range(n - 1), False) for o in jobs]
    assert np.ptp(exact - rows[:, -1].astype(float)) == 0


def test_dominated_prefixes_are_gone():
    instance = uniform(9, 2, False)
    _, jobs, rows = nodes_after(instance, 4, 4000)
    assert len({frozenset(placed) for placed in jobs.tolist()}) == 126  # all sets of 4 jobs
    assert len(jobs) < 400  # of their 3,024 orders
    labels = np.column_stack((rows[:, :-1].cumsum(axis=1), rows[:, -1]))
    for one, other in combinations(range(len(jobs)), 2):
        if set(jobs[one]) == set(jobs[other]):
            assert not (labels[one] <= labels[other]).all()


@pytest.mark.parametrize("no_idle", [False, True])
def test_equal_jobs_do_not_multiply_the_nodes(no_idle):
    instance = Instance(np.tile([[3, 8], [9, 2], [4, 4]], 20), no_idle)
    _, jobs, _ = nodes_after(instance, 6, 1000)
    assert len({tuple(placed) for placed in jobs % 2}) == len(jobs) > 6


@pytest.mark.parametrize(("count", "keep"), [(1, 1), (9, 3), (500, 1), (500, 333), (500, 600)])
def test_selection_agrees_with_sorting(count, keep):
    keys, stack = np.random.default_rng(0).permutation(count) - 7, np.empty(128, np.int64)
    least, partly = np.sort(keys)[:keep], keys.copy()
    bring_least_first(keys, count, keep, 0, stack)
    assert (keys[:keep] == least).all()
    bring_least_first(partly, count, len(least), len(least) - 1, stack)
    assert partly[len(least) - 1] == least[-1] == partly[:keep].max()
