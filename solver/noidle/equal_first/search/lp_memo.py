"""Remembers the LP bounds that HiGHS has found, so that no LP is solved twice in one search.

What the LP adds to the simple bound depends only on n_A, the multiset of free steps, and the two
slacks. Slack that no order could use up is cut off, so that more subproblems share a key.
"""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.equal_first.search.feasibility import slack_needed_left, slack_needed_right
from noidle.equal_first.search.subproblem import Subproblem, free_step
from noidle.equal_first.search.table import NOTHING, HashTable, find, new_table
from noidle.runtime.jit import hot_kernel

# The entries of LpMemo.request. The free steps follow, in SPT order.
ROW, OPEN_RIGHT, OPEN_LEFT, SLACK_RIGHT, SLACK_LEFT, FIRST_STEP = range(6)


class LpMemo(NamedTuple):
    gains: HashTable
    distinct_steps: Ints
    digit_values: Ints  # a multiset is a number with a digit per distinct step
    request: Ints


def new_lp_memo(steps: Ints) -> LpMemo:
    distinct, counts = np.unique(steps, return_counts=True)
    digit_values = np.cumprod(np.append(1, counts[:-1] + 1))
    request = np.zeros(FIRST_STEP + len(steps), dtype=np.int64)
    return LpMemo(new_table(key_words=4, rows=256), distinct, digit_values, request)


@hot_kernel
def remembered_gain(problem: Subproblem, memo: LpMemo) -> int:
    """The LP bound less the simple bound, or NOTHING after writing a request for it."""
    needed_right, needed_left = slack_needed_right(problem), max(slack_needed_left(problem), 0)
    slack_right = min(max(problem.slack_right, 0), needed_right)
    slack_left = min(problem.slack_left, needed_left)
    if slack_right == needed_right and slack_left == needed_left:
        return 0  # σ breaks only the strictness of (5.5), which an LP cannot express

    multiset = digit = 0
    for rank in range(problem.open_right + problem.open_left):
        step = memo.request[FIRST_STEP + rank] = free_step(problem, rank)
        while memo.distinct_steps[digit] != step:
            digit += 1
        multiset += memo.digit_values[digit]
    row = find(memo.gains, (multiset, problem.open_right, slack_right, slack_left))
    gain: int = memo.gains.rows[row, -1]
    if gain == NOTHING:
        memo.request[ROW] = row
        memo.request[OPEN_RIGHT], memo.request[OPEN_LEFT] = problem.open_right, problem.open_left
        memo.request[SLACK_RIGHT], memo.request[SLACK_LEFT] = slack_right, slack_left
    return gain
