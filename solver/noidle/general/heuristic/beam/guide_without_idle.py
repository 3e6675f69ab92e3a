"""Scores partial orders for the beam search when machines may not stand idle.

An order costs n times the delays between the machines' starts, plus the last machine's own sum. Its
first and its last jobs decide most delays, so it grows at both ends until the back is long enough,
and each delay begins at the least that Johnson's rule allows. That machine i must not overtake its
predecessor is relaxed, at a price for each position that is still open.
"""

import math

import numpy as np

from noidle.arrays import Floats, Ints
from noidle.general.heuristic.beam.arithmetic import growth, mean
from noidle.general.heuristic.beam.guide import Constants, Settings, Times, earliness
from noidle.general.heuristic.beam.state import Weights, whole_vectors

CONSTANTS: Constants = {
    "known_delays": (0.0, 0.0, 0.5),  # how far the delays begin towards those of the best order
    "first_price": (0.01, -0.63, 0.2),  # of a gap, before it is cut off at 0 and 1
    "last_price": (0.68, 0.34, 0.15),
    "balance": (-4.36, -4.16, 1.0),  # how much more a gap is worth that is likely to be narrow
    "narrow": (1.24, 1.89, 1.2),  # which is this many spreads
    "delay": (0.67, 0.01, 0.15),  # a surcharge on the job that causes a delay
    "back": (0.52, 0.65, 0.15),  # the length of the back, over the root of n
    "back_share": (0.61, 0.63, 0.1),  # of the levels, until it has that length
    "size": (0.96, 0.75, 0.07),  # the weight of a placed job's size, during those levels
    "early_at_first": (0.5, 0.84, 0.15),
    "early_from_at_first": (0.36, -0.33, 0.15),
    "early": (0.77, 0.57, 0.2),  # after them
    "early_from": (-0.41, -1.24, 0.2),
    "own_size": (0.86, 0.34, 0.3),
    "hard": (-0.03, -0.15, 0.15),
    "hard_at_end": (0.21, 0.25, 0.2),
    "hard_anywhere": (-0.19, 0.12, 0.07),  # also between machines whose gap has no price
}
# Where a job that is long on one machine is long on all, the delays end far above Johnson's.
_FOR_CORRELATED_TIMES: Settings = {
    "known_delays": 0.6,
    "first_price": 0.3,
    "last_price": 0.72,
    "balance": -2.2,
    "narrow": 8.4,
    "delay": 0.18,
    "back": 0.84,
    "back_share": 0.9,
    "size": 0.98,
    "early": 0.2,
    "early_from": -1.3,
    "early_from_at_first": 0.0,
}


class WithoutIdle:
    CONSTANTS = CONSTANTS
    OTHER_SETTINGS = (_FOR_CORRELATED_TIMES,)
    LEAST_SLOTS = 512
    ENOUGH_WIDTH = 30

    def __init__(self, times: Times, settings: Settings, rounds: int, best: Ints) -> None:
        n, m = times.n, times.m
        self._times, self._settings = times, settings
        front = times.least_delays.astype(np.float64)
        if (
            settings["known_delays"] > 0
        ):  # a delay that is bound to come is better had from the start
            front += min(settings["known_delays"], 1) * (times.delays(best) - front)
        back = front - times.surplus
        self.root = np.concatenate(([0], front, [0], back, [0])).astype(np.float32)

        rise = (settings["last_price"] - settings["first_price"]) * np.arange(1, m) / m
        prior = settings["first_price"] + rise
        pull = float(growth(np.array(settings["balance"]))) / 2
        prices = np.arange(1, m) / m
        for _ in range(rounds):
            shares = _shares(prices)
            gaps = (front + np.diff(times.loads(shares))) / times.spread
            damping = 1 + 0.6 * n * pull / math.sqrt(m * mean(shares * shares))
            prices += (prior + pull * (settings["narrow"] - gaps) - prices) / damping
            prices = np.minimum(np.maximum(prices, 0), 1)
        self._prices, self._shares = prices, _shares(prices)
        self.jobs, by_size, self._sizes = times.described(
            self._shares, prices + settings["hard_anywhere"]
        )

        levels, share = np.arange(n), min(max(settings["back_share"], 0), 1)
        self._longest_back = int(min(max(settings["back"], 0) * math.sqrt(n), n / 2))
        self._backs = np.minimum((levels + 1) * share + 0.5, self._longest_back).astype(np.int64)
        self._at_back = np.diff(self._backs, prepend=0) > 0
        self.positions = np.where(self._at_back, n - self._backs, levels - self._backs)
        self.queue = by_size[self.positions]
        self.twin = times.twins(self.queue)

    def weights(self, levels: Ints) -> Weights:
        settings, n, m = self._settings, self._times.n, self._times.m
        left, done = n - 1 - levels, levels / n
        at_back, backs = self._at_back[levels], self._backs[levels]
        at_first, jobs_after = backs < self._longest_back, n - 1 - self.positions[levels]
        gaps = left[:, None] * self._prices

        row = np.zeros((len(levels), whole_vectors(2 * m + 1)), np.float32)
        row[:, 1:m], row[:, 2 * m] = -gaps, 1
        price = np.empty((len(levels), m + 1), np.float32)
        price[:, :m] = (left * np.where(at_first, settings["size"], 1))[:, None] * self._shares
        price[:, m - 1] += backs
        price[:, m] = (settings["hard"] * (1 - done) + settings["hard_at_end"] * done) * (left > 0)
        in_front = np.where(at_back, 0, left)  # only there does a job change the priced gaps
        own = (in_front + settings["own_size"])[:, None] * self._shares
        own[:, -1] += jobs_after + 1 - in_front
        delay = np.zeros((len(levels), m), np.float32)
        delay[:, 1:] = (n + settings["delay"] * left)[:, None] - gaps
        factor = np.where(at_first, settings["early_at_first"], settings["early"])
        lag = np.where(at_first, settings["early_from_at_first"], settings["early_from"])
        return Weights(
            at_back=at_back,
            jobs_after=jobs_after,
            row=row,
            price=price,
            earliness=earliness(factor, levels + 1 - backs - lag * left, self._sizes),
            own=own.astype(np.float32),
            delay=delay,
            risk=np.zeros_like(delay),
            safe_gap=np.float32(0),
        )


def _shares(prices: Floats) -> Floats:
    """A job widens the gap before a machine by its time there, and narrows the gap after it."""
    return np.diff(np.concatenate(([0], prices, [1])))
