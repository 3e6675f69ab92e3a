"""The search itself: initialisation (5.5), least-bound selection, fathoming, termination (5.6)."""

from collections.abc import Callable
from enum import IntEnum
from typing import Any

from noidle.equal_first.search import active_list, branching
from noidle.equal_first.search import state as s
from noidle.equal_first.search.feasibility import is_feasible, sigma_fits_left, sigma_fits_right
from noidle.equal_first.search.job_sets import size_of
from noidle.equal_first.search.node import Node, Workspace, pack_root, place_job, unpack
from noidle.equal_first.search.rules import dominated_jobs
from noidle.equal_first.search.state import State
from noidle.equal_first.search.subproblem import Subproblem
from noidle.runtime.intrinsics import lowest_bit
from noidle.runtime.jit import hot_kernel

# A kernel from a feasible subproblem, and a memo that is None unless the bound keeps one, to what
# the bound adds to the simple one. A value below 0 pauses the search, which then asks again.
Gain = Callable[[Subproblem, Any], int]
Loop = Callable[[State, Any, int], int]

_NOT_LISTED, _WAITS = -1, -2  # in the place of an offset into the pool


class Pause(IntEnum):
    """Why `advance` returned. Calling it again continues the search."""

    FINISHED = 0
    SLICE_DONE = 1
    NEEDS_BOUND = 2
    NEEDS_ROOM = 3


def loop_with(gain: Gain) -> Loop:
    """The loop is compiled for one bound, so that a search compiles no other."""

    @hot_kernel
    def advance(state: State, memo: Any, nodes: int) -> int:
        """Take at most this many roots and nodes, and return a Pause."""
        active, progress, work, n = state.active, state.progress, state.work, state.jobs.n
        for _ in range(nodes):
            is_root = progress.next_root <= n
            if not progress.waiting:
                if not (is_root or active_list.has_bound_below(active, progress.incumbent)):
                    progress.lower_bound = progress.incumbent
                    return Pause.FINISHED.value
                if not active_list.can_take(active, n):
                    return Pause.NEEDS_ROOM.value
                if is_root:
                    pack_root(work, n, progress.next_root)
                else:
                    least_bound = active_list.pop(active, work.packed)
                    progress.lower_bound = max(progress.lower_bound, least_bound)
            node = unpack(work, state.jobs)
            if is_root:
                if _consider(state, branching.root(node, work, state.jobs), gain, memo) == _WAITS:
                    return Pause.NEEDS_BOUND.value
                progress.next_root += 1
            elif not _branch(state, node, gain, memo):
                return Pause.NEEDS_BOUND.value
        return Pause.SLICE_DONE.value

    return advance


@hot_kernel
def _branch(state: State, node: Node, gain: Gain, memo: Any) -> bool:
    """Consider each child in SPT order. False if one must wait for its bound."""
    jobs, work, progress = state.jobs, state.work, state.progress
    sign = branching.side_to_extend(node)
    position = branching.next_position(node, jobs.n, sign)
    children, progress.waiting = progress.waiting, 0
    if not children:
        allowed = branching.may_come_next(jobs, node, sign)
        children = allowed & ~dominated_jobs(state.rules, jobs, work, node, sign)
        depth = jobs.n - node.open_right - node.open_left
        progress.tally[depth, s.BRANCHED] += 1
        progress.tally[depth + 1, s.INFEASIBLE] += size_of(node.free ^ allowed)
        progress.tally[depth + 1, s.BY_RULE] += size_of(allowed ^ children)
    while children:
        job = work.sequence[position] = lowest_bit(children)
        record = _consider(state, branching.child(node, work.sums, job, sign), gain, memo)
        if record == _WAITS:
            progress.waiting = children
            return False
        if record != _NOT_LISTED:
            place_job(work, jobs.n, state.active.pool, record, position, sign)
        children &= children - 1
    return True


@hot_kernel
def _consider(state: State, problem: Subproblem, gain: Gain, memo: Any) -> int:
    """Fathom a subproblem, or list a copy of the node being branched and return its offset."""
    progress, n, record = state.progress, state.jobs.n, _NOT_LISTED
    if not is_feasible(problem):
        fate = s.INFEASIBLE
    elif sigma_fits_right(problem) & sigma_fits_left(problem):
        fate = s.SOLVED
        if problem.sigma < progress.incumbent:
            _keep_sigma(progress, state.work, problem)
    else:
        fate = s.BY_BOUND
        if problem.sigma < progress.incumbent:
            bound = problem.sigma + gain(problem, memo)
            if bound < problem.sigma:
                return _WAITS
            progress.bounds_computed += 1
            if bound < progress.incumbent:
                fate, record = s.LISTED, active_list.push(state.active, bound, state.work.packed)
    progress.tally[n - problem.open_right - problem.open_left, fate] += 1
    return record


@hot_kernel
def _keep_sigma(progress: s.Progress, work: Workspace, problem: Subproblem) -> None:
    progress.incumbent = problem.sigma
    progress.best_open_right, progress.best_open_left = problem.open_right, problem.open_left
    for position in range(len(work.sequence)):
        progress.best_sequence[position] = work.sequence[position]
