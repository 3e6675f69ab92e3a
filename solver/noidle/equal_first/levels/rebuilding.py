"""From a flow to a walk that costs no more."""

from collections import defaultdict

import numpy as np

from noidle.arrays import Floats, Ints
from noidle.equal_first.levels.network import BAND, ENTRY, Items, Network, Ramp
from noidle.equal_first.steps import spliced

Cycle = tuple[Ints, float]  # its types, and the flow around it


def walk_of(network: Network, items: Items, flow: Ints) -> Ints:
    """The steps of a whole flow: its path, with the cycles spliced in."""
    (foot,) = items.where[(items.part == ENTRY) & (flow > 0)]
    middle, cycles = _path_and_cycles(network, items, flow.astype(np.float64), int(foot))
    descent, climb = (_ramp_jobs(ramp, items.at(flow > 0)) for ramp in network.ramps)
    path = network.steps[np.concatenate([descent, middle, climb[::-1]])]
    return spliced(path, ((network.steps[kinds], round(times)) for kinds, times in cycles))


def cycles_of(network: Network, items: Items, flow: Floats) -> list[Cycle]:
    """The cycles of a flow that need not be whole, those with the most flow first."""
    cycles = _path_and_cycles(network, items, flow, None)[1]
    return sorted(cycles, key=lambda cycle: -cycle[1])


def _ramp_jobs(ramp: Ramp, used: Items) -> Ints:
    """Its types from the outermost slot inward."""
    length = used.what[used.part == ramp.end].sum()
    kinds, own = ramp.usual.copy(), used.part == ramp.part
    kinds[used.where[own]] = used.what[own]
    return kinds[1 : length + 1]


def _path_and_cycles(
    network: Network, items: Items, flow: Floats, start: int | None
) -> tuple[Ints, list[Cycle]]:
    """The types along the band's path from `start`, and along each cycle."""
    used = (items.part == BAND) & (flow > 0.01)
    kinds, left = items.what[used], flow[used].tolist()
    landings = (items.where[used] + network.steps[kinds]).tolist()
    leaving = defaultdict(list)
    for arc, level in enumerate(items.where[used].tolist()):
        leaving[level].append(arc)
    cycles = []

    def follow(level: int) -> list[int]:
        """Go on by the widest arcs until stuck, taking off each cycle that closes on the way."""
        trail: list[int] = []
        visited = [level]
        while left_over := [arc for arc in leaving.get(visited[-1], ()) if left[arc] > 0.01]:
            trail.append(max(left_over, key=left.__getitem__))
            level = landings[trail[-1]]
            if level in visited:
                since = visited.index(level)
                times = min(left[arc] for arc in trail[since:])
                for arc in trail[since:]:
                    left[arc] -= times
                cycles.append((kinds[trail[since:]], times))
                del trail[since:], visited[since:]
            visited.append(level)
        return trail

    path = [] if start is None else follow(start)
    for arc in path:
        left[arc] -= 1
    for level in sorted(leaving):
        while stuck := follow(level):
            left[stuck[-1]] = 0  # it belongs to a path
    return kinds[path], cycles
