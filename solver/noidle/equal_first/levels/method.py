"""Runs the stages of the level network, and keeps the best order and bound at every moment."""

import itertools
import math
from collections import deque
from dataclasses import replace
from fractions import Fraction

import numpy as np

from noidle.arrays import Ints
from noidle.context import Context
from noidle.equal_first import annealing
from noidle.equal_first.greedy import first_answer
from noidle.equal_first.levels import PROOF, interior
from noidle.equal_first.levels.cases import CaseTree
from noidle.equal_first.levels.closing import Closing
from noidle.equal_first.levels.coarse import CELLS, CoarseLp
from noidle.equal_first.levels.diving import dive, solve_a_part, with_fixed_ends
from noidle.equal_first.levels.limits import for_at_most
from noidle.equal_first.levels.multipliers import multipliers_for
from noidle.equal_first.levels.network import Network, bytes_needed, new_network, too_large
from noidle.equal_first.levels.pricing import Relaxed
from noidle.equal_first.levels.proof import Case, proved
from noidle.equal_first.levels.shortlist import items_within
from noidle.equal_first.levels.simplex import GrowingLp
from noidle.equal_first.steps import Types, base_cost, cost_of, spliced, steps_of, types_of
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.result import Status
from noidle.structure import not_equal_first

PARAMETERS = {"proof": PROOF}

_SECONDS_BEFORE_LOCAL_SEARCH = 30.0  # a narrow range is nearly always proved sooner
_SECONDS_PER_JOB, _SECONDS_PER_ARC = 5e-7, 3e-7  # to finish after annealing, and after the LP
_FEW_TYPES = 150  # with no more, the MIP is usually done before a dive would be
_FEW_JOBS = 250  # with more, a dive is far better than other local searches, and comes first
_MOVES_WITHOUT_A_LIMIT = 100_000_000


def misfit(instance: Instance) -> str | None:
    return not_equal_first(instance)


def warm_up() -> None:
    instance = Instance.equal_first(90, [2, 21, 42, 74, 103, 134, 156, 179])
    run(instance, Context())
    run(Instance.equal_first(45, [30, 31, 42, 44, 53, 54, 56, 59]), Context())


def run(instance: Instance, context: Context) -> Outcome:
    types = types_of(instance)
    best = _Best(instance, types, context)
    if reason := too_large(types):
        return _without_network(best, types, reason, context)
    if not context.affords(bytes_needed(types)):
        if not math.isfinite(context.time_limit):
            context.stop(Status.MEMORY_LIMIT)
        reason = "the network needs more memory than it may have"
        return _without_network(best, types, reason, context)
    if context.should_stop():
        return best.outcome()
    return _Stages(instance, new_network(types), best, context).run()


class _Best:
    """The best walk and bound so far. Costs count in `unit`s, and leave out `base_cost`."""

    def __init__(self, instance: Instance, types: Types, context: Context) -> None:
        self._types, self._context, self._base = types, context, base_cost(instance)
        self.unit = max(int(np.gcd.reduce(types.steps)), 1)
        self.draw = np.random.default_rng(context.seed)
        first, steps = first_answer(instance, types), steps_of(instance) // self.unit
        self.lower = self.exact = (first.lower_bound - self._base) // self.unit
        self.walk, self.upper = steps, 2**62
        for order in (first.order, context.start):
            if order is not None:
                self.offer(steps[order][steps[order] != 0])
        self.moves = 30_000 * min(len(self.walk), 300) + 1

    @property
    def is_open(self) -> bool:
        """Whether there is a gap to close, and leave to go on."""
        return self.lower < self.upper and not self._context.should_stop()

    def offer(self, walk: Ints) -> None:
        if (cost := cost_of(walk)) < self.upper:
            self.walk, self.upper = walk, cost
        self.prove(self.lower)

    def prove(self, bound: float, *, exactly: bool = False) -> None:
        self.lower = int(max(self.lower, bound))
        self.exact = int(max(self.exact, bound)) if exactly else self.exact
        self._context.report(*(self._base + self.unit * cost for cost in (self.upper, self.lower)))

    def anneal(self, moves: int, seconds: float = math.inf) -> None:
        """One cooling, which is cut short to end within the time limit."""
        seconds = min(seconds, self._context.remaining - _SECONDS_PER_JOB * len(self.walk))
        if seconds <= 0:
            self._context.stop(Status.TIME_LIMIT)
        if self.is_open and self._context.affords(annealing.BYTES_PER_JOB * len(self.walk)):
            self.offer(annealing.anneal(self.walk, moves, seconds, self.draw, self._context))

    def anneal_longer(self) -> None:
        """Each call cools twice as slowly as the last."""
        self.moves *= 2
        is_last = self._context.remaining < 2 * self.moves * annealing.SECONDS_PER_MOVE
        self.anneal(2**62 if is_last else self.moves)

    def outcome(self) -> Outcome:
        """Jobs with step 0 go where the walk is at level 0."""
        types, walk = self._types, self.walk
        flat = np.zeros(1, dtype=np.int64), len(types.jobs) - len(walk)
        steps = spliced(walk, [flat])
        return Outcome(
            types.order_for(steps - steps.min()),
            self._base + self.unit * self.lower,
            proof="floating_point" if self.lower > self.exact else "integer",
        )


def _without_network(best: _Best, types: Types, reason: str, context: Context) -> Outcome:
    if not context.affords(annealing.BYTES_PER_JOB * len(best.walk)):
        context.stop(Status.MEMORY_LIMIT)
    moving = types.steps != 0
    steps, counts = types.steps[moving] // best.unit, types.counts[moving]
    grids = [CoarseLp(steps, counts, cells) for cells in CELLS] if best.is_open else []
    while best.is_open:
        # The bound gets about as much time as the order.
        seconds = min(4 * best.moves * annealing.SECONDS_PER_MOVE, context.remaining / 2)
        if fitting := [lp for lp in grids if lp.seconds_needed(context) < seconds]:
            best.prove(fitting[-1].bound(context), exactly=True)
            del grids[: len(fitting)]
        best.anneal_longer()
        if best.moves > _MOVES_WITHOUT_A_LIMIT and math.isinf(context.time_limit):
            break
    note = f"The order is from local search, and the bound a rough one: {reason}."
    return replace(best.outcome(), notes=(note,) if best.lower < best.upper else ())


class _Stages:
    def __init__(self, instance: Instance, network: Network, best: _Best, context: Context) -> None:
        self._instance, self._network, self._best, self._context = instance, network, best, context
        self._lp: GrowingLp | None = None
        self._value = Fraction(-(2**62))  # the bound of the best multipliers
        self._tree: list[Case] = []
        self._is_few = len(best.walk) <= _FEW_JOBS
        turns = ["fixed", "anneal", "part"] if self._is_few else ["fixed", "dive"]
        self._turns = itertools.cycle(turns)

    def run(self) -> Outcome:
        best, context = self._best, self._context
        if self._network.is_wide:
            self._anneal_first()
        root = self._relax() if len(self._network.steps) and not context.should_stop() else None
        root_case, notes = self._tree[0] if root else None, []
        if root and best.is_open and not self._close(root):
            notes.append("HiGHS gave no bound that can be trusted for the last few units.")
        while best.is_open and math.isfinite(context.time_limit):
            self._search_locally(root)
        if root and best.exact < best.lower and context.parameters.get("proof") == "integer":
            self._split_into_cases(root)
        multipliers = multipliers_for(self._instance, self._network, root_case, self._tree)
        return replace(best.outcome(), multipliers=multipliers, notes=tuple(notes))

    def _anneal_first(self) -> None:
        """For a fraction of the LP's time, or for most of the limit if the LP cannot finish."""
        needed, remaining = interior.seconds_needed(self._network), self._context.remaining
        if not interior.fits(self._network, self._context):
            needed *= 30  # the simplex method is that much slower
        if needed > 0.7 * remaining:
            self._best.anneal(2**62, remaining * (0.5 if needed < 2 * remaining else 1))
        else:
            share = 0.4 if remaining < 4 * needed else 0.1  # the stages after the LP may not finish
            self._best.anneal(int(share * needed / annealing.SECONDS_PER_MOVE) + 1, remaining / 3)

    def _relax(self) -> Relaxed | None:
        """The solution of the LP with the best multipliers, also if the LP was stopped."""
        network, context, chosen = self._network, self._context, None
        if network.is_wide and interior.fits(network, context):
            rounds = interior.rounds(network, context)
        else:
            self._lp = GrowingLp(network)
            rounds = self._lp.rounds(context)
        with for_at_most(context.remaining - _SECONDS_PER_ARC * len(network.landings), context):
            latest = deque(rounds, maxlen=2)  # the last may have been stopped halfway
        for relaxed in latest if network.is_wide else list(latest)[-1:]:
            value, case = proved(network, relaxed.duals)
            if value > self._value - Fraction(1, 100):
                chosen, self._value, self._tree = relaxed, value, [case]
                self._best.prove(math.ceil(value), exactly=True)
        return chosen

    def _close(self, root: Relaxed) -> bool:
        """Take turns at the proof and at better walks. False if HiGHS can prove no more."""
        best, context, network = self._best, self._context, self._network
        closing = Closing(network, root.duals, self._value, context)
        spare = 0.7 * context.remaining - 4 * context.elapsed  # leaves time for a dive
        if not network.is_wide:
            seconds = _SECONDS_BEFORE_LOCAL_SEARCH
        elif len(network.steps) <= _FEW_TYPES and spare > 0 and not closing.by_ring.can_go_on:
            seconds = min(_SECONDS_BEFORE_LOCAL_SEARCH, spare)
        else:
            seconds = context.elapsed / 10
            if not self._is_few:
                self._search_locally(root)
        while best.is_open and not closing.has_failed:
            self._prove_for(seconds, closing)
            share = 0.3 if closing.by_ring.can_go_on else 3  # of the proof's time, for local search
            until = context.elapsed + (share * seconds if network.is_wide else 1)
            if closing.was_stopped and best.is_open:
                self._search_locally(root)
            while best.is_open and not closing.has_failed and context.elapsed < until:
                self._search_locally(root)
            seconds = max(1.5 * seconds, context.elapsed / 5)
        return not closing.has_failed

    def _prove_for(self, seconds: float, closing: Closing) -> None:
        best = self._best
        with for_at_most(seconds, self._context):
            while best.is_open and not closing.has_failed:
                walk, bound = closing.search(best.lower, best.upper, self._context)
                if walk is not None:
                    best.offer(walk)
                best.prove(bound)
                if closing.was_stopped:
                    break

    def _search_locally(self, root: Relaxed | None) -> None:
        best, context, network = self._best, self._context, self._network
        turn = next(self._turns)
        has_room = network.is_wide and interior.fits(network, context)
        has_time = context.remaining > interior.seconds_needed(network) / 4
        if turn == "anneal" or not (root and has_room and has_time):
            best.anneal_longer()
        elif turn == "part":
            best.offer(solve_a_part(best.walk, best.draw, context))
        else:
            start = with_fixed_ends(network, root, best.draw, context) if turn == "fixed" else root
            best.offer(dive(network, start, best.draw, context))

    def _split_into_cases(self, root: Relaxed) -> None:
        """Prove in integers what has been proved in floating point."""
        best, network, context = self._best, self._network, self._context
        gap = float(best.lower - self._value)
        lp = self._lp or GrowingLp(network, items_within(gap, network, root.duals))
        tree = CaseTree(network, root, lp)
        while tree.bound < best.lower and tree.grow(best.lower, context):
            best.prove(tree.bound, exactly=True)
        self._tree = list(tree.entries())
