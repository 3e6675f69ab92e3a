"""Feasibility (Section 5.1): whether a subproblem holds a schedule, and whether σ(B, A) is one.

Partial sums of sorted steps are convex or concave, so each system of inequalities is decided by
its one or two tightest members. `&` and `|` stand for `and` and `or` because they do not branch.
"""

from noidle.equal_first.search.subproblem import Subproblem, sum_of_largest, sum_of_smallest
from noidle.runtime.jit import hot_kernel


@hot_kernel
def is_feasible(problem: Subproblem) -> bool:
    """(5.5) with the shortest free jobs next to B, and (5.6) with the longest next to A."""
    left = problem.open_left
    rise = max(sum_of_smallest(problem, min(left, 1)), sum_of_smallest(problem, left))
    return ((left == 0) | (rise < problem.slack_left)) & (
        (problem.open_right <= 1)
        | (problem.slack_right + sum_of_largest(problem, max(problem.open_right - 1, 0)) >= 0)
    )


@hot_kernel
def slack_needed_right(problem: Subproblem) -> int:
    """The most that any order of the free jobs asks of M_A. SPT order asks that much."""
    return -sum_of_smallest(problem, max(min(problem.falling, problem.open_right - 1), 0))


@hot_kernel
def slack_needed_left(problem: Subproblem) -> int:
    """The same for M_B, which must be strictly larger."""
    not_falling = problem.open_right + problem.open_left - problem.falling
    return sum_of_largest(problem, min(max(not_falling, 1), problem.open_left))


@hot_kernel
def sigma_fits_right(problem: Subproblem) -> bool:
    return (problem.open_right <= 1) | (problem.slack_right >= slack_needed_right(problem))


@hot_kernel
def sigma_fits_left(problem: Subproblem) -> bool:
    return (problem.open_left == 0) | (problem.slack_left > slack_needed_left(problem))
