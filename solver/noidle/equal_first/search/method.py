"""Runs the compiled search in slices, and between them solves LPs and watches the limits."""

from dataclasses import dataclass

import numpy as np

from noidle.context import Context
from noidle.equal_first.search import state as s
from noidle.equal_first.search.active_list import POOL_USED
from noidle.equal_first.search.growth import bytes_in_use, with_more_room
from noidle.equal_first.search.loop import Pause, advance
from noidle.equal_first.search.lp_bound import LpBound
from noidle.equal_first.search.lp_memo import ROW
from noidle.equal_first.search.node import MAX_JOBS
from noidle.equal_first.search.state import State, initial_state
from noidle.equal_first.search.variants import Variant
from noidle.equal_first.steps import base_cost, steps_of
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.result import SearchStats, Status
from noidle.schedule import evaluate
from noidle.structure import not_equal_first

_CHILDREN_PER_SLICE = 100_000  # a few milliseconds, and a few megabytes at most


@dataclass(frozen=True)
class Search:
    variant: Variant

    def misfit(self, instance: Instance) -> str | None:
        if instance.is_equal_first and instance.n > MAX_JOBS:
            return f"it takes up to {MAX_JOBS} jobs, and this instance has {instance.n:,}"
        return not_equal_first(instance)

    def run(self, instance: Instance, context: Context) -> Outcome:
        spt = np.argsort(instance.b, kind="stable")
        base = base_cost(instance)
        spt_cost = evaluate(instance, spt).objective - base
        state = initial_state(self.variant, steps_of(instance)[spt], spt_cost)
        lp = LpBound()
        state = _search(state, lp, base, context)
        return Outcome(
            order=spt[state.best_order],
            lower_bound=base + int(state.progress[s.LOWER_BOUND]),
            nodes=int(state.tally[:, s.BRANCHED].sum()),
            generated=int(state.tally[:, [s.SOLVED, s.BY_BOUND, s.LISTED]].sum()),
            stats=_stats(state, lp),
        )


def _search(state: State, lp: LpBound, base: int, context: Context) -> State:
    nodes = _CHILDREN_PER_SLICE // len(state.best_order)
    while (pause := advance(state, nodes)) != Pause.FINISHED and not context.should_stop():
        progress = state.progress
        context.report(base + progress.item(s.INCUMBENT), base + progress.item(s.LOWER_BOUND))
        if pause == Pause.NEEDS_LP:
            memo = state.memo
            memo.gains.rows[memo.request[ROW], -1] = lp.gain(memo.request)
        elif pause == Pause.NEEDS_ROOM:
            if (roomier := with_more_room(state, context)) is None:
                context.stop(Status.MEMORY_LIMIT)
                break
            state = roomier
    return state


def _stats(state: State, lp: LpBound) -> SearchStats:
    by_depth = [tuple(column) for column in state.tally.T.tolist()]
    return SearchStats(
        # The pool grows only when no record is free, so its length is the largest list.
        peak_active=int(state.active.counts[POOL_USED]) // state.active.record_words,
        peak_bytes=bytes_in_use(state),
        lp_solves=lp.solves,
        nodes_by_depth=by_depth[s.BRANCHED],
        pruned_by_bound=by_depth[s.BY_BOUND],
        pruned_by_rule=by_depth[s.BY_RULE],
        pruned_by_infeasibility=by_depth[s.INFEASIBLE],
    )
