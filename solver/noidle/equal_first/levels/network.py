"""The network of an instance: a descent, the band, and a climb.

A schedule is one unit of flow from the descent's far end to the climb's, plus cycles in the band,
that together use each type as often as it has jobs.
"""

import math
from dataclasses import dataclass

import numpy as np

from noidle.arrays import Ints
from noidle.equal_first.levels.band import Band, count_arcs, largest_moves, new_band
from noidle.equal_first.levels.ramp import Ramp, far_end, new_ramp
from noidle.equal_first.steps import Types

# Past these, one pass over the network takes too long to obey a time limit.
_MAX_BAND_ARCS = 3_000_000
_MAX_LEVELS = 20_000
_MAX_RAMP_CELLS = 150_000_000
_LEAST_SCALE = 60


@dataclass(frozen=True)
class Network:
    """Jobs with step 0 are left out, as they cost nothing at level 0. Steps count in `unit`s."""

    kinds: Ints  # the index in Types of each of the network's types
    steps: Ints
    counts: Ints
    unit: int
    band: Band
    descent: Ramp
    climb: Ramp
    scale: int  # prices are integers, in 1/scale of a unit
    max_price: int  # keeps every sum inside 64 bits

    @property
    def ramps(self) -> tuple[Ramp, Ramp]:
        return self.descent, self.climb


def too_large(types: Types) -> str | None:
    """Why no network can be built, if none can."""
    _, steps, counts, _ = _moving_types(types)
    span = sum(largest_moves(steps))
    if span > _MAX_LEVELS or count_arcs(steps) > _MAX_BAND_ARCS:
        return f"the times span {span:,} levels in {len(steps):,} values, too many for the network"
    if _count_cells(steps, counts) > _MAX_RAMP_CELLS or _finest_scale(steps, counts) < _LEAST_SCALE:
        return f"{len(types.jobs):,} jobs over {span:,} levels are too many for the network"
    return None


def bytes_needed(types: Types) -> int:
    _, steps, counts, _ = _moving_types(types)
    return 120 * count_arcs(steps) + 16 * _count_cells(steps, counts) + 100 * len(types.jobs)


def new_network(types: Types) -> Network:
    kinds, steps, counts, unit = _moving_types(types)
    rise, fall = largest_moves(steps)
    band = new_band(steps)
    descent = new_ramp(-1, steps, counts, np.arange(fall), band.ground, len(band.levels))
    climb = new_ramp(1, steps, counts, np.arange(-fall, rise), band.ground, far_end(descent) + 1)
    scale = _divisible_scale(min(_finest_scale(steps, counts), 2**30))
    max_price = scale * _max_price(steps, counts)
    return Network(kinds, steps, counts, unit, band, descent, climb, scale, max_price)


def _moving_types(types: Types) -> tuple[Ints, Ints, Ints, int]:
    kinds = np.flatnonzero(types.steps)
    unit = max(int(np.gcd.reduce(types.steps)), 1)
    return kinds, types.steps[kinds] // unit, types.counts[kinds], unit


def _count_cells(steps: Ints, counts: Ints) -> int:
    return int(counts[steps < 0].cumsum().sum() + counts[steps > 0][::-1].cumsum().sum())


def _max_price(steps: Ints, counts: Ints) -> int:
    """More than one job can add to the cost of a walk, in units."""
    return (int(counts.sum()) + 4) * sum(largest_moves(steps))


def _finest_scale(steps: Ints, counts: Ints) -> int:
    longest_path = int(counts.sum()) + 4 * sum(largest_moves(steps))
    return 2**62 // (8 * _max_price(steps, counts) * longest_path)


def _divisible_scale(limit: int) -> int:
    """A scale with many divisors, so that prices with small denominators are exact."""
    scale, factor = 1, 2
    while math.lcm(scale, factor) <= limit:
        scale, factor = math.lcm(scale, factor), factor + 1
    return scale * (limit // scale)
