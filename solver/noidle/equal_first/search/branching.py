"""Branching (Section 5.3): which side of a node gets the next job, and which children result.

A side has a sign: 1 for the right, −1 for the left. Read outward from the blocking position,
with its steps times its sign, either side is a walk whose slack must not drop below a floor.
"""

from noidle.arrays import Ints
from noidle.equal_first.search.bounds import cost_of_picking_left, cost_of_picking_right
from noidle.equal_first.search.job_sets import Jobs, first_jobs, jobs_under, size_of
from noidle.equal_first.search.node import UnpackedNode, Workspace
from noidle.equal_first.search.subproblem import Subproblem
from noidle.runtime.jit import hot_kernel


@hot_kernel
def side_to_extend(node: UnpackedNode) -> int:
    return 1 if node.open_left <= node.open_right else -1


@hot_kernel
def floor_of(sign: int) -> int:
    """(5.5) is strict, and (5.6) is not."""
    return 0 if sign > 0 else 1


@hot_kernel
def next_position(node: UnpackedNode, n: int, sign: int) -> int:
    return n - node.open_right if sign > 0 else node.open_left - 1


@hot_kernel
def may_come_next(jobs: Jobs, node: UnpackedNode, sign: int) -> int:
    """The free jobs that keep the side feasible. The last job of all has no condition."""
    slack = node.slack_right if sign > 0 else node.slack_left
    too_low = jobs_under(jobs, sign, floor_of(sign) - slack)
    return node.free if (sign > 0) & (node.open_right == 1) else node.free & ~too_low


@hot_kernel
def child(node: UnpackedNode, sums: Ints, job: int, sign: int) -> Subproblem:
    """The subproblem in which this free job comes next."""
    rank, free = size_of(node.free & first_jobs(job)), node.open_right + node.open_left
    step = sums[rank + 1] - sums[rank]
    on_right = cost_of_picking_right(step, rank, sums[rank])
    on_left = cost_of_picking_left(step, free - 1 - rank, sums[free] - sums[rank + 1])
    right = sign > 0
    return Subproblem(
        node.open_right - right,
        node.open_left - (not right),
        node.slack_right + (step if right else 0),
        node.slack_left - (0 if right else step),
        node.sigma + (on_right if right else on_left),
        node.falling - (step < 0),
        step,
        sums,
    )


@hot_kernel
def root(node: UnpackedNode, work: Workspace, jobs: Jobs) -> Subproblem:
    """P^k(Λ, Λ). Having no job to skip, it gets a copy of the longest one to skip."""
    longest = jobs.steps[jobs.n - 1]
    work.sums[jobs.n + 1] = work.sums[jobs.n] + longest
    return Subproblem(
        node.open_right, node.open_left, 0, 0, node.sigma, node.falling, longest, work.sums
    )
