"""Finding the best prices: the flow LP, grown arc by arc from a closed-form start.

Nothing here needs to be exact. Whatever prices come out, `bound` derives a valid bound from them.
"""

import numpy as np

from noidle.arrays import Ints
from noidle.context import Context
from noidle.equal_first.levels.arcs import Arcs, joined
from noidle.equal_first.levels.bound import band_weights
from noidle.equal_first.levels.growing_lp import GrowingLp
from noidle.equal_first.levels.network import Network
from noidle.equal_first.levels.ramp import Choices, arcs_for
from noidle.equal_first.levels.ramp_paths import ramp_paths

_TOLERANCE = 1e-6
_NEAR_BEST = 3  # ramp paths this many units above the best join the LP too, which saves rounds
_ARCS_PER_ROW = 3


def best_prices(network: Network, context: Context) -> Ints:
    prices, potentials = _closed_form_start(network)
    lp = GrowingLp(network, prices, potentials)
    lp.add(_first_arcs(network))
    while duals := lp.solve(context):
        prices, potentials = duals
        if not (lp.add(_attractive_arcs(network, prices, potentials)) or lp.widen_box()):
            break
    return prices


def _closed_form_start(network: Network) -> tuple[Ints, Ints]:
    """Prices that make the guessed ramp the best, and the matching potentials of the levels."""
    ramp = max(network.ramps, key=lambda ramp: int(ramp.guess[0]))
    slope = ramp.sign * int(ramp.guess[0])
    prices = slope * network.steps
    prices[ramp.kinds[:-1]] = (ramp.thickness * ramp.guess).cumsum()[:-1]
    return network.scale * prices, -network.scale * slope * network.band.levels


def _first_arcs(network: Network) -> Arcs:
    """The band's arcs nearest the ground, and the ramps' arcs around the guess."""
    band = network.band
    distance_to_ground = np.abs(np.minimum(band.arcs.tail, band.arcs.head) - band.ground)
    parts = [band.arcs.where(_lowest(network, distance_to_ground))]
    for ramp in network.ramps:
        heights = ramp.guess[:, None] + np.arange(-2, 3)
        layer, offset = np.nonzero((heights >= 0) & (heights <= ramp.tallest[:, None]))
        passes = np.column_stack([layer, heights[layer, offset]])
        parts.append(arcs_for(ramp, Choices(starts=passes[layer == 0], passes=passes)))
    return joined(parts)


def _attractive_arcs(network: Network, prices: Ints, potentials: Ints) -> Arcs:
    band, scale = network.band, network.scale
    reduced = (
        band_weights(network, prices) + potentials[band.arcs.tail] - potentials[band.arcs.head]
    )
    negative = np.flatnonzero(reduced < -2 - _TOLERANCE * scale)  # 2 covers the rounding
    parts = [band.arcs.where(negative[_lowest(network, reduced[negative])])]
    for ramp in network.ramps:
        paths = ramp_paths(ramp, prices, scale)
        approach = ramp.sign * potentials[band.ground + ramp.feet]
        limit = int((approach + paths.best_weight).min()) + _NEAR_BEST * scale
        parts.append(arcs_for(ramp, paths.choices_within(approach, limit)))
    return joined(parts)


def _lowest(network: Network, scores: Ints) -> Ints:
    most = _ARCS_PER_ROW * (len(network.band.levels) + len(network.steps))
    return np.argsort(scores, kind="stable")[:most]
