"""The search's side of a call to a user's bound or rule: it writes a *question*, and calls.

A question is one array of integers, with the node and room for the answer. The function that
answers it is known only by its address, so no kernel here depends on the user's code.
"""

import ctypes
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from noidle.arrays import Ints
from noidle.equal_first.search.job_sets import MAX_JOBS
from noidle.equal_first.search.node import UnpackedNode, Workspace
from noidle.equal_first.search.subproblem import Subproblem
from noidle.runtime.intrinsics import compiled_as, lowest_bit
from noidle.runtime.jit import hot_kernel

# The same throughout a search. A function's address is 0 if the user gave none.
BOUND_ADDRESS, RULE_ADDRESS, OWN_ADDRESS, N, A, BASE_COST = range(6)
# The node. JOBS is the set that a rule is asked about.
K, OPEN_LEFT, OPEN_RIGHT, SLACK_LEFT, SLACK_RIGHT, BOUND, JOBS = range(6, 13)
# UNANSWERED is the address called, until the function there has answered.
ANSWER, UNANSWERED = 13, 14
# Where three arrays begin: the times, the placed jobs by position, and the free jobs.
B, SEQUENCE, FREE, LENGTH = (15 + index * MAX_JOBS for index in range(4))

Callback = ctypes.CFUNCTYPE(None, ctypes.c_void_p)  # it gets the question's address


def new_question(a: int, b: Ints, base_cost: int) -> Ints:
    question = np.zeros(LENGTH, dtype=np.int64)
    question[OWN_ADDRESS], question[N] = question.ctypes.data, len(b)
    question[A], question[BASE_COST], question[B : B + len(b)] = a, base_cost, b
    return question


@hot_kernel
def ask_bound(
    question: Ints, work: Workspace, k: int, problem: Subproblem, free: int, bound: int
) -> int:
    """The larger of `bound` and the user's, as costs. See UNANSWERED for whether it failed."""
    if not question[BOUND_ADDRESS]:
        return bound
    _write_node(question, work, k, problem, free, bound)
    _ask(question, question[BOUND_ADDRESS])
    larger: int = max(question[ANSWER], question[BOUND]) - question[BASE_COST]
    return larger


@hot_kernel
def ask_rule(question: Ints, work: Workspace, node: UnpackedNode, bound: int, jobs: int) -> int:
    """Those of this set of jobs that the user's rule discards."""
    if not (question[RULE_ADDRESS] and jobs):
        return 0
    _write_node(question, work, node.k, node, node.free, bound)
    question[JOBS] = jobs
    _ask(question, question[RULE_ADDRESS])
    discarded: int = question[ANSWER]
    return discarded


@hot_kernel
def _write_node(
    question: Ints, work: Workspace, k: int, sides: UnpackedNode | Subproblem, free: int, bound: int
) -> None:
    question[K], question[BOUND] = k, question[BASE_COST] + bound
    question[OPEN_LEFT], question[OPEN_RIGHT] = sides.open_left, sides.open_right
    question[SLACK_LEFT], question[SLACK_RIGHT] = sides.slack_left, sides.slack_right
    # Unsigned, or Numba would test each index for being negative.
    for position in range(sides.open_left, question[N] - sides.open_right):
        question[np.uint8(SEQUENCE + position)] = work.sequence[np.uint8(position)]
    cell = FREE
    while free:
        question[np.uint8(cell)] = lowest_bit(free)
        free &= free - 1
        cell += 1


@hot_kernel
def _ask(question: Ints, address: int) -> None:
    question[UNANSWERED] = address
    _call(address, question[OWN_ADDRESS])


def _call_instruction(_: Any, address: Any, argument: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        pointer = ir.IntType(8).as_pointer()
        function = ir.FunctionType(ir.VoidType(), [pointer]).as_pointer()
        builder.call(
            builder.inttoptr(arguments[0], function), [builder.inttoptr(arguments[1], pointer)]
        )

    return types.void(types.int64, types.int64), emit


@compiled_as(_call_instruction)
def _call(address: int, argument: int) -> None:
    """Call the C function at this address."""
    Callback(int(address))(int(argument))
