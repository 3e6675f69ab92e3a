"""Two lower bounds on a subproblem: the simple bound B (5.2.1) and the improved bound I (5.2.2).

The simple bound is `Subproblem.sigma`, and a *gain* is what another bound adds to it.
In σ(B, A) the free job of rank s has the weight n_A − s, on either side. Picking one job up and
shifting the rest therefore changes the cost by a closed form, which also takes a parent's simple
bound to its child's.
"""

from noidle.equal_first.search.feasibility import sigma_fits_left, sigma_fits_right
from noidle.equal_first.search.subproblem import (
    Subproblem,
    free_step,
    sum_of_largest,
    sum_of_smallest,
)
from noidle.runtime.jit import hot_kernel


@hot_kernel
def cost_of_picking_right(step: int, smaller: int, sum_of_smaller: int) -> int:
    """What σ costs more when a job goes next to A, ahead of `smaller` free jobs."""
    return smaller * step - sum_of_smaller


@hot_kernel
def cost_of_picking_left(step: int, larger: int, sum_of_larger: int) -> int:
    """What σ costs more when a job goes next to B, behind `larger` free jobs."""
    return sum_of_larger - larger * step


@hot_kernel
def simple_gain(_problem: Subproblem, _memo: None) -> int:
    return 0


@hot_kernel
def improved_gain(problem: Subproblem, _memo: None) -> int:
    """Pick up and shift (Lemma 2), on each side that σ violates."""
    right = left = 0
    if not sigma_fits_right(problem):
        passed = 0
        step = free_step(problem, 0)
        while (passed < problem.open_right - 1) & (problem.slack_right + step < 0):
            passed += 1
            step = free_step(problem, passed)
        right = cost_of_picking_right(step, passed, sum_of_smallest(problem, passed))
    if not sigma_fits_left(problem):
        last = problem.open_right + problem.open_left - 1
        passed = 0
        step = free_step(problem, last)
        while (passed < problem.open_left - 1) & (problem.slack_left - step <= 0):
            passed += 1
            step = free_step(problem, last - passed)
        left = cost_of_picking_left(step, passed, sum_of_largest(problem, passed))
    return max(right, left)
