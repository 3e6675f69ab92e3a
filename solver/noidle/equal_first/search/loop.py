"""The main loop of the search (Sections 5.5 and 5.6): take the node of least bound, and branch.

`question` is None unless the user gave a bound or a rule. Numba then compiles the loop without the
lines that use it, so the named variants pay nothing for them.
"""

from collections.abc import Callable
from enum import IntEnum
from typing import Any

from noidle.arrays import Ints
from noidle.equal_first.search import active_list, branching
from noidle.equal_first.search import state as s
from noidle.equal_first.search.bounds import improved_gain
from noidle.equal_first.search.feasibility import is_feasible, sigma_fits_left, sigma_fits_right
from noidle.equal_first.search.job_sets import size_of
from noidle.equal_first.search.node import UnpackedNode, Workspace, pack_root, place_job, unpack
from noidle.equal_first.search.rules import dominated_jobs, rules_apply
from noidle.equal_first.search.state import State
from noidle.equal_first.search.subproblem import Subproblem
from noidle.equal_first.search.user import questions
from noidle.runtime.intrinsics import lowest_bit
from noidle.runtime.jit import hot_kernel

# A kernel from a feasible subproblem, and a memo that is None unless the bound keeps one, to what
# the bound adds to the simple one. A value below 0 pauses the search, which then asks again.
Gain = Callable[[Subproblem, Any], int]
Loop = Callable[[State, Any, Ints | None, int], int]

_NOT_LISTED, _WAITS = -1, -2  # in the place of an offset into the pool


class Pause(IntEnum):
    """Why `advance` returned. Calling it again continues the search."""

    FINISHED = 0
    SLICE_DONE = 1
    NEEDS_ANSWER = 2  # an LP is to be solved, or a function of the user's has failed
    NEEDS_ROOM = 3


def loop_with(gain: Gain) -> Loop:
    """The loop is compiled for one bound, so that a search compiles no other."""

    @hot_kernel
    def advance(state: State, memo: Any, question: Ints | None, nodes: int) -> int:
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
                root = branching.root(node, work, state.jobs)
                if _consider(state, root, node.k, node.free, gain, memo, question) == _WAITS:
                    return Pause.NEEDS_ANSWER.value
                progress.next_root += 1
            elif not _branch(state, node, gain, memo, question):
                return Pause.NEEDS_ANSWER.value
        return Pause.SLICE_DONE.value

    return advance


@hot_kernel
def _branch(state: State, node: UnpackedNode, gain: Gain, memo: Any, question: Ints | None) -> bool:
    """Consider each child in SPT order. False if one must wait for an answer."""
    jobs, work, progress = state.jobs, state.work, state.progress
    sign = branching.side_to_extend(node)
    position = branching.next_position(node, jobs.n, sign)
    children, progress.waiting = progress.waiting, 0
    if not children:
        children = allowed = branching.may_come_next(jobs, node, sign)
        depth = jobs.n - node.open_right - node.open_left
        if state.switches.rule_depths >> depth + 1 & 1:
            children &= ~dominated_jobs(state.rules, jobs, work, node, sign)
            can_act = rules_apply(state.rules, node, position, sign)
            if question is not None:
                own_bound = work.packed[work.words]
                children &= ~questions.ask_rule(question, work, node, own_bound, children)
                if question[questions.UNANSWERED]:
                    return False
                can_act |= question[questions.RULE_ADDRESS] != 0
            progress.tally[depth + 1, s.RULE_TESTS] += size_of(allowed) * can_act
        progress.tally[depth, s.BRANCHED] += 1
        progress.tally[depth + 1, s.INFEASIBLE] += size_of(node.free ^ allowed)
        progress.tally[depth + 1, s.BY_RULE] += size_of(allowed ^ children)
    while children:
        job = work.sequence[position] = lowest_bit(children)
        child = branching.child(node, work.sums, job, sign)
        record = _consider(state, child, node.k, node.free ^ 1 << job, gain, memo, question)
        if record == _WAITS:
            progress.waiting = children
            return False
        if record != _NOT_LISTED:
            place_job(work, jobs.n, state.active.pool, record, position, sign)
        children &= children - 1
    return True


@hot_kernel
def _consider(
    state: State,
    problem: Subproblem,
    k: int,
    free: int,
    gain: Gain,
    memo: Any,
    question: Ints | None,
) -> int:
    """Fathom a subproblem, or list a copy of the node being branched and return its offset."""
    progress, work, record = state.progress, state.work, _NOT_LISTED
    depth = state.jobs.n - problem.open_right - problem.open_left
    if not is_feasible(problem):
        fate = s.INFEASIBLE
    elif sigma_fits_right(problem) & sigma_fits_left(problem):
        fate = s.SOLVED
        if problem.sigma < progress.incumbent:
            _keep_sigma(progress, work, problem)
    else:
        fate, bound = s.BY_BOUND, problem.sigma
        if bound < progress.incumbent:
            is_on = state.switches.bound_depths >> depth & 1
            if is_on:
                bound += gain(problem, memo)
                if bound < problem.sigma:
                    return _WAITS
                progress.tally[depth, s.BOUND_TESTS] += 1
            elif state.switches.improved_elsewhere:
                bound += improved_gain(problem, None)
            if question is not None:
                work.packed[work.words] = bound  # listed with the node, for the user's rule
                if is_on & (bound < progress.incumbent):
                    bound = questions.ask_bound(question, work, k, problem, free, bound)
                    if question[questions.UNANSWERED]:
                        return _WAITS
            if bound < progress.incumbent:
                fate, record = s.LISTED, active_list.push(state.active, bound, work.packed)
    progress.tally[depth, fate] += 1
    return record


@hot_kernel
def _keep_sigma(progress: s.Progress, work: Workspace, problem: Subproblem) -> None:
    progress.incumbent = problem.sigma
    progress.best_open_right, progress.best_open_left = problem.open_right, problem.open_left
    for position in range(len(work.sequence)):
        progress.best_sequence[position] = work.sequence[position]
