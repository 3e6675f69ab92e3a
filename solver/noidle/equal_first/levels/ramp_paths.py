"""Shortest paths over a ramp under given prices, in integers."""

from dataclasses import dataclass

import numpy as np

from noidle.arrays import Ints
from noidle.equal_first.levels.band import UNREACHED
from noidle.equal_first.levels.ramp import Choices, Ramp
from noidle.runtime.jit import kernel


@dataclass(frozen=True)
class RampPaths:
    ramp: Ramp
    scale: int
    layer_prices: Ints
    to_go: Ints  # per layer and height, the least weight of this layer and all beyond
    best_height: Ints  # per foot
    best_weight: Ints  # per foot

    def choices_within(self, approach: Ints, limit: int) -> Choices:
        """All that lie on a path of weight at most `limit`, if each foot costs `approach` more."""
        ramp, scale = self.ramp, self.scale
        starts = _starts_within(ramp, scale, self.to_go, self.best_height, limit - approach)
        foot, height = starts.T
        so_far = np.full(ramp.tallest[0] + 1, UNREACHED)
        np.minimum.at(so_far, height, approach[foot - ramp.feet[0]] + scale * foot * height)
        passes = _passes_within(ramp, scale, self.layer_prices, self.to_go, so_far, limit)
        return Choices(starts, passes)


def ramp_paths(ramp: Ramp, prices: Ints, scale: int) -> RampPaths:
    layer_prices = np.append(np.diff(prices[ramp.kinds[:-1]], prepend=0), 0)
    to_go = np.empty(int(ramp.tallest.sum()) + len(ramp.tallest), dtype=np.int64)
    _fill_to_go(ramp, scale, layer_prices, to_go)
    best_height = _best_heights(ramp, scale, to_go)
    best_weight = scale * ramp.feet * best_height + to_go[best_height]
    return RampPaths(ramp, scale, layer_prices, to_go, best_height, best_weight)


@kernel
def _weight(thickness: int, sign: int, price: int, height: int) -> int:
    return thickness * (height * (height + sign) >> 1) - price * height


@kernel
def _fill_to_go(ramp: Ramp, scale: int, layer_prices: Ints, to_go: Ints) -> None:
    beyond = len(to_go) - 1
    to_go[beyond] = 0
    for layer in range(len(ramp.kinds) - 2, -1, -1):
        thickness, price = scale * ramp.thickness[layer], layer_prices[layer]
        here, tallest_beyond = beyond - ramp.tallest[layer] - 1, ramp.tallest[layer + 1]
        rest = UNREACHED
        for height in range(ramp.tallest[layer] + 1):
            rest = min(rest, to_go[beyond + min(height, tallest_beyond)])
            to_go[here + height] = rest + _weight(thickness, ramp.sign, price, height)
        beyond = here


@kernel
def _tallest_from(ramp: Ramp, foot: int) -> int:
    return int(ramp.tallest[0]) if foot >= 0 else 0  # no job can follow a level below 0


@kernel
def _best_heights(ramp: Ramp, scale: int, to_go: Ints) -> Ints:
    """`to_go` is convex in the height, so the best height only falls as the foot rises."""
    best = np.empty(len(ramp.feet), dtype=np.int64)
    height = ramp.tallest[0]
    for index, foot in enumerate(ramp.feet):
        while foot >= 0 and height > 0 and to_go[height - 1] <= to_go[height] + scale * foot:
            height -= 1
        best[index] = min(height, _tallest_from(ramp, foot))
    return best


@kernel
def _starts_within(ramp: Ramp, scale: int, to_go: Ints, best: Ints, limits: Ints) -> Ints:
    found = []
    for index, foot in enumerate(ramp.feet):
        for direction in (-1, 1):
            height = best[index] + (direction > 0)
            while 0 <= height <= _tallest_from(ramp, foot):
                if scale * foot * height + to_go[height] > limits[index]:
                    break
                found.append(foot)
                found.append(height)
                height += direction
    return np.array(found).reshape(-1, 2)


@kernel
def _passes_within(
    ramp: Ramp, scale: int, layer_prices: Ints, to_go: Ints, so_far: Ints, limit: int
) -> Ints:
    found = []
    here, top = 0, len(so_far) - 1
    for layer in range(len(ramp.kinds)):
        thickness, price = scale * ramp.thickness[layer], layer_prices[layer]
        arrival, next_top = UNREACHED, -1
        for height in range(top, -1, -1):
            arrival = so_far[height] if layer == 0 else min(arrival, so_far[height])
            so_far[height] = UNREACHED
            if height <= ramp.tallest[layer] and arrival + to_go[here + height] <= limit:
                so_far[height] = arrival + _weight(thickness, ramp.sign, price, height)
                next_top = max(next_top, height)
                found.append(layer)
                found.append(height)
        here, top = here + ramp.tallest[layer] + 1, next_top
    return np.array(found).reshape(-1, 2)
