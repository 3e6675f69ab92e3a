"""Section 5.3: which side to extend, and the subproblems that result."""

from noidle.arrays import Ints
from noidle.equal_first.search.bounds import cost_of_picking_left, cost_of_picking_right
from noidle.equal_first.search.node import Node, Workspace
from noidle.equal_first.search.subproblem import Subproblem
from noidle.runtime.jit import hot_kernel


@hot_kernel
def extends_right(node: Node) -> bool:
    return node.open_left <= node.open_right


@hot_kernel
def next_position(node: Node, n: int, right: bool) -> int:
    return n - node.open_right if right else node.open_left - 1


@hot_kernel
def may_come_next(node: Node, step: int, right: bool) -> bool:
    """Right- or left-feasibility of the longer side. The last job of all has no condition."""
    if right:
        return (node.open_right == 1) | (node.slack_right + step >= 0)
    return node.slack_left - step > 0


@hot_kernel
def child(node: Node, sums: Ints, rank: int, right: bool) -> Subproblem:
    """The subproblem in which the free job of this rank comes next."""
    step = sums[rank + 1] - sums[rank]
    if right:
        extra = cost_of_picking_right(step, rank, sums[rank])
    else:
        free = node.open_right + node.open_left
        extra = cost_of_picking_left(step, free - 1 - rank, sums[free] - sums[rank + 1])
    return Subproblem(
        node.open_right - right,
        node.open_left - (not right),
        node.slack_right + (step if right else 0),
        node.slack_left - (0 if right else step),
        node.sigma + extra,
        node.falling - (step < 0),
        step,
        sums,
    )


@hot_kernel
def root(node: Node, work: Workspace) -> Subproblem:
    """P^k(Λ, Λ). Having no job to skip, it gets a copy of the longest one to skip."""
    n = len(work.steps)
    longest = work.steps[n - 1]
    work.sums[n + 1] = work.sums[n] + longest
    return Subproblem(
        node.open_right, node.open_left, 0, 0, node.sigma, node.falling, longest, work.sums
    )
