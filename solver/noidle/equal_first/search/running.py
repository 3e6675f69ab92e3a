"""One search from start to end. Python calls the compiled loop for a slice of work at a time, and
between slices looks at the limits and gives the active list more room.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numba import typeof
from numba.extending import is_jitted

from noidle.context import Context
from noidle.equal_first.search import growth
from noidle.equal_first.search import state as s
from noidle.equal_first.search.job_sets import MAX_JOBS
from noidle.equal_first.search.loop import Loop, Pause
from noidle.equal_first.search.node import sigma_order
from noidle.equal_first.search.user.callbacks import UserFunctions, given_functions
from noidle.equal_first.search.user.questions import new_question
from noidle.equal_first.search.variants import Variant
from noidle.equal_first.steps import base_cost, steps_of
from noidle.instance import Instance
from noidle.outcome import Outcome
from noidle.parameters import Depths
from noidle.result import SearchStats, Status
from noidle.runtime.clock import clock

DEPTHS = Depths(MAX_JOBS)
_CHILDREN_PER_SLICE = 200_000  # a few milliseconds, and a few megabytes at most
# A user's function may take any time, so slices start small and grow to about this length.
_SECONDS_PER_SLICE, _GROWTH = 0.02, 16
_MACHINE_CODE: dict[tuple[Loop, bool], Loop] = {}


class Run:
    """One search. A bound that remembers its values sets `memo`, and overrides its methods."""

    memo: Any = None

    def __init__(self, variant: Variant, loop: Loop, instance: Instance, context: Context) -> None:
        self.variant, self.loop, self.context = variant, loop, context
        self.spt = np.argsort(instance.b, kind="stable")
        self.steps = steps_of(instance)[self.spt]
        self.base = base_cost(instance)
        self.user = None
        if given_functions(context.parameters):
            question = new_question(instance.a, instance.b[self.spt], self.base)
            self.user = UserFunctions(context.parameters, question)
        switches = _switches(context.parameters)
        self.state = s.initial_state(variant, switches, self.steps, spare_words=bool(self.user))

    def advance(self, nodes: int) -> int:
        """Search at most this many nodes, and return a Pause."""
        arguments = self.state, self.memo, self.user.question if self.user else None, nodes
        pause = _machine_code(self.loop, arguments)(*arguments)
        if self.user:
            self.user.raise_if_failed()
        return pause

    def memo_bytes(self) -> int:
        return 0

    def lp_solves(self) -> int:
        bounds = self.state.progress.tally[:, s.BOUND_TESTS]
        return int(bounds.sum()) if self.variant.bound == "L" else 0

    def finish(self) -> Outcome:
        """Search until the optimum is proved or a limit is reached."""
        context, progress = self.context, self.state.progress
        most_nodes = _CHILDREN_PER_SLICE // len(self.steps)
        nodes, search_seconds = 1 if self.user else most_nodes, 0.0
        self.advance(0)  # a first call loads code, which is no part of the search
        while True:
            started = clock.now()
            pause = self.advance(nodes)
            search_seconds += (seconds := clock.now() - started)
            if pause == Pause.FINISHED or context.should_stop():
                break
            context.report(self.base + int(progress.incumbent), self._lower_bound())
            if pause == Pause.NEEDS_ROOM and not self._make_room():
                context.stop(Status.MEMORY_LIMIT)
                break
            if pause == Pause.SLICE_DONE and self.user:
                factor = _SECONDS_PER_SLICE / max(seconds, _SECONDS_PER_SLICE / _GROWTH)
                nodes = min(int(nodes * factor) + 1, most_nodes)
        return self._outcome(search_seconds)

    def _make_room(self) -> bool:
        n, beside = len(self.steps), self.memo_bytes()
        if active := growth.with_more_room(self.state.active, n, beside, self.context):
            self.state = self.state._replace(active=active)
        return active is not None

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
            notes=tuple(self.user.notes) if self.user else (),
            proof="unchecked" if self.user else "integer",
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
                tested_by_bound=by_depth[s.BOUND_TESTS],
                tested_by_rule=by_depth[s.RULE_TESTS],
            ),
        )


def _machine_code(loop: Any, arguments: tuple[Any, ...]) -> Loop:
    """The loop without Numba's look at the types of its arguments, which outlasts a small search.

    For one loop they differ only in whether there is a question.
    """
    key = loop, arguments[2] is None
    if key not in _MACHINE_CODE:
        is_compiled = is_jitted(loop)
        _MACHINE_CODE[key] = loop.compile(tuple(map(typeof, arguments))) if is_compiled else loop
    return _MACHINE_CODE[key]


def _switches(parameters: Mapping[str, Any]) -> s.Switches:
    def bits(name: str) -> int:
        if name not in parameters:
            return -1
        unsigned = sum(1 << depth for depth in DEPTHS.members(parameters[name]))
        return (unsigned + 2**63) % 2**64 - 2**63

    return s.Switches(bits("bound_depths"), bits("rule_depths"), parameters.get("elsewhere") == "I")
