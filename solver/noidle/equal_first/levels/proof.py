"""From the LP's multipliers to the integers of a certificate, and to the bound that they prove."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from noidle.equal_first import checker
from noidle.equal_first.levels.network import Network
from noidle.equal_first.levels.pricing import Count, Duals

Case = dict[str, Any]
Condition = tuple[Count, int, bool]  # the count is at most this, or, if True, more than this


def scale_of(network: Network) -> int:
    """Fine enough that rounding costs little in all, and with many divisors."""
    return 720_720 * (1 + int(network.counts.sum()) // 500)


def split_of(count: Count, at_most: int) -> Case:
    part, levels, steps = checker.PARTS[count.part], list(count.levels), list(count.steps)
    return {"part": part, "levels": levels, "steps": steps, "at_most": at_most}


def proved(
    network: Network, duals: Duals, conditions: Sequence[Condition] = ()
) -> tuple[Fraction, Case]:
    """A bound on the cost of the walks that meet the conditions, and the case that proves it."""
    scale = scale_of(network)
    weights, charges = [0.0] * len(conditions), dict(duals.charges)
    for index, (count, _, more) in reversed(list(enumerate(conditions))):  # the last is tightest
        if count in charges and (charges[count] < 0) == more:
            weights[index] = abs(charges.pop(count))
    # Where no walk ends below 0, any low potential keeps those landings from lowering a price.
    below = duals.potentials[-1]
    if network.steps @ network.counts >= 0:
        below = (
            duals.potentials[:-1].min() - np.abs(duals.prices).max() - network.fall - sum(weights)
        )
    potentials = np.append(np.full(network.fall, below), duals.potentials[:-1])
    case = {
        name: [round(value * scale) for value in np.asarray(values).tolist()]
        for name, values in (
            ("prices", duals.prices),
            ("potentials", potentials),
            ("weights", weights),
        )
    }
    counts = dict(zip(network.steps.tolist(), network.counts.tolist(), strict=True))
    splits = [(split_of(count, at_most), more) for count, at_most, more in conditions]
    return Fraction(checker.case_bound(counts, scale, case, splits), scale), case
