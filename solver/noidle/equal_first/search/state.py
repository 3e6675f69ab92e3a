"""The state of a running search: all that it carries from one slice of work to the next."""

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
BRANCHED, BY_RULE, INFEASIBLE, SOLVED, BY_BOUND, LISTED, RULE_TESTS, BOUND_TESTS = range(8)


class Switches(NamedTuple):
    """At which depths the bound and the rules are on. A set of depths has a bit for each."""

    bound_depths: int = -1
    rule_depths: int = -1
    improved_elsewhere: bool = False  # where the bound is off: bound I, or else the simple one


class Progress:
    incumbent: int
    lower_bound: int
    next_root: int
    waiting: int  # the children still to be considered, while one waits for its bound
    tally: Annotated[Ints, MAX_JOBS + 1, BOUND_TESTS + 1]
    # The incumbent is σ of this subproblem.
    best_sequence: Annotated[Ints, MAX_JOBS]
    best_open_right: int
    best_open_left: int


class State(NamedTuple):
    jobs: Jobs
    rules: Rules
    switches: Switches
    work: Workspace
    active: ActiveList
    progress: Progress


def initial_state(variant: Variant, switches: Switches, steps: Ints, spare_words: int) -> State:
    """Section 5.5: the SPT schedule is the incumbent, and the roots are still to be considered.

    The active list keeps `spare_words` more with each packed node.
    """
    n, levels = len(steps), [0, *accumulate(steps.tolist())]
    progress = new_record(Progress)
    progress.incumbent = sum(levels) - n * min(levels[:-1])
    progress.best_open_right, progress.next_root = n, 1
    # σ(Λ, Λ) costs Σd less for each later k, so the first or the last root is the cheapest.
    progress.lower_bound = sum(levels) - (n - 1) * max(levels[-1], 0)
    work, rules = new_workspace(n), Rules(variant.max_block, variant.max_gap)
    active = new_active_list(int(work.words) + spare_words)
    return State(new_jobs(steps), rules, switches, work, active, progress)
