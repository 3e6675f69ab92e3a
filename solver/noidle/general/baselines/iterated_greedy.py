"""`iterated_greedy`: again and again, take some jobs out, put them back well, and improve.

After Ruiz and Stützle (2007), with the start and the settings that Pan and Ruiz (2012) use for
total completion time. An iteration removes d random jobs, inserts each at its best place, and moves
single jobs until no move gains. A result worse by Δ is accepted with probability exp(−Δ/T).
"""

import math
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.context import Context
from noidle.general.baselines import lr
from noidle.general.baselines.insertion import (
    Insertion,
    cheapest_place,
    insert_next,
    new_insertion,
    work_to_insert,
)
from noidle.general.baselines.running import WORK_PER_SLICE, Run
from noidle.general.pseudo_random import RandomState, random_below, uniform
from noidle.general.window import insert, remove
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.parameters import Number, WholeNumber
from noidle.runtime.jit import hot_kernel

PARAMETERS = {
    "removed": WholeNumber(least=1),  # d
    "temperature": Number(),  # λ; T is λ times a tenth of the mean processing time
    "iterations": WholeNumber(),
}
_REMOVED, _TEMPERATURE = 8, 2.0

# With neither a time limit nor `iterations`, the first of these ends it, alike on every machine.
DEFAULT_ITERATIONS = 5_000
_DEFAULT_WORK = 10**10

_SIZE, _FAILURES, _TURN, _TRIAL, _CURRENT, _BEST, _ITERATIONS = range(7)  # places in `counters`


class _Search(NamedTuple):
    """All that the search must remember, so that it can pause after any insertion."""

    insertion: Insertion
    removed: int
    temperature: float
    random: RandomState
    trial: Ints  # the order being changed: its first _SIZE jobs are placed, and the others wait
    current: Ints  # the last accepted order
    best: Ints
    turns: Ints  # the jobs in the order in which the local search tries them
    counters: Ints  # _TRIAL, _CURRENT and _BEST are the objectives of those orders


def misfit(instance: Instance) -> str | None:
    return None


def run(instance: Instance, context: Context) -> Outcome:
    this, iterations = Run(instance, context), context.parameters.get("iterations")
    by_default = iterations is None and math.isinf(context.time_limit)
    if iterations is None:
        iterations = DEFAULT_ITERATIONS if by_default else 2**62
    done = np.full(_ITERATIONS + 1, -1)
    slices = chain(lr.slices(this), _slices(this, iterations, done))
    this.complete(slices, _DEFAULT_WORK if by_default else math.inf)
    if done[_SIZE] < 0:
        return this.outcome("It was stopped while LR built its first order, before any iteration.")
    if by_default and not context.stopped_by and this.objective > this.bound:
        count = max(done[_ITERATIONS], 0)
        return this.outcome(f"No time limit was given, so it stopped after {count:,} iterations.")
    return this.outcome()


def warm_up() -> None:
    run(Instance([[3, 1, 4], [1, 5, 2], [2, 4, 1]]), Context(parameters={"iterations": 1}))


def _slices(this: Run, iterations: int, counters: Ints) -> Iterator[int]:
    """Search from the run's best order. Iteration 0 is the local search on that order."""
    times, settings, order = this.instance.times, this.context.parameters, this.order
    assert order is not None
    counters[[_SIZE, _FAILURES, _TURN]] = len(order), 0, 0
    counters[[_TRIAL, _CURRENT, _BEST]] = this.objective
    mean_time = int(this.totals.sum()) / times.size
    search = _Search(
        insertion=new_insertion(this.instance),
        removed=min(settings.get("removed", _REMOVED), len(order)),
        temperature=settings.get("temperature", _TEMPERATURE) * mean_time / 10,
        random=np.array([np.random.PCG64(this.context.seed).random_raw()], dtype=np.uint64),
        trial=order.copy(),
        current=order.copy(),
        best=order.copy(),
        turns=order.copy(),
        counters=counters,
    )
    while counters[_ITERATIONS] < iterations and this.objective > this.bound:
        yield max(WORK_PER_SLICE, work_to_insert(search.insertion, len(order)))
        _advance(search, iterations, WORK_PER_SLICE)
        this.offer(search.best, int(counters[_BEST]))


@hot_kernel
def _advance(search: _Search, iterations: int, work: int) -> None:
    """Go on for this much work, or until so many iterations are complete."""
    counters, trial, n = search.counters, search.trial, len(search.trial)
    steps = search.insertion.window.steps
    steps[0] = 0
    while steps[0] < work and counters[_ITERATIONS] < iterations:
        if counters[_SIZE] < n:
            counters[_TRIAL] = insert_next(search.insertion, trial, counters[_SIZE])
            counters[_SIZE] += 1
        elif counters[_FAILURES] < n:
            _move_next_job(search)
        else:
            _accept_or_reject(search)
            _remove_some(search)
            counters[_ITERATIONS] += 1
        if counters[_SIZE] == n and counters[_TRIAL] < counters[_BEST]:
            counters[_BEST] = counters[_TRIAL]
            _copy(trial, search.best)


@hot_kernel
def _move_next_job(search: _Search) -> None:
    """One step of the local search: move a job to its best place, if that is strictly better."""
    counters, trial, n = search.counters, search.trial, len(search.trial)
    job, old = search.turns[counters[_TURN] % n], 0
    counters[_TURN] += 1
    while trial[old] != job:
        old += 1
    remove(trial, n, old)
    place, objective = cheapest_place(search.insertion, trial, n - 1, job)
    if objective < counters[_TRIAL]:
        counters[_TRIAL], counters[_FAILURES] = objective, 0
    else:
        place = old
    counters[_FAILURES] += 1  # also after a move, since that job cannot gain again
    insert(trial, n - 1, place, job)


@hot_kernel
def _accept_or_reject(search: _Search) -> None:
    counters = search.counters
    loss = counters[_TRIAL] - counters[_CURRENT]
    if loss <= -search.temperature * math.log(1 - uniform(search.random)):
        counters[_CURRENT] = counters[_TRIAL]
        _copy(search.trial, search.current)
    else:
        _copy(search.current, search.trial)


@hot_kernel
def _remove_some(search: _Search) -> None:
    """Begin an iteration: send random jobs to the end, and shuffle the local search's turns."""
    trial, turns, n = search.trial, search.turns, len(search.trial)
    for taken in range(search.removed):
        trial[n - 1] = remove(trial, n, random_below(search.random, n - taken))
    for k in range(1, n):
        other = random_below(search.random, k + 1)
        turns[k], turns[other] = turns[other], turns[k]
    search.counters[_SIZE], search.counters[_FAILURES] = n - search.removed, 0


@hot_kernel
def _copy(source: Ints, target: Ints) -> None:
    for k in range(len(source)):
        target[k] = source[k]
