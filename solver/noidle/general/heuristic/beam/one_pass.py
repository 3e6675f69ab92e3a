"""One pass of the beam from the empty order to a whole one, in slices that obey the limits."""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Floats, Ints
from noidle.general.heuristic.beam import state
from noidle.general.heuristic.beam.guide import Guide
from noidle.general.heuristic.beam.levels import advance, follow
from noidle.general.heuristic.beam.state import LANES, NODES, Indices
from noidle.general.heuristic.incumbent import Incumbent

_WORK_PER_SLICE = 5_000
_WORK_TO_BEGIN_SLICE = 120
_WORK_TO_FINISH = 5_000  # that a stopped pass may still spend, at width 1
_HEADROOM = 1.5  # for a pass that goes faster than planned
_LONGEST_LEVEL = 40_000  # in work; limits and Ctrl-C are only seen between levels
_MOST_BYTES = 400_000_000


class Shape(NamedTuple):
    """The measured cost of a pass, in units of work and in bytes."""

    n: int
    m: int
    no_idle: bool
    slots: int

    def node_costs(self) -> Floats:
        """Per level, for each unit of width."""
        words = -(-np.minimum(np.arange(self.n, 0, -1) + 4, min(self.slots, self.n)) // LANES)
        per_time = 0.0016 if self.no_idle else 0.0058
        return 0.1 + 0.005 * self.m + words * (0.004 + per_time * self.m)

    @property
    def level_cost(self) -> float:
        """Whatever the width."""
        return 0.4 + 0.035 * self.m + 0.0002 * self.m * min(self.slots, self.n)

    @property
    def widest(self) -> int:
        by_memory = _MOST_BYTES // state.bytes_per_node(self.n, self.m, self.slots)
        by_time = int(_LONGEST_LEVEL / self.node_costs()[0])
        return max(min(by_memory, by_time, 1 << min(self.n + 2, 20)), 1)

    def bytes(self, width: int) -> int:
        return room_for(self, width) * state.bytes_per_node(self.n, self.m, self.slots)


def room_for(shape: Shape, width: int) -> int:
    return min(int(_HEADROOM * width), shape.widest)


def one_pass(guide: Guide, shape: Shape, width: int, best: Incumbent, reserve: float) -> Ints:
    """An order. The width changes on the way if need be, so as to leave `reserve` of the budget."""
    n, budget, context = shape.n, best.budget, best.context
    room, costs = room_for(shape, width), shape.node_costs()
    to_go = np.append(costs[::-1].cumsum()[::-1], 0)
    pool = state.new_pool(guide.jobs, guide.queue, shape.slots)
    beam = state.new_beam(shape.no_idle, guide.root, pool, room)
    trails: list[Indices] = []
    level = 0
    while level < n:
        fixed = (n - level) * shape.level_cost
        if not best.carry_on():
            if to_go[level] + fixed > _WORK_TO_FINISH:
                break
            width = beam.counts[NODES] = 1
        elif level:
            affordable = ((budget.left - reserve) / budget.pace - fixed) / to_go[level]
            width = max(int(min(affordable, room)), 1)
        began, each = context.elapsed, width * costs[level] + shape.level_cost
        levels = np.arange(level, min(level + 1 + int(_WORK_PER_SLICE / each), n))
        trails.append(np.empty((len(levels), width), np.int32))
        advance(beam, pool, guide.weights(levels), level, trails[-1])
        work = width * (to_go[level] - to_go[level + len(levels)]) + len(levels) * shape.level_cost
        budget.charge(work + _WORK_TO_BEGIN_SLICE, context.elapsed - began)
        level += len(levels)
    # Only whole orders compare by cost; otherwise the first node has the best score.
    node = int(beam.rows[n & 1, : beam.counts[NODES], -1].argmin()) if level == n else 0
    return _order(guide, trails, node, level)


def _order(guide: Guide, trails: list[Indices], node: int, levels: int) -> Ints:
    """The node's jobs, and in the places that it has not reached, the others as they are queued."""
    n = len(guide.queue)
    jobs, end = np.empty(n, np.int64), levels
    for trail in reversed(trails):
        end -= len(trail)
        node = follow(trail, node, n, jobs[end:])
    unplaced = np.ones(n, np.bool_)
    unplaced[jobs[:levels]] = False
    jobs[levels:] = guide.queue[unplaced[guide.queue]]
    order = np.empty_like(jobs)
    order[guide.positions] = jobs
    return order
