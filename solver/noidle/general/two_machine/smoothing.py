"""Tunes the job prices on a graph, by optimising a smooth stand-in for its bound.

Weigh each path by exp(-cost / temperature). The logarithm of the total weight is smooth and convex
in the prices, and its gradient is how often a job is taken on average, less 1. BFGS minimises it in
a tenth of the passes that the volume algorithm needs, and on the cheap paths alone. As it cools,
the minimum nears the best prices. All of this only proposes prices: `graph_bound` is in integers.
"""

import numpy as np

from noidle.arrays import Floats
from noidle.context import Context
from noidle.general.two_machine.graph import Graph, arc_cost, graph_bound, trimmed
from noidle.general.two_machine.network import Network
from noidle.runtime.jit import kernel

HOT, WARM, COLD = 1 / 6, 1 / 25, 1 / 64  # temperatures, as shares of the mean time
_COOLING = 2.5
_MOST_ROUNDS, _STEPS_PER_ROUND = 16, 20
_CLOSE_ENOUGH = 0.05  # uses of a job
# In temperatures: paths this much dearer than the cheapest are left out, so prices must stay near.
_CORE, _FARTHEST, _LONGEST_STEP = 30, 10, 2


def tune_prices(
    network: Network, graph: Graph, cutoff: int, first_temperature: float, context: Context
) -> int:
    """Raise the bound toward `cutoff`, and return it. Unless stopped, `rest` fits the prices."""
    unit = network.scale * network.mean_time
    temperature = max(first_temperature * unit, 1)
    dearest, curvature = network.dearest_price, np.eye(len(network.a))
    best_bound = bound = graph_bound(network, graph)
    best = network.prices.copy()
    for _ in range(_MOST_ROUNDS):
        if bound >= cutoff or context.should_stop():
            break
        core = trimmed(network, graph, min(bound + 1 + int(_CORE * temperature), cutoff))
        if context.should_stop():
            break
        change, settled = _descend(network, core, temperature, curvature, context)
        network.prices[:] = np.rint(network.prices + temperature * change).clip(-dearest, dearest)
        bound = graph_bound(network, graph)
        if bound > best_bound:
            best_bound, best = bound, network.prices.copy()
        # Smoothing can cost the bound about a temperature a position.
        coldest = max(min(COLD * unit, (cutoff - best_bound) / (2 * len(best))), 1)
        if settled and temperature <= 1.25 * coldest:
            break
        if settled:
            temperature = max(temperature / _COOLING, coldest)
    if bound < best_bound and not context.should_stop():
        network.prices[:] = best
        graph_bound(network, graph)
    return best_bound


def _descend(
    network: Network, core: Graph, temperature: float, curvature: Floats, context: Context
) -> tuple[Floats, bool]:
    """A change of prices, in temperatures, and whether it is near the minimum.

    `curvature` is BFGS's inverse Hessian, which is kept up to date.
    """
    n = len(network.a)
    weights, sums = np.empty(len(core.job)), np.empty((2, len(core.lag)))
    _excess_costs(network, core, weights)
    np.exp(weights / -temperature, out=weights)

    def value_and_slope(change: Floats) -> tuple[float, Floats]:
        uses, scales = np.zeros(n), np.empty(n + 1)
        sums.fill(0)
        sums[1, core.tail[-1] + 1 :] = 1
        _weigh_paths(core, weights, np.exp(change), sums, scales, uses)
        return float(-np.log(scales).sum() - change.sum()), uses - 1

    change, length = np.zeros(n), 1.0
    with np.errstate(all="ignore"):  # a step that overflows is not taken
        value, slope = value_and_slope(change)
        for _ in range(_STEPS_PER_ROUND):
            if not np.abs(slope).max() > _CLOSE_ENOUGH or context.should_stop():
                return change, True
            move = -curvature @ slope
            move *= length * min(1, _LONGEST_STEP / np.abs(move).max())
            new_value, new_slope = value_and_slope(change + move)
            turn = new_slope - slope
            if (bend := move @ turn) > 1e-9:
                pulled = np.outer(curvature @ turn, move) / bend
                curvature += (1 + turn @ curvature @ turn / bend) / bend * np.outer(move, move)
                curvature -= pulled + pulled.T
            if -np.inf < new_value < value:
                change, value, slope, length = change + move, new_value, new_slope, 1.0
            else:
                length /= 2
            if np.abs(change).max() > _FARTHEST:
                break
    return change, False


@kernel
def _excess_costs(network: Network, graph: Graph, excess: Floats) -> None:
    """Per arc, what it adds to the cheapest way to finish. Small numbers keep exp in range."""
    layers, tail, head, _, _, rest = graph
    for position in range(len(network.a)):
        for arc in range(layers[position], layers[position + 1]):
            cost = arc_cost(network, graph, position, arc)
            excess[arc] = cost + rest[head[arc]] - rest[tail[arc]]


@kernel
def _weigh_paths(
    graph: Graph, weights: Floats, factors: Floats, sums: Floats, scales: Floats, uses: Floats
) -> None:
    """Sum the weights of the paths from each node, then to it. `scales` make a layer sum to 1."""
    layers, tail, head, job, _, _ = graph
    to, onward, n = sums[0], sums[1], len(uses)
    scales[n] = 1
    for position in range(n - 1, -1, -1):
        total, scale = 0.0, scales[position + 1]
        for arc in range(np.uint64(layers[position]), np.uint64(layers[position + 1])):
            weight = scale * weights[arc] * factors[job[arc]] * onward[head[arc]]
            onward[tail[arc]] += weight
            total += weight
        scales[position] = 1 / total
    to[0] = scales[0]
    for position in range(n):
        scale = scales[position + 1]
        for arc in range(np.uint64(layers[position]), np.uint64(layers[position + 1])):
            weight = scale * weights[arc] * factors[job[arc]] * to[tail[arc]]
            to[head[arc]] += weight
            uses[job[arc]] += weight * onward[head[arc]]
