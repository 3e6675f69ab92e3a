"""Prices that make the network's bound strong, by the volume algorithm.

Floating point only proposes prices. Each bound comes from their rounded values, in integers.
"""

import numpy as np

from noidle.arrays import Floats, Ints
from noidle.context import Context
from noidle.general.two_machine.network import SCALE, Network, count_uses, fill
from noidle.instance import Instance

_FIRST_STEP, _LONGEST_STEP, _LAST_STEP = 0.3, 2.0, 0.003
_GROWTH, _DECAY, _PATIENCE = 1.1, 0.66, 10
_MEMORY = 0.9  # the share of the direction that is kept from one round to the next


def first_prices(instance: Instance) -> Ints:
    """About what a job adds to a good order: it delays the longer ones, the shorter delay it."""
    work = instance.times[1] if instance.no_idle else instance.times.sum(axis=0) // 2
    delays: Ints = np.minimum.outer(work, work).sum(axis=1)
    return SCALE * delays


def improve_prices(
    network: Network, start: Ints, objective: int, rounds: int, context: Context
) -> tuple[Ints, int]:
    """The best prices found, and their bound times SCALE. It aims at `objective`, the best known.

    A job that the cheapest paths avoid is rewarded more, and a favourite less.
    """
    uses = np.empty_like(start)
    dearest = 4.0 * SCALE * len(start) * max(network.a.max(), network.b.max())  # no overflow

    def bound_and_slope(prices: Floats) -> tuple[int, Floats]:
        network.prices[:] = prices
        bound = fill(network)
        count_uses(network, uses)
        return bound, (1 - uses).astype(np.float64)

    best = start.astype(np.float64)
    best_bound, direction = bound_and_slope(best)
    length, failures = _FIRST_STEP, 0
    for _ in range(rounds):
        gap = SCALE * objective - best_bound
        if gap < SCALE or length < _LAST_STEP or context.should_stop():
            break
        move = length * gap / max(float(direction @ direction), 1e-9) * direction
        prices = (best + move).clip(-dearest, dearest)
        bound, slope = bound_and_slope(prices)
        direction = _MEMORY * direction + (1 - _MEMORY) * slope
        if bound > best_bound:
            best, best_bound, failures = prices, bound, 0
            if slope @ direction > 0:
                length = min(_GROWTH * length, _LONGEST_STEP)
        elif (failures := failures + 1) % _PATIENCE == 0:
            length *= _DECAY
    return best.astype(np.int64), best_bound
