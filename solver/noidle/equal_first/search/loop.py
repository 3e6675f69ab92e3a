"""The search itself: initialisation (5.5), least-bound selection, fathoming, termination (5.6)."""

from enum import IntEnum

from noidle.equal_first.search import active_list, branching
from noidle.equal_first.search import state as s
from noidle.equal_first.search.bounds import improved_bound
from noidle.equal_first.search.feasibility import is_feasible, sigma_fits_left, sigma_fits_right
from noidle.equal_first.search.lp_memo import remembered_gain
from noidle.equal_first.search.node import Node, pack_root, place_job, unpack
from noidle.equal_first.search.rules import dominated_children
from noidle.equal_first.search.state import State
from noidle.equal_first.search.subproblem import Subproblem
from noidle.equal_first.search.table import NOTHING, has_room
from noidle.runtime.jit import hot_kernel


class Pause(IntEnum):
    """Why `advance` returned. Calling it again continues the search."""

    FINISHED = 0
    SLICE_DONE = 1
    NEEDS_LP = 2
    NEEDS_ROOM = 3


_WAITING_FOR_LP = -1  # a fate beside the columns of the tally
_NO_JOB = -1


@hot_kernel
def advance(state: State, nodes: int) -> int:
    """Branch at most this many nodes, and return a Pause."""
    active, progress, n = state.active, state.progress, len(state.work.steps)
    while progress[s.NEXT_ROOT] <= n:
        if not _consider_root(state, progress[s.NEXT_ROOT]):
            return Pause.NEEDS_LP.value
        progress[s.NEXT_ROOT] += 1
    for _ in range(nodes):
        if progress[s.NEXT_CHILD] == s.BETWEEN_NODES:
            if not active_list.has_bound_below(active, progress[s.INCUMBENT]):
                progress[s.LOWER_BOUND] = progress[s.INCUMBENT]
                return Pause.FINISHED.value
            if not (active_list.can_take(active, n) and has_room(state.memo.gains, n)):
                return Pause.NEEDS_ROOM.value
            least_bound = active_list.pop(active, state.work.packed)
            progress[s.LOWER_BOUND] = max(progress[s.LOWER_BOUND], least_bound)
        node = unpack(state.work)
        # Two calls, so that each is compiled for its own side.
        right = branching.extends_right(node)
        if not (_branch(state, node, True) if right else _branch(state, node, False)):
            return Pause.NEEDS_LP.value
    return Pause.SLICE_DONE.value


@hot_kernel
def _consider_root(state: State, k: int) -> bool:
    pack_root(state.work, k)
    node = unpack(state.work)
    problem = branching.root(node, state.work)
    fate, bound = _judge(state, problem)
    if fate == _WAITING_FOR_LP:
        return False
    state.tally[0, fate] += 1
    if fate == s.LISTED:
        active_list.push(state.active, bound, state.work.packed)
    elif fate == s.SOLVED and bound < state.progress[s.INCUMBENT]:
        _keep_sigma(state, node, problem, 0, _NO_JOB)
    return True


@hot_kernel
def _branch(state: State, node: Node, right: bool) -> bool:
    """Consider each child in SPT order. False if one must wait for an LP."""
    work, n = state.work, len(state.work.steps)
    free = node.open_right + node.open_left
    position = branching.next_position(node, n, right)
    dominated = dominated_children(state.rules, work, node, right)
    for rank in range(max(state.progress[s.NEXT_CHILD], 0), free):
        problem = branching.child(node, work.sums, rank, right)
        if not branching.may_come_next(node, problem.skipped, right):
            fate, bound = s.INFEASIBLE, 0
        elif dominated >> rank & 1:
            fate, bound = s.BY_RULE, 0
        else:
            fate, bound = _judge(state, problem)
        if fate == s.LISTED:
            record = active_list.push(state.active, bound, work.packed)
            place_job(work, state.active.pool, record, position, work.free[rank], right)
        elif fate == _WAITING_FOR_LP:
            state.progress[s.NEXT_CHILD] = rank
            return False
        elif bound < state.progress[s.INCUMBENT] and fate == s.SOLVED:
            _keep_sigma(state, node, problem, position, work.free[rank])
        state.tally[n - free + 1, fate] += 1
    state.tally[n - free, s.BRANCHED] += 1
    state.progress[s.NEXT_CHILD] = s.BETWEEN_NODES
    return True


@hot_kernel
def _judge(state: State, problem: Subproblem) -> tuple[int, int]:
    """What becomes of a subproblem, and its bound."""
    incumbent, bound = state.progress[s.INCUMBENT], problem.sigma
    if not is_feasible(problem):
        return s.INFEASIBLE, bound
    if sigma_fits_right(problem) & sigma_fits_left(problem):
        return s.SOLVED, bound
    if state.bound_kind != s.SIMPLE and bound < incumbent:
        if state.bound_kind == s.IMPROVED:
            bound = improved_bound(problem)
        elif state.bound_kind == s.LP:
            gain = remembered_gain(state.memo, problem)
            if gain == NOTHING:
                return _WAITING_FOR_LP, bound
            bound += gain
    return (s.LISTED if bound < incumbent else s.BY_BOUND), bound


@hot_kernel
def _keep_sigma(state: State, node: Node, problem: Subproblem, position: int, job: int) -> None:
    """Make σ the incumbent, for the child of `node` that has `job` in `position`."""
    work, n = state.work, len(state.work.steps)
    for filled in range(node.open_left, n - node.open_right):
        state.best_order[filled] = work.sequence[filled]
    if job != _NO_JOB:
        state.best_order[position] = job
    empty = n - problem.open_right  # σ fills the right side, then wraps round to the left
    for rank in range(node.open_right + node.open_left):
        if work.free[rank] != job:
            state.best_order[empty % n] = work.free[rank]
            empty += 1
    state.progress[s.INCUMBENT] = problem.sigma
