"""Tunes the job prices so that the table's bound is high, by the volume algorithm.

That is a subgradient method which averages its directions. Floating point only proposes prices.
Each bound comes from their rounded values, in integers.
"""

import math
from functools import cache

import numpy as np

from noidle.arrays import Floats
from noidle.context import Context
from noidle.general.two_machine.bound_table import BoundTable, table_bound
from noidle.general.two_machine.network import Network

_FIRST_STEP, _LONGEST_STEP, _LAST_STEP = 0.3, 2.0, 0.003
_GROWTH, _DECAY, _PATIENCE = 1.1, 0.66, 3
_MEMORY = 0.8  # the share of the direction that is kept from one round to the next


def choose_first_prices(network: Network, table: BoundTable, context: Context) -> None:
    """About what a job adds to a good order: it delays the longer ones, the shorter delay it.

    How much each machine's times count depends on the instance, so a blend is sought by halving.
    """

    @cache
    def bound_at(share: float) -> float:
        if not 0 <= share <= 1 or context.should_stop():
            return -math.inf
        set_prices(share)
        return table_bound(network, table)[0]

    def set_prices(share: float) -> None:
        work = share * network.a + (1 - share) * network.b
        network.prices[:] = network.scale * np.minimum.outer(work, work).sum(axis=1)

    share = 0.5
    for halvings in range(1, len(network.a).bit_length()):
        share = max(share, share - 0.5**halvings, share + 0.5**halvings, key=bound_at)
    set_prices(share)


def improve_prices(
    network: Network, table: BoundTable, cutoff: int, rounds: int, context: Context
) -> int:
    """Raise the bound toward `cutoff`, and return it. Unless stopped, the table fits the prices.

    A job that the cheapest paths avoid is paid more, and a favourite less.
    """
    dearest = network.dearest_price

    def bound_and_slope(prices: Floats) -> tuple[int, Floats]:
        network.prices[:] = prices
        bound, uses = table_bound(network, table)
        return bound, (1 - uses).astype(np.float64)

    prices = best = network.prices.astype(np.float64)
    best_bound, direction = bound_and_slope(best)
    length, failures = _FIRST_STEP, 0
    for _ in range(rounds):
        if best_bound >= cutoff or length < _LAST_STEP or context.should_stop():
            break
        gap = cutoff + network.scale - best_bound
        move = length * gap / max(float(direction @ direction), 1e-9) * direction
        prices = np.minimum(np.maximum(best + move, -dearest), dearest)
        bound, slope = bound_and_slope(prices)
        direction = _MEMORY * direction + (1 - _MEMORY) * slope
        if bound > best_bound:
            best, best_bound, failures = prices, bound, 0
            if slope @ direction > 0:
                length = min(_GROWTH * length, _LONGEST_STEP)
        elif (failures := failures + 1) % _PATIENCE == 0:
            length *= _DECAY
    if prices is not best and not context.should_stop():
        bound_and_slope(best)
    return best_bound
