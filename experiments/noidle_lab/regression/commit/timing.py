"""Times both sides in pairs of fresh processes, until every verdict is clear.

Taking turns removes the machine's drift. What is left belongs to the process, and more solves in
it would not shrink it. So a pair gives one ratio for each algorithm, and is then replaced.
"""

import os
import random
import statistics
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from noidle.for_runner import free_memory
from noidle_lab.execution.executor import memory_share
from noidle_lab.execution.supervisor import Cancelled, Supervisor
from noidle_lab.planning.plan import Run
from noidle_lab.regression.commit.sequential import MOST_PAIRS, TOLERANCE, Pair, judge
from noidle_lab.regression.speed import Pace, SpeedChange
from noidle_lab.regression.timing_rounds import timed

Twin = tuple[Run, Run]  # one run, before and after
_SAMPLE_SECONDS = 1.5  # of an algorithm's runs, made once by both versions
_SHORTEST_TURN = 0.002  # a quicker run is repeated within its turn
_A_HICCUP = 0.05  # seconds that any run may lose once
# A pair's turns take about as long as starting it did. An algorithm needs its share of that only
# until it has had enough rounds and turns for the processes' own noise to be what remains.
_LEAST_SECONDS_OF_TURNS = 0.5
_ENOUGH_ROUNDS = 5
_ENOUGH_TURNS = 60
_MOST_AT_ONCE = 3  # pairs, each on a core of its own; every number up to this divides MOST_PAIRS


@dataclass
class Series:
    """The runs of one algorithm that are timed, and what the pairs have measured so far."""

    twins: list[Twin]
    pairs: list[Pair] = field(default_factory=list)
    speed: SpeedChange | None = None

    @property
    def is_open(self) -> bool:
        return self.speed is None or self.speed.pace == Pace.INCONCLUSIVE


def sample(seconds: Mapping[Twin, Pair]) -> list[Twin]:
    """All the runs if they are quick, or else a fixed random choice of those that fit.

    A run that seems to have become much slower is taken whatever it costs.
    """
    chosen, left = [], _SAMPLE_SECONDS
    for run in random.Random(0).sample(list(seconds), len(seconds)):
        if (cost := 2 * max(min(seconds[run]), _SHORTEST_TURN)) <= left:
            chosen.append(run)
            left -= cost
    suspect = max(seconds, key=lambda run: seconds[run][1] - 2 * seconds[run][0])
    before, after = seconds[suspect]
    total = sum(each for each, _ in seconds.values())
    if after - 2 * before > max((TOLERANCE - 1) * total, _A_HICCUP) and suspect not in chosen:
        chosen.append(suspect)
    return chosen or [min(seconds, key=seconds.__getitem__)]


def time_in_pairs(
    all_series: Sequence[Series], budget: float, workers: int, on_look: Callable[[int], None]
) -> None:
    """Up to `workers` pairs run at a time. None begins once `budget` seconds are spent."""
    deadline, stop = time.monotonic() + budget, threading.Event()
    cores = [*os.sched_getaffinity(0)] if hasattr(os, "sched_getaffinity") else [None]
    at_once = min(workers, len(cores), _MOST_AT_ONCE)
    memory = memory_share(free_memory(), at_once)
    with ThreadPoolExecutor(at_once) as pool, ExitStack() as on_leaving:
        on_leaving.callback(stop.set)  # or Ctrl-C would wait for the runs
        for count in range(at_once, MOST_PAIRS + 1, at_once):
            undecided = [series for series in all_series if series.is_open]
            time_on = partial(_time_one_pair, undecided, memory, stop.is_set)
            measured = list(pool.map(time_on, random.sample(cores, at_once)))
            is_last = count == MOST_PAIRS or time.monotonic() >= deadline
            for series, *pairs in zip(undecided, *measured, strict=True):
                series.pairs += pairs
                series.speed = judge(series.pairs, is_last_look=is_last)
            if is_last or not any(series.is_open for series in all_series):
                return
            on_look(count)


def _time_one_pair(
    group: Sequence[Series], memory: int, cancelled: Callable[[], bool], core: int | None
) -> list[Pair]:
    """Both sides take one core, since the cores of a machine differ in speed by the moment."""
    with closing(Supervisor()) as before, closing(Supervisor()) as after:
        supervisors, began = (before, after), time.monotonic()

        def start(side: int) -> None:
            for series in group:
                supervisors[side].load(series.twins[0][side].task)

        def turn(twin: Twin, side: int) -> float:
            times: list[float] = []
            until = time.perf_counter() + _SHORTEST_TURN
            while not times or time.perf_counter() < until:
                if cancelled():
                    raise Cancelled
                times.append(timed(supervisors[side], twin[side], memory, cancelled))
            return statistics.median(times)

        with ThreadPoolExecutor(2) as pool:
            list(pool.map(start, random.sample(range(2), 2)))
        before.core = after.core = core
        share = max(time.monotonic() - began, _LEAST_SECONDS_OF_TURNS) / len(group)
        return [_take_turns(series.twins, turn, share) for series in group]


def _take_turns(twins: Sequence[Twin], turn: Callable[[Twin, int], float], share: float) -> Pair:
    """The total time of the runs before, and that total with each run's median ratio applied."""
    rounds: list[np.ndarray] = []
    first = random.randrange(2)
    enough = max(_ENOUGH_ROUNDS, _ENOUGH_TURNS // (2 * len(twins)))
    while len(rounds) < enough and np.maximum(rounds, _SHORTEST_TURN).sum() < share:
        seconds = np.empty((2, len(twins)))
        for place, twin in enumerate(twins):
            opener = (first + len(rounds) + place) % 2
            for side in (opener, 1 - opener):
                seconds[side, place] = turn(twin, side)
        rounds.append(seconds)
    before, after = np.log(rounds).transpose(1, 0, 2)
    typical = np.median(before, axis=0)
    shift = np.median(after - before, axis=0)
    return float(np.exp(typical).sum()), float(np.exp(typical + shift).sum())
