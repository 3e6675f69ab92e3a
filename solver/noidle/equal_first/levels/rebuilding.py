"""From a flow to a walk that costs no more."""

from collections import defaultdict

import numpy as np

from noidle.arrays import Ints
from noidle.equal_first.levels.arcs import NO_TYPE, Arcs
from noidle.equal_first.levels.network import Network
from noidle.equal_first.levels.ramp import Ramp, far_end
from noidle.equal_first.steps import Types


def walk_of(arcs: Arcs, flow: Ints, network: Network, types: Types) -> Ints:
    """Follow the path, and splice in every cycle, from its lowest level, at the path's lowest."""
    arcs, flow = arcs.where(flow > 0), flow[flow > 0]
    levels = len(network.band.levels)
    in_band = (arcs.tail < levels) & (arcs.head < levels)
    (foot,) = arcs.head[(arcs.tail >= levels) & (arcs.head < levels)]
    middle, cycles = _path_and_cycles(arcs.where(in_band), flow[in_band], int(foot))

    descent, climb = (_ramp_jobs(ramp, arcs) for ramp in network.ramps)
    path = np.concatenate([descent[::-1], middle, climb])
    cut = _lowest_start(network.steps[path])
    spliced = [
        np.tile(np.roll(cycle, -_lowest_start(network.steps[cycle])), times)
        for cycle, times in cycles
    ]
    flat = np.repeat(np.flatnonzero(types.steps == 0), types.counts[types.steps == 0])
    before, after = path[:cut], np.concatenate([*spliced, path[cut:]])
    return np.concatenate([network.kinds[before], flat, network.kinds[after]])


def _lowest_start(steps: Ints) -> int:
    return int((steps.cumsum() - steps).argmin()) if len(steps) else 0


def _ramp_jobs(ramp: Ramp, arcs: Arcs) -> Ints:
    """Its types from the foot outward. The flow passes each layer on one arc."""
    own = (arcs.tail >= ramp.first_node) & (arcs.tail <= far_end(ramp)) & (arcs.uses != NO_TYPE)
    heights = ramp.guess.copy()
    heights[ramp.sign * (arcs.uses[own] - ramp.kinds[0])] += arcs.amount[own]
    return np.repeat(ramp.kinds[:-1], -np.diff(heights))


def _path_and_cycles(arcs: Arcs, flow: Ints, start: int) -> tuple[Ints, list[tuple[Ints, int]]]:
    """The types along the path from `start`, and along each cycle, with how often it is run."""
    leaving = defaultdict(list)
    for arc, tail in enumerate(arcs.tail.tolist()):
        leaving[tail].append(arc)
    cycles = []

    def follow(node: int) -> list[int]:
        """Go on until stuck, taking off each cycle that closes on the way."""
        trail: list[int] = []
        visited = [node]
        while unused := [arc for arc in leaving[visited[-1]] if flow[arc]]:
            trail.append(unused[0])
            node = int(arcs.head[unused[0]])
            if node in visited:
                since = visited.index(node)
                cycle = trail[since:]
                times = int(flow[cycle].min())
                flow[cycle] -= times
                cycles.append((arcs.uses[cycle], times))
                del trail[since:], visited[since:]
            visited.append(node)
        return trail

    path = follow(start)
    flow[path] -= 1
    for node in list(leaving):
        follow(node)
    return arcs.uses[path], cycles
