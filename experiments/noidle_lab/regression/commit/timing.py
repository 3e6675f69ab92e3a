"""Time both versions in pairs of fresh processes, until every verdict is clear.

Taking turns removes the machine's drift. What is left belongs to the process, and more solves in
it would not shrink it. So a pair gives one ratio for each algorithm, and is then replaced.
"""

import os
import random
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from noidle import InputError
from noidle_lab.planning.plan import Run
from noidle_lab.regression.commit.sequential import MOST_PAIRS, TOLERANCE, Pair, judge
from noidle_lab.regression.commit.side import Side, Stopped
from noidle_lab.regression.commit.versions import Versions, main_file
from noidle_lab.regression.speed import Pace, SpeedChange

_SAMPLE_SECONDS = 1.5  # of an algorithm's runs, made once by both versions
_SHORTEST_TURN = 0.002
_A_HICCUP = 0.05  # seconds that any run may lose once
# A pair's turns take about as long as starting it did. An algorithm needs its share of that only
# until it has had enough rounds and turns for the processes' own noise to be what remains.
_SECONDS_OF_TURNS = 2.0
_ENOUGH_ROUNDS = 5
_ENOUGH_TURNS = 60


@dataclass
class Series:
    """The runs of one algorithm that are timed, and what the pairs have measured so far."""

    runs: list[Run]
    pairs: list[Pair] = field(default_factory=list)
    speed: SpeedChange | None = None

    @property
    def is_open(self) -> bool:
        return self.speed is None or self.speed.pace == Pace.INCONCLUSIVE


def sample(seconds: Mapping[Run, Pair]) -> list[Run]:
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
    versions: Versions,
    all_series: Sequence[Series],
    *,
    budget: float,
    memory: int,
    on_pair: Callable[[int], None],
) -> None:
    """No pair begins once `budget` seconds are spent."""
    deadline = time.monotonic() + budget
    for count in range(1, MOST_PAIRS + 1):
        by_file: dict[Path | None, list[Series]] = {}
        for series in all_series:
            if series.is_open:
                by_file.setdefault(main_file(series.runs[0].task.algorithm), []).append(series)
        for file, group in by_file.items():
            sides = [Side(version, file, memory) for version in (versions.before, versions.after)]
            _time_one_pair(sides, group)
        is_last = count == MOST_PAIRS or time.monotonic() >= deadline
        for group in by_file.values():
            for series in group:
                series.speed = judge(series.pairs, is_last_look=is_last)
        if is_last or not any(series.is_open for series in all_series):
            return
        on_pair(count)


def _time_one_pair(sides: Sequence[Side], group: Sequence[Series]) -> None:
    # Both take one core, since the cores of a machine differ in speed from moment to moment.
    cores = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []
    core = random.choice(cores) if cores else None

    def start(side: Side) -> None:
        with suppress(Stopped):  # its first turn will say why
            for series in group:
                side.load(series.runs[0].task.algorithm)

    with ExitStack() as stack:
        for side in sides:
            stack.enter_context(closing(side))
        with ThreadPoolExecutor(len(sides)) as pool:
            list(pool.map(start, random.sample(sides, len(sides))))
        for series in group:
            series.pairs.append(
                _take_turns(sides, series.runs, core, _SECONDS_OF_TURNS / len(group))
            )


def _take_turns(sides: Sequence[Side], runs: Sequence[Run], core: int | None, share: float) -> Pair:
    """The total time of the runs before, and that total with each run's median ratio applied."""
    rounds: list[np.ndarray] = []
    first = random.randrange(2)
    enough = max(_ENOUGH_ROUNDS, _ENOUGH_TURNS // (2 * len(runs)))
    while len(rounds) < enough and np.maximum(rounds, _SHORTEST_TURN).sum() < share:
        seconds = np.empty((2, len(runs)))
        for place, run in enumerate(runs):
            opener = (first + len(rounds) + place) % 2
            for side in (opener, 1 - opener):
                seconds[side, place] = _turn(sides[side], run, core)
        rounds.append(seconds)
    before, after = np.log(rounds).transpose(1, 0, 2)
    typical = np.median(before, axis=0)
    shift = np.median(after - before, axis=0)
    return float(np.exp(typical).sum()), float(np.exp(typical + shift).sum())


def _turn(side: Side, run: Run, core: int | None) -> float:
    try:
        reply = side.solve(run.task, do="turn", core=core)
    except Stopped as stopped:
        reply = {"raised": str(stopped)}
    if "raised" in reply:
        raise InputError(f"{run.label} failed when it was run again for timing: {reply['raised']}")
    return float(reply["seconds"])
