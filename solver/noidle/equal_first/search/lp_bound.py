"""Bound L (Section 5.2.3): the value of a linear program, found exactly and without an LP solver.

The LP gives each open position a mix of the free steps. Put them in σ's order: the right side
outward, a *middle* position that is under no condition, and the left side inward. A side's first
c positions *draw* on its slack, and must not exceed it. σ draws the most there is, for every c,
and the LP pays one for each unit by which it draws less.

So cutting σ's draws down to the slacks gives a bound. Each slack sets a floor for the partial sums
of the steps, and the side with the higher floor is *tight*. If σ does not overdraw it with all its
positions, the cut sums are convex, hence a mix of the steps, and the bound is the optimum.

Otherwise take the dual. Prices turn the positions' weights into any sequence that falls by at most
1 at a time, and the steps are assigned by sorting. Only the first, middle and last weight enter
the other terms, so the rest are best as near as they may be to the weight at which the steps change
sign. That leaves one run of weights on the loose side of it, whose length follows from the slack,
and two on the tight side: an *inner* run that ends in the middle, and an *outer* one that ends next
to the tight side's placed jobs. The dual is concave in their two lengths, with corners at whole
numbers, and any lengths give a valid bound.

No sum has more than a few times n² steps, so 64 bits hold them all.
"""

from typing import NamedTuple

from noidle.equal_first.search.subproblem import Subproblem, sum_of_largest, sum_of_smallest
from noidle.runtime.jit import hot_kernel


class _Side(NamedTuple):
    sign: int
    positions: int  # those under a condition
    slack: int
    drawing: int  # how many free steps draw on the slack


@hot_kernel
def lp_gain(problem: Subproblem, _memo: None) -> int:
    """The LP bound less the simple bound."""
    free = problem.open_right + problem.open_left
    on_right = max(problem.open_right - 1, 0)
    right = _Side(1, on_right, max(problem.slack_right, 0), problem.falling)
    left = _Side(-1, free - 1 - on_right, problem.slack_left, free - problem.falling)
    left_is_tight = sum_of_smallest(problem, free) - left.slack >= -right.slack
    tight, loose = (left, right) if left_is_tight else (right, left)
    is_cut_enough = _draw(problem, tight, tight.positions) <= tight.slack

    gain = 0
    for count in range(1, tight.positions + 1):
        excess = _draw(problem, tight, count) - tight.slack
        gain += max(excess, 0) if is_cut_enough else excess
    for count in range(1, loose.positions + 1):
        allowed = _draw(problem, loose, count if is_cut_enough else min(count, loose.drawing))
        gain += _draw(problem, loose, count) - min(allowed, loose.slack)
    return gain if is_cut_enough else gain + _best_runs(problem, tight, loose)


@hot_kernel
def _draw(problem: Subproblem, side: _Side, count: int) -> int:
    """The most that this many free steps take from the side's slack."""
    return -sum_of_smallest(problem, count) if side.sign > 0 else sum_of_largest(problem, count)


@hot_kernel
def _best_runs(problem: Subproblem, tight: _Side, loose: _Side) -> int:
    """Climb in the lead of the inner run over the outer one: upward from 0, or else downward."""
    best, lead, direction = -1, 0, 1
    while True:
        value = _best_runs_with_lead(problem, tight, loose, lead)
        if value > best:
            best, lead = value, lead + direction
        elif lead == 1:
            lead = direction = -1
        else:
            return best


@hot_kernel
def _best_runs_with_lead(problem: Subproblem, tight: _Side, loose: _Side, lead: int) -> int:
    """Lengthen one run until it has its lead, and then both for as long as the dual gains."""
    total = _draw(problem, tight, problem.open_right + problem.open_left)
    value = inner = outer = 0
    while True:
        inner_grows, outer_grows = outer >= -lead, inner >= lead
        given_up = _draw(problem, loose, min(max(loose.positions - inner, 0), loose.drawing))
        change = inner_grows * (total - tight.slack + min(given_up, loose.slack))
        change += outer_grows * tight.slack
        inner, outer = inner + inner_grows, outer + outer_grows
        in_runs = min(inner, loose.positions + 1) + min(outer, tight.positions)
        change -= _draw(problem, tight, min(in_runs, tight.drawing))
        if inner_grows & outer_grows & (change <= 0):
            return value
        value += change
