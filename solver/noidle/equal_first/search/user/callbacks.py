"""The user's side of a question: a C function that builds the node and calls a bound or a rule.

It is compiled together with the user's function where Numba can do that, and is otherwise Python.
No exception can pass through it, so a function that fails leaves the question unanswered, and
`UserFunctions.raise_if_failed` tells the user why.
"""

import ctypes
import re
import textwrap
import traceback
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import register_jitable

from noidle.arrays import Ints
from noidle.equal_first.search.user import questions as q
from noidle.equal_first.search.user.compiling import in_python, jitted, snapshot
from noidle.equal_first.search.user.node import SearchNode
from noidle.errors import InputError
from noidle.runtime.clock import clock

_ADDRESSES = {"bound": q.BOUND_ADDRESS, "rule": q.RULE_ADDRESS}
_LARGEST = 2**62  # above every objective


class UserFunctions:
    """The bound and the rule of one search. `notes` says what the user should know of them."""

    def __init__(self, parameters: Mapping[str, Any], question: Ints) -> None:
        self.question = question
        self.notes: list[str] = []
        self._given: dict[int, tuple[str, Any]] = {}  # by address
        self._callbacks: list[Any] = []  # an address is valid only while its callback lives
        self._failure: BaseException | None = None
        given = given_functions(parameters)
        for role, function in given.items():
            callback = compiled(role, function)
            if isinstance(callback, str):
                self.notes.append(
                    f"Your {_title(role, function)} ran as plain Python, which is much slower. "
                    f"Numba cannot compile it: {callback}."
                )
                callback = self._python_callback(role, in_python(function))
            address = question[_ADDRESSES[role]] = ctypes.cast(callback, ctypes.c_void_p).value or 0
            self._callbacks.append(callback)
            self._given[address] = role, in_python(function)
        self.notes.append(
            f"The lower bound rests on your {' and '.join(given)}, which noidle has not checked."
        )

    def raise_if_failed(self) -> None:
        """Raise what went wrong, if the last question has no answer."""
        if not (address := int(self.question[q.UNANSWERED])):
            return
        if self._failure is not None:
            raise self._failure
        role, function = self._given[address]
        _answer_in_python(role, function, self.question)  # for an exception with a traceback
        raise InputError(
            f"your {_title(role, function)} raised an exception when compiled, but not as plain "
            f"Python, on {_described(_node_in(self.question))}. Compiled integers have 64 bits"
        )

    def _python_callback(self, role: str, function: Any) -> Any:
        def answer(_address: int) -> None:
            try:
                self.question[q.ANSWER] = _answer_in_python(role, function, self.question)
                self.question[q.UNANSWERED] = 0
            except BaseException as error:  # ctypes would print it, and go on
                self._failure = error

        return q.Callback(answer)


def given_functions(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The user's functions among a variant's parameters, by their role: bound or rule."""
    return {role: parameters[role] for role in _ADDRESSES if parameters.get(role) is not None}


def compiled(role: str, function: Callable[..., Any]) -> Any:
    """The compiled callback for a bound or a rule, or text that says why there is none."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined, unused-ignore]
        return "NUMBA_DISABLE_JIT is set"
    if not isinstance(in_python(function), FunctionType):
        return f"it is a {type(function).__name__} object, not a plain function"
    return _compiled(_Version(role, snapshot(in_python(function)), function))


@dataclass(frozen=True)
class _Version:
    """A function, as a key that changes with its code and with all that it reads."""

    role: str
    snapshot: object
    function: Any = field(compare=False)


@lru_cache(maxsize=256)
def _compiled(version: _Version) -> Any:
    clock.pause()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", numba.NumbaWarning)
            return _compile(version.role, jitted(version.function))
    except Exception as error:  # Numba's refusals are of many classes
        return _reason(error)
    finally:
        clock.resume()


def _compile(role: str, function: Any) -> Any:
    def bound(question: Ints) -> Any:
        return function(_node_in(question))

    def rule(question: Ints) -> int:
        node, discarded = _node_in(question), 0
        for job in node.free:
            if question[q.JOBS] >> job & 1 and function(node, job):
                discarded |= 1 << job
        return discarded

    read_only = types.Array(types.int64, 1, "C", readonly=True)
    answer = numba.njit([(read_only,)], forceinline=True)(bound if role == "bound" else rule)
    for signature in function.nopython_signatures:
        returned = signature.return_type
        if not isinstance(returned, types.Integer if role == "bound" else types.Boolean):
            return f"its result would have the type {returned}"

    def callback(address: Any) -> None:
        question = numba.carray(address, q.LENGTH)
        try:
            question[q.ANSWER] = answer(question)
            question[q.UNANSWERED] = 0
        except Exception:
            pass

    return numba.cfunc(types.void(types.CPointer(types.int64)))(callback).ctypes


@register_jitable(forceinline=True)  # type: ignore[untyped-decorator]
def _node_in(question: Ints) -> SearchNode:
    """The node of a question. Both Python and compiled code call this."""
    n, k = int(question[q.N]), int(question[q.K])
    left, right = int(question[q.OPEN_LEFT]), int(question[q.OPEN_RIGHT])
    return SearchNode(
        int(question[q.A]),
        question[q.B : q.B + n],
        k,
        question[q.SEQUENCE + left : q.SEQUENCE + k - 1],
        question[q.SEQUENCE + k - 1 : q.SEQUENCE + n - right],
        question[q.FREE : q.FREE + left + right],
        int(question[q.BOUND]),
        left,
        right,
        int(question[q.SLACK_LEFT]),
        int(question[q.SLACK_RIGHT]),
        left <= right,
    )


def _answer_in_python(role: str, function: Any, question: Ints) -> int:
    node = _node_in(np.frombuffer(question.tobytes(), np.int64))  # a copy, for it may be kept
    if role == "bound":
        return max(min(int(_checked_call(role, function, node)), _LARGEST), 0)
    asked = int(question[q.JOBS])
    jobs = (job for job in node.free.tolist() if asked >> job & 1)
    return sum(1 << job for job in jobs if _checked_call(role, function, node, job))


def _checked_call(role: str, function: Any, *arguments: Any) -> Any:
    try:
        value = function(*arguments)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)[1:]
        file = frames[0].filename if frames else ""
        lines = [frame.lineno for frame in frames if frame.filename == file]
        call = "bound(node)" if role == "bound" else "rule(node, job)"
        place = f"at {file}, line {lines[-1]}" if lines else f"when called as {call}"
        said = f"{place}: {error}" if str(error) else place
        raise InputError(
            f"your {_title(role, function)} raised {type(error).__name__} {said}. "
            f"It was given {_described(*arguments)}"
        ) from error
    is_truth = isinstance(value, bool | np.bool_)
    if is_truth if role == "rule" else isinstance(value, int | np.integer) and not is_truth:
        return value
    wanted = "True or False" if role == "rule" else "an int (math.ceil rounds a bound up safely)"
    raise InputError(
        f"your {_title(role, function)} must return {wanted}, but returned {value!r}. "
        f"It was given {_described(*arguments)}"
    )


def _title(role: str, function: Any) -> str:
    name = getattr(in_python(function), "__name__", role)
    return role if name == role else f"{role} `{name}`"


def _described(node: SearchNode, job: int | None = None) -> str:
    return (
        f"the node a = {node.a}, b = {node.b.tolist()}, k = {node.k}, "
        f"before = {node.before.tolist()}, after = {node.after.tolist()}"
        + ("" if job is None else f", and job {job}")
    )


def _reason(error: Exception) -> str:
    """The line of Numba's long message that names the cause, and the place in the user's file."""
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    lines = (line.strip() for line in text.splitlines())
    cause = next((line for line in lines if line and not line.startswith("Failed in")), "")
    cause = textwrap.shorten(cause or type(error).__name__, 120, placeholder=" …").rstrip(".:")
    place = re.search(r'File "(.+?)", line (\d+)', text)
    is_users = place and not place[1].endswith("callbacks.py")
    return cause + (f" ({Path(place[1]).name}, line {place[2]})" if place and is_users else "")
