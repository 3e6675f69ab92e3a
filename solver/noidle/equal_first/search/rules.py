"""The dominance rules D_ij (Section 5.4), which discard a child that a swap of jobs improves.

A rule swaps the *outer* block, which ends in the new job, with the *inner* one, a gap further in.
It forbids the jobs that are short enough for the swap to gain, and long enough for it to be
feasible. On the left side, signs are turned.

As printed the rules discard on equal sums too, so that two orders discard each other and the
optimum is lost. Here equal sums discard only the order whose earlier block has the larger job
number, comparing the jobs nearest the blocking position.
"""

from typing import NamedTuple

from noidle.equal_first.search.branching import floor_of
from noidle.equal_first.search.job_sets import Jobs, jobs_before, jobs_under
from noidle.equal_first.search.node import UnpackedNode, Workspace
from noidle.runtime.jit import hot_kernel

_HIGH = 2**60


class Rules(NamedTuple):
    max_block: int
    max_gap: int


@hot_kernel
def rules_apply(rules: Rules, node: UnpackedNode, position: int, sign: int) -> bool:
    """Whether a job in this position has another on its side to be swapped with."""
    return (rules.max_block > 0) & (position != node.k - 1 - (sign < 0))


@hot_kernel
def dominated_jobs(rules: Rules, jobs: Jobs, work: Workspace, node: UnpackedNode, sign: int) -> int:
    """A set with those free jobs that some rule forbids to come next."""
    # Blocks begin and end at indices into `levels`, and the side runs from `start` to `end`.
    levels, start = work.levels, node.k - 1
    end = jobs.n - node.open_right if sign > 0 else node.open_left
    placed, floor = sign * (end - start), levels[start] + floor_of(sign)
    dominated, outer, outer_low = 0, end, _HIGH
    for block in range(1, min(rules.max_block, placed + 1 >> 1) + 1):
        outer_sum = levels[end] - levels[outer]  # without the new job
        inner_end, gap_low = outer, _HIGH
        for _gap in range(min(rules.max_gap, placed + 1 - 2 * block) + 1):
            inner = inner_end - sign * block
            inner_job = work.sequence[inner - (sign < 0)]
            if block == 1:
                gaining = jobs_before(inner_job, sign)
            else:
                wins_tie = sign * inner_job > sign * work.sequence[outer - (sign < 0)]
                inner_sum = levels[inner_end] - levels[inner]
                gaining = jobs_under(jobs, sign, inner_sum - outer_sum + wins_tie)

            # After the swap come the outer block, the gap and the inner block, in that order.
            gap_low = min(gap_low, levels[inner_end])
            inner_low = _lowest_inside(work, inner, inner_end, sign) - levels[inner]
            low = min(gap_low, levels[outer] + inner_low) - levels[inner_end]
            too_low = jobs_under(jobs, sign, floor - (levels[inner] + outer_sum + low))
            outer_fits = levels[inner] + outer_low - levels[outer] >= floor
            dominated |= gaining & ~too_low if outer_fits else 0
            inner_end -= sign
        outer_low = min(outer_low, levels[outer])
        outer -= sign
    return dominated


@hot_kernel
def _lowest_inside(work: Workspace, start: int, end: int, sign: int) -> int:
    lowest, index = _HIGH, start + sign
    while index != end:
        lowest = min(lowest, work.levels[index])
        index += sign
    return lowest
