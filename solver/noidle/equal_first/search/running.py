"""One search: the compiled loop in slices, and between them the limits and more room."""

import numpy as np

from noidle.context import Context
from noidle.equal_first.search import growth
from noidle.equal_first.search import state as s
from noidle.equal_first.search.loop import Loop, Pause
from noidle.equal_first.search.node import sigma_order
from noidle.equal_first.search.variants import Variant
from noidle.equal_first.steps import base_cost, steps_of
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.result import SearchStats, Status
from noidle.runtime.clock import clock

_CHILDREN_PER_SLICE = 200_000  # a few milliseconds, and a few megabytes at most


class Run:
    """A bound that keeps a memo overrides `advance`, `memo_bytes` and `lp_solves`."""

    def __init__(self, variant: Variant, loop: Loop, instance: Instance, context: Context) -> None:
        self.variant, self.loop, self.context = variant, loop, context
        self.spt = np.argsort(instance.b, kind="stable")
        self.steps = steps_of(instance)[self.spt]
        self.base = base_cost(instance)
        self.state = s.initial_state(variant, self.steps)
        self.nodes_per_slice = _CHILDREN_PER_SLICE // instance.n

    def advance(self) -> int:
        return self.loop(self.state, None, self.nodes_per_slice)

    def memo_bytes(self) -> int:
        return 0

    def lp_solves(self) -> int:
        return int(self.state.progress.bounds_computed) if self.variant.bound == "L" else 0

    def finish(self) -> Outcome:
        context, progress = self.context, self.state.progress
        started = clock.now()
        while (pause := self.advance()) != Pause.FINISHED and not context.should_stop():
            context.report(self.base + int(progress.incumbent), self._lower_bound())
            if pause == Pause.NEEDS_ROOM:
                n, beside = len(self.steps), self.memo_bytes()
                if (active := growth.with_more_room(self.state.active, n, beside, context)) is None:
                    context.stop(Status.MEMORY_LIMIT)
                    break
                self.state = self.state._replace(active=active)
        return self._outcome(clock.now() - started)

    def _lower_bound(self) -> int:
        return self.base + int(self.state.progress.lower_bound)

    def _outcome(self, search_seconds: float) -> Outcome:
        progress, active, n = self.state.progress, self.state.active, len(self.steps)
        best = progress.best_sequence[:n].tolist()
        by_depth = [tuple(column) for column in progress.tally[: n + 1].T.tolist()]
        return Outcome(
            order=self.spt[sigma_order(best, progress.best_open_right, progress.best_open_left)],
            lower_bound=self._lower_bound(),
            nodes=sum(by_depth[s.BRANCHED]),
            generated=sum(sum(by_depth[fate]) for fate in (s.SOLVED, s.BY_BOUND, s.LISTED)),
            search_seconds=search_seconds,
            stats=SearchStats(
                # The pool grows only when no record is free, so its length is the largest list.
                peak_active=int(active.counts.pool_used) // (active.node_words + 1),
                peak_bytes=growth.bytes_in_use(active) + self.memo_bytes(),
                lp_solves=self.lp_solves(),
                nodes_by_depth=by_depth[s.BRANCHED],
                pruned_by_bound=by_depth[s.BY_BOUND],
                pruned_by_rule=by_depth[s.BY_RULE],
                pruned_by_infeasibility=by_depth[s.INFEASIBLE],
            ),
        )
