"""Scores partial orders for the beam search when machines may stand idle.

Its core is that of Libralesso, Focke, Secardin and Jost (2022): the completion times so far, plus
the machines' mean idle time for each job that is left. Here the mean is weighted towards the busy
machines, and there are terms for early jobs, hard jobs, and narrow gaps, which risk idle time.
"""

import math

import numpy as np

from noidle.arrays import Ints
from noidle.general.heuristic.beam.arithmetic import growth, mean
from noidle.general.heuristic.beam.guide import Constants, Settings, Times, earliness
from noidle.general.heuristic.beam.state import Weights, whole_vectors

CONSTANTS: Constants = {
    "idle": (-0.15, 0.3, 0.12),  # the logarithm of the weight of idle time, at the first level
    "idle_at_end": (-0.11, -0.27, 0.2),
    "idle_at_start": (0.95, 0.37, 0.3),  # added during the first m levels or so
    "slope": (-0.01, 1.31, 0.15),  # the first machines count more
    "slope_at_end": (0.57, -1.21, 0.3),  # added by the last level
    "bow": (0.33, 0.53, 0.25),  # so do the outer ones
    "balance": (2.46, -0.26, 0.5),  # how much the busy ones do
    "clocks": (0.67, 0.01, 0.3),  # a weight on the clocks themselves
    "first_clock": (0.3, 0.45, 0.3),
    "last_clock": (-0.31, 0.11, 0.3),
    "early": (0.17, 0.45, 0.12),
    "early_from": (0.41, 0.29, 0.15),  # a lag, as a share of the jobs left
    "hard": (0.04, 0.36, 0.25),
    "safe_gap": (0.65, 1.13, 0.4),  # in spreads above the mean time
    "risk": (-0.03, 0.129, 0.03),
}


class WithIdle:
    CONSTANTS = CONSTANTS
    OTHER_SETTINGS: tuple[Settings, ...] = ()
    LEAST_SLOTS = 160
    ENOUGH_WIDTH = 8000

    def __init__(self, times: Times, settings: Settings, rounds: int, best: Ints) -> None:
        n, m = times.n, times.m
        self._times, self._settings = times, settings
        place = 1 - np.arange(m) * (2 / max(m - 1, 1))
        prior = settings["slope"] * place + settings["bow"] * place * place
        # Weight moves to the machines that are busiest with the jobs in order of size.
        pull = float(growth(np.array(settings["balance"]))) / math.sqrt(n)
        damping = 1 + 0.6 * n * pull / math.sqrt(m)
        exponents, shares = prior / damping, np.full(m, 1 / m)
        for _ in range(rounds):
            loads = times.loads(shares) / times.spread
            exponents += (prior + pull * (loads - mean(loads)) - exponents) / damping
            shares = growth(exponents)
            shares /= m * mean(shares)
        late_shares = shares * growth(settings["slope_at_end"] * place)
        self._shares, self._drift = shares, late_shares / (m * mean(late_shares)) - shares
        self.jobs, self.queue, self._sizes = times.described(shares, np.full(m - 1, 1 / m))
        self.twin = times.twins(self.queue)
        self.positions = np.arange(n)
        self.root = np.zeros(m + 1, np.float32)

    def weights(self, levels: Ints) -> Weights:
        settings, times = self._settings, self._times
        n, m = times.n, times.m
        left, done = n - 1 - levels, levels / n
        exponent = settings["idle"] * (1 - done) + settings["idle_at_end"] * done
        scale = left * growth(exponent + settings["idle_at_start"] * m / (levels + m))
        # These have a row per machine until the end, since NumPy is slow along a short axis.
        idle = (self._shares[:, None] + self._drift[:, None] * done) * scale

        on_clocks = settings["clocks"] * self._shares
        on_clocks[0] += settings["first_clock"]
        on_clocks[-1] += settings["last_clock"]
        # Idle time is a machine's clock less the times of the placed jobs: those are their prices.
        clocks = idle + on_clocks[:, None] * (left > 0)
        clocks[-1] += 1
        row = np.zeros((len(levels), whole_vectors(m + 1)), np.float32)
        row[:, :m], row[:, m] = clocks[::-1].cumsum(axis=0)[::-1].T, 1
        price = np.empty((len(levels), m + 1), np.float32)
        price[:, :m], price[:, m] = idle.T, settings["hard"] * m / n * left
        own = clocks.T.astype(np.float32, order="C")
        return Weights(
            at_back=np.zeros(len(levels), np.bool_),
            jobs_after=left,
            row=row,
            price=price,
            earliness=earliness(
                settings["early"], levels - settings["early_from"] * left, self._sizes
            ),
            own=own,
            delay=own,
            risk=price[:, :m] * np.float32(max(settings["risk"], 0) / times.spread),
            safe_gap=np.float32(times.mean + settings["safe_gap"] * times.spread),
        )
