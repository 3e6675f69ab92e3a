"""Runs one pass of the beam search, a few levels at a time so that limits are noticed."""

import numpy as np

from noidle.arrays import Ints
from noidle.general.budget import Budget
from noidle.general.heuristic.beam.costs import Costs
from noidle.general.heuristic.beam.guide import Guide
from noidle.general.heuristic.beam.levels import advance, follow
from noidle.general.heuristic.beam.state import NODES, Indices, new_beam, new_pool
from noidle.general.incumbent import Incumbent

_WORK_PER_SLICE = 5_000
_MOST_LEVELS_PER_SLICE = 2_000
_WORK_TO_FINISH = 3_000  # that a pass may still spend once it is stopped, at width 1


def one_pass(
    guide: Guide, costs: Costs, width: int, best: Incumbent, budget: Budget, reserve: float
) -> Ints | None:
    """An order, unless it is stopped at once. Its width changes so as to leave `reserve`."""
    n, context = best.instance.n, best.context
    room, pool = costs.room(width), new_pool(guide.jobs, guide.queue, guide.twin, costs.slots)
    beam = new_beam(best.instance.no_idle, guide.root, pool, room)
    origins_by_slice: list[Indices] = []
    level = 0
    while level < n:
        if not budget.allows_work_on(best):
            if costs.work(1, level) > _WORK_TO_FINISH:
                break
            width = beam.counts[NODES] = 1
        elif level:
            width = min(costs.width_for((budget.left - reserve) / budget.pace, level), room)
        count = 1 + int(_WORK_PER_SLICE / costs.work(width, level, level + 1))
        began, end = context.elapsed, min(level + min(count, _MOST_LEVELS_PER_SLICE), n)
        origins_by_slice.append(np.empty((end - level, width), np.int32))
        advance(beam, pool, guide.weights(np.arange(level, end)), level, origins_by_slice[-1])
        budget.spend(costs.work(width, level, end) + costs.per_slice, context.elapsed - began)
        level = end
    # Only whole orders compare by cost; otherwise the first node has the best score.
    node = int(beam.rows[n & 1, : beam.counts[NODES], -1].argmin()) if level == n else 0
    return _order(guide, origins_by_slice, node, level) if level else None


def _order(guide: Guide, origins_by_slice: list[Indices], node: int, levels: int) -> Ints:
    """The node's jobs, and in the places that it has not reached, the others as they are queued."""
    n = len(guide.queue)
    jobs, end = np.empty(n, np.int64), levels
    for origins in reversed(origins_by_slice):
        end -= len(origins)
        node = follow(origins, node, n, jobs[end:])
    unplaced = np.ones(n, np.bool_)
    unplaced[jobs[:levels]] = False
    jobs[levels:] = guide.queue[unplaced[guide.queue]]
    order = np.empty_like(jobs)
    order[guide.positions] = jobs
    return order
