"""The arcs of the network that can still lie on a path better than the best order.

Several nodes may share a state. Nodes are numbered by position, from the one source. Arcs are
sorted by tail, and then by job. With long times a node's lag may be rounded; `arc_cost` allows for
that.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noidle.arrays import Ints
from noidle.general.two_machine.network import NEVER, Network, most_lost, step
from noidle.runtime.jit import hot_kernel, kernel

Indices = NDArray[np.uint32]  # unsigned, so that Numba does not test them for wrapping around


class Graph(NamedTuple):
    layers: Ints  # per position its first arc, and then the number of arcs
    tail: Indices
    head: Indices
    job: Indices
    lag: Ints  # per node
    rest: Ints  # per node, the cheapest way to finish

    @property
    def size(self) -> int:
        """In bytes."""
        return sum(array.nbytes for array in self)


def graph_bound(network: Network, graph: Graph) -> int:
    """Work out `rest` for the present prices."""
    graph.rest.fill(NEVER)
    graph.rest[graph.head[graph.layers[-2] :]] = 0
    _backward(network, graph)
    return network.first_cost + int(graph.rest[0])


def trimmed(network: Network, graph: Graph, cutoff: int) -> Graph:
    """Without the arcs on which every path reaches `cutoff`, which must be above the bound."""
    spent, layers = np.full(len(graph.lag), NEVER), np.zeros_like(graph.layers)
    spent[0] = network.first_cost
    arcs = np.empty_like(graph.tail)
    _list_cheap_arcs(network, graph, spent, cutoff, arcs, layers)
    kept, arcs = spent < NEVER, arcs[: layers[-1]]
    number = kept.cumsum(dtype=np.uint32) - np.uint32(1)
    tail, head, job = (np.empty_like(arcs) for _ in range(3))
    smaller = Graph(layers, tail, head, job, graph.lag[kept], graph.rest[kept])
    _copy_arcs(graph, arcs, number, smaller)
    return smaller


@hot_kernel
def arc_cost(network: Network, graph: Graph, position: int, arc: int) -> int:
    """The cost of its step, less all that a shorter lag at its head could lose."""
    lag, cost = step(network, position, graph.lag[graph.tail[arc]], graph.job[arc])
    return cost - most_lost(network, position + 1, graph.lag[graph.head[arc]], lag)


@kernel
def _backward(network: Network, graph: Graph) -> None:
    layers, tail, head, _, _, rest = graph
    for position in range(len(network.a) - 1, -1, -1):
        for arc in range(np.uint64(layers[position]), np.uint64(layers[position + 1])):
            cost = arc_cost(network, graph, position, arc)
            rest[tail[arc]] = min(rest[tail[arc]], cost + rest[head[arc]])


@kernel
def _list_cheap_arcs(
    network: Network, graph: Graph, spent: Ints, cutoff: int, arcs: Indices, new_layers: Ints
) -> None:
    """`spent` becomes the cheapest way to each node that these arcs reach."""
    layers, tail, head, _, _, rest = graph
    size = 0
    for position in range(len(network.a)):
        for arc in range(np.uint64(layers[position]), np.uint64(layers[position + 1])):
            cost = spent[tail[arc]] + arc_cost(network, graph, position, arc)
            if spent[tail[arc]] < NEVER and cost + rest[head[arc]] < cutoff:
                spent[head[arc]] = min(spent[head[arc]], cost)
                arcs[size] = arc
                size += 1
        new_layers[position + 1] = size


@kernel
def _copy_arcs(graph: Graph, arcs: Indices, number: Indices, smaller: Graph) -> None:
    for new in range(len(arcs)):
        smaller.tail[new] = number[graph.tail[arcs[new]]]
        smaller.head[new] = number[graph.head[arcs[new]]]
        smaller.job[new] = graph.job[arcs[new]]
