"""A subproblem P^k(B, A) of the search, as the few numbers that its feasibility and bounds need.

A node's free steps are summed once, in SPT order, into `sums`. Its children share that array:
each lacks one job, and skips it when it reads a sum. So a child costs no pass over the jobs.
"""

from typing import NamedTuple

from noidle.arrays import Ints
from noidle.runtime.jit import hot_kernel


class Subproblem(NamedTuple):
    open_right: int  # n_A, the positions still empty after A
    open_left: int  # n_B, the positions still empty before B
    slack_right: int  # M_A
    slack_left: int  # M_B
    sigma: int  # the cost of σ(B, A)
    falling: int  # how many free jobs have b < a
    skipped: int  # the one step in `sums` that is not free
    sums: Ints  # sums[r] adds up the r smallest steps


@hot_kernel
def sum_of_smallest(problem: Subproblem, count: int) -> int:
    # The second term is the larger exactly when the skipped step is among the `count` smallest.
    total: int = max(problem.sums[count], problem.sums[count + 1] - problem.skipped)
    return total


@hot_kernel
def sum_of_largest(problem: Subproblem, count: int) -> int:
    free = problem.open_right + problem.open_left
    total: int = problem.sums[free + 1] - problem.skipped
    return total - sum_of_smallest(problem, free - count)


@hot_kernel
def free_step(problem: Subproblem, rank: int) -> int:
    """The step of the free job with this rank in SPT order, from 0."""
    return sum_of_smallest(problem, rank + 1) - sum_of_smallest(problem, rank)
