"""The Lagrangian bound, in integers.

Charge each job its cost less its type's price, and pay the prices of all jobs back. If no cycle
then has a negative weight, every schedule costs at least the prices plus the shortest path.
"""

from dataclasses import dataclass

import numpy as np

from noidle.arrays import Ints
from noidle.equal_first.levels.band import UNREACHED
from noidle.equal_first.levels.network import Network
from noidle.equal_first.levels.ramp_paths import RampPaths, ramp_paths


@dataclass(frozen=True)
class Relaxation:
    """Prices under which no cycle is negative, with their shortest paths. All is scaled."""

    prices: Ints
    weights: Ints  # of the band's arcs
    descent: RampPaths
    climb: RampPaths
    from_start: Ints  # per node of the band
    shortest: int
    value: int
    scale: int

    @property
    def bound(self) -> int:
        return -(-self.value // self.scale)


def band_weights(network: Network, prices: Ints) -> Ints:
    return network.scale * network.band.arcs.cost - prices[network.band.arcs.uses]


def relax(network: Network, prices: Ints) -> Relaxation:
    """Any prices give a valid bound: they are lowered until no cycle is negative."""
    band, scale = network.band, network.scale
    discount = 1
    everywhere = np.zeros_like(band.levels)
    prices = prices.clip(-network.max_price, network.max_price)
    while band.distances(weights := band_weights(network, prices), everywhere) is None:
        prices = np.maximum(prices - discount, -network.max_price)
        discount *= 4

    descent, climb = (ramp_paths(ramp, prices, scale) for ramp in network.ramps)
    from_start = band.distances(weights, weights_on_band(network, descent))
    assert from_start is not None
    shortest = int((from_start[band.ground + climb.ramp.feet] + climb.best_weight).min())
    paid_back = sum(map(int.__mul__, prices.tolist(), network.counts.tolist()))
    value = paid_back + shortest
    return Relaxation(prices, weights, descent, climb, from_start, shortest, value, scale)


def weights_on_band(network: Network, paths: RampPaths) -> Ints:
    """Per node of the band, the least weight of the ramp with its foot there."""
    weights = np.full(len(network.band.levels), UNREACHED)
    weights[network.band.ground + paths.ramp.feet] = paths.best_weight
    return weights
