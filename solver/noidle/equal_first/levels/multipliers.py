"""Between the network's scaled prices and the multipliers that users see."""

import numpy as np

from noidle.arrays import Ints
from noidle.equal_first.levels.bound import relax
from noidle.equal_first.levels.network import Network, new_network, too_large
from noidle.equal_first.steps import base_cost, types_of
from noidle.errors import InputError
from noidle.instance import Instance
from noidle.result import Multipliers
from noidle.structure import not_equal_first


def bound_from(instance: Instance, multipliers: Multipliers) -> int:
    if reason := not_equal_first(instance) or too_large(types_of(instance)):
        raise InputError(f"the level network does not fit: {reason}")
    network = new_network(types_of(instance))
    times = _times(instance, network)
    if multipliers.scale < 1 or not multipliers.prices.keys() >= set(times):
        raise InputError("multipliers need a scale from 1 up, and a price for every b other than a")
    divisor, cap = multipliers.scale * network.unit, network.max_price
    prices = [int(multipliers.prices[time]) * network.scale // divisor for time in times]
    capped = np.array([max(-cap, min(price, cap)) for price in prices], dtype=np.int64)
    return base_cost(instance) + network.unit * relax(network, capped).bound


def multipliers_for(instance: Instance, network: Network, prices: Ints) -> Multipliers:
    in_time_units = (network.unit * price for price in prices.tolist())
    by_time = dict(zip(_times(instance, network), in_time_units, strict=True))
    return Multipliers(prices=by_time, scale=network.scale)


def _times(instance: Instance, network: Network) -> list[int]:
    return [instance.a + network.unit * step for step in network.steps.tolist()]
