"""Everything that a search carries from one slice of work to the next."""

from itertools import accumulate
from typing import Annotated, NamedTuple

from noidle.arrays import Ints
from noidle.equal_first.search.active_list import ActiveList, new_active_list
from noidle.equal_first.search.job_sets import MAX_JOBS, Jobs, new_jobs
from noidle.equal_first.search.node import Workspace, new_workspace
from noidle.equal_first.search.record import new_record
from noidle.equal_first.search.rules import Rules
from noidle.equal_first.search.variants import Variant

# The columns of Progress.tally, which has a row per depth.
BRANCHED, BY_RULE, INFEASIBLE, SOLVED, BY_BOUND, LISTED = range(6)


class Progress:
    incumbent: int
    lower_bound: int
    next_root: int
    waiting: int  # the children still to be considered, while one waits for its bound
    bounds_computed: int
    tally: Annotated[Ints, MAX_JOBS + 1, LISTED + 1]
    # The incumbent is σ of this subproblem.
    best_sequence: Annotated[Ints, MAX_JOBS]
    best_open_right: int
    best_open_left: int


class State(NamedTuple):
    jobs: Jobs
    rules: Rules
    work: Workspace
    active: ActiveList
    progress: Progress


def initial_state(variant: Variant, steps: Ints) -> State:
    """Section 5.5: the SPT schedule is the incumbent, and the roots are still to be considered."""
    n, levels = len(steps), [0, *accumulate(steps.tolist())]
    progress = new_record(Progress)
    progress.incumbent = sum(levels) - n * min(levels[:-1])
    progress.best_open_right, progress.next_root = n, 1
    # σ(Λ, Λ) costs Σd less for each later k, so the first or the last root is the cheapest.
    progress.lower_bound = sum(levels) - (n - 1) * max(levels[-1], 0)
    work, rules = new_workspace(n), Rules(variant.max_block, variant.max_gap)
    return State(new_jobs(steps), rules, work, new_active_list(int(work.words)), progress)
