"""Everything that a search carries from one slice of work to the next."""

from typing import NamedTuple

import numpy as np

from noidle.arrays import Ints
from noidle.equal_first.search.active_list import ActiveList, new_active_list
from noidle.equal_first.search.lp_memo import LpMemo, new_lp_memo
from noidle.equal_first.search.node import Workspace, new_workspace
from noidle.equal_first.search.rules import Rules
from noidle.equal_first.search.variants import BOUNDS, Variant

SIMPLE, IMPROVED, LP = (BOUNDS.index(letter) for letter in "BIL")

# The entries of State.progress. NEXT_CHILD is where branching resumes after an LP.
INCUMBENT, LOWER_BOUND, NEXT_ROOT, NEXT_CHILD = range(4)
BETWEEN_NODES = -1

# The columns of State.tally, which has a row per depth.
BRANCHED, BY_RULE, INFEASIBLE, SOLVED, BY_BOUND, LISTED = range(6)


class State(NamedTuple):
    bound_kind: int
    work: Workspace
    rules: Rules
    active: ActiveList
    memo: LpMemo
    progress: Ints
    best_order: Ints
    tally: Ints


def initial_state(variant: Variant, steps: Ints, spt_cost: int) -> State:
    """Section 5.5: the SPT schedule is the incumbent, and the roots are still to be considered."""
    n = len(steps)
    work = new_workspace(steps)
    # σ(Λ, Λ) costs Σd less for each later k, so the first or the last root is the cheapest.
    cheapest_root = int((n - np.arange(n)) @ steps) - (n - 1) * max(int(steps.sum()), 0)
    return State(
        bound_kind=BOUNDS.index(variant.bound),
        work=work,
        rules=Rules(variant.max_block, variant.max_gap, *np.zeros((2, n + 1), dtype=np.int64)),
        active=new_active_list(len(work.packed)),
        memo=new_lp_memo(steps),
        progress=np.array([spt_cost, cheapest_root, 1, BETWEEN_NODES]),
        best_order=np.arange(n),
        tally=np.zeros((n + 1, LISTED + 1), dtype=np.int64),
    )
