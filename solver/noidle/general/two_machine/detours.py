"""Raises the bound of a partial order by the cost of using one job exactly once.

The cheapest way on from a node takes no heed of the jobs so far. So for each node and job, work out
how much dearer it is to finish without the job, and with it exactly once. An order does the first
if it has placed the job, and the second if not. The largest such detour over all jobs can be added
to a label's bound. That removes the many labels that have left a job behind.

A detour is a byte, so that one instruction handles dozens of jobs. It is rounded down and capped.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noidle.arrays import Ints
from noidle.context import Context
from noidle.general.two_machine.graph import Graph, arc_cost
from noidle.general.two_machine.network import Network
from noidle.runtime.jit import hot_kernel

Bytes = NDArray[np.uint8]
_MOST = 255


class Detours(NamedTuple):
    unit: int
    extra: Bytes  # a row per node: first each job left out, then each job taken once


NO_DETOURS = Detours(0, np.empty((0, 0), dtype=np.uint8))


def bytes_per_node(jobs: int) -> int:
    return 32 * -(-jobs // 16)  # whole vectors


def find_detours(network: Network, graph: Graph, cutoff: int, context: Context) -> Detours | None:
    """For a trimmed graph, in a unit that suits `cutoff`. None if it is stopped."""
    n, gap = len(network.a), cutoff - network.first_cost - int(graph.rest[0])
    extra = np.empty((len(graph.lag), bytes_per_node(n)), dtype=np.uint8)
    detours, ends = Detours(gap // _MOST + 1, extra), extra[graph.tail[-1] + 1 :]
    ends[:] = 0
    ends[:, extra.shape[1] // 2 :][:, :n] = _MOST
    for position in reversed(range(n)):
        _fill(network, graph, position, detours)
        if context.should_stop():
            return None
    return detours


@hot_kernel
def fill_mask(placed: Ints, mask: Bytes) -> None:
    """Set the bytes that apply to a label with this set of jobs, and clear the others."""
    half, eights = len(mask) // 16, mask.view(np.int64)
    for eight in range(half):
        bits = placed[eight >> 3] >> (8 * (eight & 7)) & 0xFF
        ones = ((bits & 0x7F) * 0x0002040810204081 | bits >> 7 << 56) & 0x0101010101010101
        eights[eight], eights[half + eight] = ones * _MOST, ~(ones * _MOST)


@hot_kernel
def longest_detour(detours: Detours, node: int, mask: Bytes, job: int) -> int:
    """From `node`, for the label with this mask once it has also placed `job`."""
    extra, once = detours.extra[node], len(mask) // 2 + job
    mask[once] = 0
    longest = extra[job]
    for column in range(len(mask)):
        longest = max(longest, np.uint8(extra[column] & mask[column]))
    mask[once] = _MOST
    return int(detours.unit * np.int64(longest))


@hot_kernel
def _fill(network: Network, graph: Graph, position: int, detours: Detours) -> None:
    layers, tail, head, jobs, _, rest = graph
    half = detours.extra.shape[1] // 2
    for arc in range(layers[position], layers[position + 1]):
        node, job = tail[arc], jobs[arc]
        own, onward = detours.extra[node], detours.extra[head[arc]]
        if arc == 0 or tail[arc - 1] != node:
            for column in range(len(own)):
                own[column] = _MOST
        excess = arc_cost(network, graph, position, arc) + rest[head[arc]] - rest[node]
        added = np.uint8(min(excess // detours.unit, _MOST))
        room = np.uint8(_MOST - added)
        # Whoever takes the job here has not left it out, and must leave it out from now on.
        left_out, once = own[job], min(own[half + job], np.uint8(min(onward[job], room) + added))
        for column in range(len(own)):
            own[column] = min(own[column], np.uint8(min(onward[column], room) + added))
        own[job], own[half + job] = left_out, once
