"""Good walks from the LP: keep some cycles, and solve for the other jobs again.

A cycle can be spliced into any walk, so the jobs that remain are a smaller instance.
"""

import math

import numpy as np

from noidle.arrays import Flags, Ints
from noidle.context import Context
from noidle.equal_first.annealing import anneal
from noidle.equal_first.greedy import greedy_walk
from noidle.equal_first.levels import interior
from noidle.equal_first.levels.limits import for_at_most
from noidle.equal_first.levels.network import BAND, ENTRY, Network, joined, new_network
from noidle.equal_first.levels.pricing import Relaxed, band_costs, lowest
from noidle.equal_first.levels.proof import proved
from noidle.equal_first.levels.rebuilding import cycles_of
from noidle.equal_first.levels.ring_search import MOST_JOBS, RingSearch
from noidle.equal_first.levels.shortlist import items_within
from noidle.equal_first.steps import Types, cost_of, spliced

_FEW_JOBS = 60  # so many are solved exactly in about the time of their LP
_SHARE_KEPT = 0.4  # of the remaining jobs, in each round
_ITEMS_PER_TYPE, _RAMP_GAP = 40, 40.0  # what the later LPs may use of the network
_MOVES_PER_JOB = 20_000


def dive(network: Network, root: Relaxed, draw: np.random.Generator, context: Context) -> Ints:
    """Keep the cycles with the most flow, round after round. If stopped, it ends greedily."""
    left, relaxed, kept = network.counts.copy(), root, []
    in_ramps = sum(ramp.usual_length for ramp in network.ramps)
    costs, band = band_costs(network, root.duals), network.band
    ramps = items_within(_RAMP_GAP, network, root.duals)
    while (jobs := int(left.sum()) - in_ramps) > _FEW_JOBS:
        cycles = cycles_of(network, relaxed.items, relaxed.flow)
        for kinds, flow in sorted(cycles, key=lambda cycle: -cycle[1] * draw.uniform(0.9, 1)):
            if flow < 0.95 and left.sum() - in_ramps <= max(jobs * (1 - _SHARE_KEPT), _FEW_JOBS):
                break
            uses = np.bincount(kinds, minlength=len(left))
            if times := min(max(int(flow + 0.05), 1), int((left[kinds] // uses[kinds]).min())):
                left -= times * uses
                kept.append((network.steps[kinds], times))
        if not _FEW_JOBS < left.sum() - in_ramps < jobs:
            break
        usable = np.flatnonzero(left[band.what])
        usable = usable[lowest(costs[usable], _ITEMS_PER_TYPE * int(np.count_nonzero(left)))]
        in_stock = (ramps.part >= ENTRY) | (left.take(ramps.what, mode="clip") > 0)
        items = joined(band.at(usable), ramps.at(in_stock & (ramps.part != BAND)))
        if not (solved := interior.solve(network, items, left, 1.0, context)):
            break
        relaxed = solved
    rest = greedy_walk(network.steps[left > 0], left[left > 0])
    moves = _MOVES_PER_JOB * min(len(rest), 1000)
    rest = anneal(rest, moves, context.remaining / 2, draw, context)
    return spliced(_improved_exactly(rest, context), kept)


def with_fixed_ends(
    network: Network, root: Relaxed, draw: np.random.Generator, context: Context
) -> Relaxed:
    """The LP again, with ramps drawn from its flow that end exactly Σd apart.

    The LP can mix ramps of which none fits. Its cycles then leave jobs that make a poor path.
    """
    items, flow, duals = root
    kinds = items.what.clip(0, len(network.steps) - 1)
    landings = items.where + network.steps[kinds]

    def drawn(among: Flags) -> int:
        weights = flow[among].clip(1e-9) ** 2
        return int(draw.choice(np.flatnonzero(among), p=weights / weights.sum()))

    ends, slots, heights = [], [], []
    for ramp in network.ramps:
        is_last = (items.part == BAND) & (landings < 0) & (ramp.sign > 0)
        ends.append(end := drawn((items.part == ramp.end) | is_last))
        heights.append(landings[end] if is_last[end] else items.where[end])
        for slot in range(1, 1 if is_last[end] else items.what[end] + 1):
            among = (items.part == ramp.part) & (items.where == slot)
            slots += [drawn(among)] if among.any() else []
            heights[-1] += abs(network.steps[kinds[slots[-1]] if among.any() else ramp.usual[slot]])
    fixed, total = items.at(np.array(ends + slots)), int(network.steps @ network.counts)
    side = int(total >= 0)  # move the foot of the longer ramp
    fixed.where[side] += network.ramps[side].sign * (total - heights[1] + heights[0])
    if fixed.part[side] == BAND or not 0 <= fixed.where[side] < len(network.levels):
        return root
    costs = np.where(network.landings < 0, np.inf, band_costs(network, duals))
    most = min(4 * _ITEMS_PER_TYPE * len(network.steps), int(np.isfinite(costs).sum()))
    band = network.band.at(lowest(costs, most))
    solved = interior.solve(network, joined(band, fixed), network.counts, 0.3, context)
    return solved._replace(duals=duals) if solved else root


def solve_a_part(walk: Ints, draw: np.random.Generator, context: Context) -> Ints:
    """Cut a walk at level 0, and solve a few of its pieces again."""
    starts = walk.cumsum() - walk
    opening, *cycles, ending = np.split(walk, np.flatnonzero(starts == starts.min()))
    path, jobs, chosen = np.append(opening, ending), 0, []
    cycles = [cycles[index] for index in draw.permutation(len(cycles))]
    while cycles and jobs < _FEW_JOBS:
        chosen.append(cycles.pop())
        jobs += len(chosen[-1])
    kept = [(cycle, 1) for cycle in cycles]
    if not chosen or draw.random() < 0.3:
        return spliced(_improved_exactly(spliced(path, ((c, 1) for c in chosen)), context), kept)
    return spliced(path, [*kept, (_improved_exactly(np.concatenate(chosen), context), 1)])


def _improved_exactly(walk: Ints, context: Context) -> Ints:
    """The best order of these steps, if it is found in about the time of their LP."""
    steps, counts = np.unique(walk, return_counts=True)
    network, began = new_network(Types(steps, counts, walk)), context.elapsed
    if not (network.is_wide and len(walk) <= MOST_JOBS and network.unit == 1):
        return walk
    if relaxed := next(interior.rounds(network, context, gap=0.3), None):
        value, _ = proved(network, relaxed.duals)
        search, lower = RingSearch(network, relaxed.duals, float(value), context), math.ceil(value)
        with for_at_most(context.elapsed - began, context):
            while lower < cost_of(walk) and search.can_go_on and not context.should_stop():
                found, bound = search.step(lower, cost_of(walk), context)
                walk, lower = walk if found is None else min(walk, found, key=cost_of), int(bound)
    return walk
