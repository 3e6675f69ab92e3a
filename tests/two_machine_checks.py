"""`two_machine` against enumeration, with no heuristic to find the optimum for it.

scripts/check_two_machine.py runs these on many more instances than the tests do.
"""

from collections import Counter
from functools import cache
from itertools import permutations

import numpy as np

from noidle import Instance
from noidle.context import Context
from noidle.general.reduction import Reduction
from noidle.general.two_machine.bound_table import new_table
from noidle.general.two_machine.detours import find_detours
from noidle.general.two_machine.effort import Effort
from noidle.general.two_machine.graph import graph_bound, trimmed
from noidle.general.two_machine.network import new_network
from noidle.general.two_machine.prices import choose_first_prices, improve_prices
from noidle.general.two_machine.refine import Detail, refined
from noidle.general.two_machine.search import search
from noidle.general.two_machine.search_space import graph_space, table_space
from noidle.general.two_machine.smoothing import COLD, tune_prices
from noidle.general.two_machine.sweep import sweep

KINDS = ("ties", "equal jobs", "zeros", "plain", "huge", "huge and near", "wide")
STAGES = ("a table", "a graph", *(f"a graph of {steps}-step nodes" for steps in (1, 2)))
WIDE_ENOUGH = 10**5


def draw(random, kind, n):
    times = random.integers(0, {"ties": 3, "plain": 100}.get(kind, 10), (2, n))
    if kind == "equal jobs":
        times = times[:, random.integers(0, max(n // 2, 1), n)]
    elif kind == "zeros":
        times *= random.integers(0, 2, (2, n))
    elif kind == "huge":
        times = random.integers(0, 10**12, (2, n), endpoint=True)
    elif kind == "huge and near":
        times = np.abs(random.integers(0, 3, (2, n)) * 5 * 10**11 - times)
    elif kind == "wide":
        times = (10 ** random.uniform(0, 12, (2, n))).astype(np.int64)
    return Instance(times, no_idle=bool(random.integers(2)))


@cache
def all_orders(n):
    return np.array(list(permutations(range(n))))


def enumerated(instance):
    """Per order, in lexicographic order: its ΣCj, and the idle time of machine 2 if allowed."""
    arrival, work = instance.times[:, all_orders(instance.n)].cumsum(axis=2)
    waited = np.maximum.accumulate(arrival - work + instance.times[1, all_orders(instance.n)], 1)
    return (work + (waited[:, -1:] if instance.no_idle else waited)).sum(axis=1), waited[:, -1]


def check_stages(instance, random):
    """Each stage must keep the very optimum that the rules promise. Counts the sweeps by stage."""
    totals, starts = enumerated(instance)
    first = int(totals.argmin())
    optimum, context, network = int(totals[first]), Context(), new_network(instance)
    if instance.no_idle:
        below, above = random.choice([0, 1, 3, int(instance.times.max())], 2).tolist()
        start = int(starts[first])
        network = network._replace(earliest=max(start - below, 0), latest=start + above)
    cutoff = network.cutoff(int(random.choice([optimum, optimum + 2, totals.max()])) + 1)
    least = network.scale * optimum
    table = new_table(network, int(random.choice([2, 7, 40, 1000])))
    if random.integers(4) == 0:  # any prices must do
        network.prices[:] = random.integers(-1, 2, instance.n) * network.dearest_price
    else:
        choose_first_prices(network, table, context)

    bound = improve_prices(network, table, cutoff, int(random.integers(4)), context)
    assert bound <= least
    space, stages = table_space(table), int(random.integers(len(STAGES)))
    bits = int(random.integers(3)) if stages == 1 else 0
    for steps in range(stages):
        graph = refined(network, space, Detail(steps, bits), cutoff, WIDE_ENOUGH, context)
        if random.integers(16) == 0:
            bound = tune_prices(network, graph, cutoff, COLD, context)
        else:
            bound = graph_bound(network, graph)
        assert bound <= least
        graph = trimmed(network, graph, cutoff)
        space = graph_space(graph, find_detours(network, graph, cutoff, context))
        if steps + 1 < stages:
            space = graph_space(graph)

    width = int(random.choice([1, 3, WIDE_ENOUGH, WIDE_ENOUGH]))
    swept = sweep(network, space, cutoff, width, context)
    if not np.array_equal(swept.order, all_orders(instance.n)[first]):
        assert width < WIDE_ENOUGH
        assert swept.bound <= least
    return Counter({"sweep of " + ("a rounded graph" if bits else STAGES[stages]): 1})


def check_search(instance, random):
    """From a poor order, with so little effort a turn that it needs several."""
    totals, _ = enumerated(instance)
    second_best = np.where(totals > totals.min(), totals, totals.max()).argmin()
    start = all_orders(instance.n)[random.choice([totals.argmax(), second_best])]
    effort = Effort(
        first_width=1,
        first_rounds=int(random.integers(2)),
        first_cells=int(random.choice([4, 4096])),
        growth=2,
        arcs_per_label=int(random.choice([1, 1000])),
    )
    outcome = search(Reduction(instance), start, effort, Context())
    found = totals[(all_orders(instance.n) == outcome.order).all(axis=1)]
    assert found.tolist() == [outcome.lower_bound] == [totals.min()]
    return Counter({"whole search": 1})
