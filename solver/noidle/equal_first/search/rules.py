"""Section 5.4: the dominance rules D_ij, mended for ties.

A side is read outward from the blocking position. With the signs of its steps turned, the left
side obeys the same rules as the right, except that its slack must stay at 1 or more.

As printed the rules discard on equal sums too, so that two orders discard each other and the
optimum is lost. Here equal sums discard only the order whose earlier block has the larger job
number, comparing the jobs nearest the blocking position.
"""

from typing import NamedTuple

from noidle.arrays import Ints
from noidle.equal_first.search.node import Node, Workspace
from noidle.runtime.jit import hot_kernel


class Rules(NamedTuple):
    max_block: int
    max_gap: int
    side: Ints  # the jobs of the side being extended, times the side's sign
    slack: Ints  # slack[t] is what is left after t of them


@hot_kernel
def dominated_children(rules: Rules, work: Workspace, node: Node, right: bool) -> int:
    """The ranks of the free jobs that some rule forbids to come next, as bits."""
    if rules.max_block == 0:
        return 0
    sign = 1 if right else -1
    placed = _read_side(rules, work, node, sign)
    dominated = 0
    for block in range(1, rules.max_block + 1):
        for gap in range(min(rules.max_gap, placed + 1 - 2 * block) + 1):
            outer = placed + 1 - block  # the block that ends in the new job
            inner = outer - gap - block
            least = _least_step_to_swap(rules.slack, inner, outer, block, 0 if right else 1)
            inner_sum = rules.slack[inner + block] - rules.slack[inner]
            level_step = inner_sum - (rules.slack[placed] - rules.slack[outer])
            for rank in range(node.open_right + node.open_left):
                job = work.free[rank]
                step = sign * work.steps[job]
                outer_first = sign * job if block == 1 else rules.side[outer]
                gains = step < level_step + (rules.side[inner] > outer_first)
                dominated |= (gains & (step >= least)) << rank
    return dominated


@hot_kernel
def _read_side(rules: Rules, work: Workspace, node: Node, sign: int) -> int:
    first = node.k - 1 if sign > 0 else node.k - 2
    placed = len(work.steps) - node.open_right - first if sign > 0 else first + 1 - node.open_left
    slack = 0
    for t in range(placed):
        job = work.sequence[first + sign * t]
        slack += sign * work.steps[job]
        rules.side[t] = sign * job
        rules.slack[t + 1] = slack
    return placed


_NEVER = 2**62


@hot_kernel
def _least_step_to_swap(slack: Ints, inner: int, outer: int, block: int, floor: int) -> int:
    """The least step of the new job for which the side stays feasible with the blocks swapped."""
    moved_in = slack[inner] - slack[outer]
    blocked = False
    for t in range(1, block):
        blocked |= slack[outer + t] + moved_in < floor
    # All later slacks include the new job's step. The last one is the same as before the swap.
    after_outer = slack[outer + block - 1] + moved_in
    lowest = 0
    for t in range(inner + block + 1, outer + 1):
        lowest = min(lowest, slack[t] - slack[inner + block])
    after_gap = slack[outer] - slack[inner + block]
    for t in range(1, block):
        lowest = min(lowest, after_gap + slack[inner + t] - slack[inner])
    return _NEVER if blocked else floor - after_outer - lowest
