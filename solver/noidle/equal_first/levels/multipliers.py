"""Between the cases of a certificate and the `Multipliers` that users see."""

from operator import add

from noidle.equal_first import checker
from noidle.equal_first.levels.network import Network, new_network, too_large
from noidle.equal_first.levels.proof import Case, scale_of
from noidle.equal_first.steps import types_of
from noidle.errors import InputError
from noidle.instance import Instance
from noidle.result import Multipliers
from noidle.structure import not_equal_first

_MOST_PASSES = 100  # a negative cycle would lower potentials for ever; any potentials are valid


def multipliers_for(
    instance: Instance, network: Network, root: Case | None, tree: list[Case]
) -> Multipliers:
    prices = root["prices"] if root else [0] * len(network.steps)
    by_time = zip(_times(instance, network), prices, strict=True)
    in_time_units = {time: network.unit * price for time, price in by_time}
    return Multipliers(prices=in_time_units, scale=scale_of(network), tree=tuple(tree))


def bound_from(instance: Instance, multipliers: Multipliers) -> int:
    if reason := not_equal_first(instance) or too_large(types_of(instance)):
        raise InputError(f"the level network does not fit: {reason}")
    network = new_network(types_of(instance))
    times = _times(instance, network)
    if multipliers.scale < 1 or not multipliers.prices.keys() >= set(times):
        raise InputError("multipliers need a scale from 1 up, and a price for every b other than a")
    a, b, scale = instance.a, instance.b.tolist(), int(multipliers.scale)
    if multipliers.tree:
        try:
            return checker.proved_bound(a, b, scale, list(multipliers.tree))
        except checker.Refused:
            pass  # the tree is of another instance, whose prices still give a bound
    prices = [int(multipliers.prices[time]) for time in times]
    scale *= network.unit
    return checker.proved_bound(a, b, scale, [_case_for(network, scale, prices)] if times else [])


def _case_for(network: Network, scale: int, prices: list[int]) -> Case:
    """The best potentials for given prices are the shortest paths from the start of the walk."""
    steps, fall, rise = network.steps.tolist(), network.fall, network.rise
    counts, start = network.counts.tolist(), max(-fall - int(network.steps @ network.counts), 0)
    falls = zip(steps, prices, counts, strict=True)
    moves = [(-step, scale * step - price, count) for step, price, count in falls if step < 0]
    entries = dict.fromkeys(range(start, rise), 0)
    entries |= checker.ramp_values(moves, scale, range(rise, fall + rise), start)
    far = max(entries.values()) + (max(map(abs, prices)) + scale * (fall + rise)) * (fall + rise)
    potentials = [entries.get(level, far) for level in range(-fall, fall + rise)]
    for _ in range(_MOST_PASSES):
        before = potentials.copy()
        for step, price in zip(steps, prices, strict=True):
            size = fall if step > 0 else rise - step
            costs = range(scale * step - price, scale * (step + size) - price, scale)
            landings = slice(fall + step, fall + step + size)
            through = map(add, potentials[fall : fall + size], costs)
            potentials[landings] = map(min, potentials[landings], through)
        if potentials == before:
            break
    return {"prices": prices, "potentials": potentials, "weights": []}


def _times(instance: Instance, network: Network) -> list[int]:
    return [instance.a + network.unit * step for step in network.steps.tolist()]
