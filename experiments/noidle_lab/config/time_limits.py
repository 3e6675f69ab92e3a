"""`time_limit`: a duration, or a formula in n and m such as `30 ms * n * m`.

A formula is parsed and its tree is walked here; it never runs as code.
"""

import ast
import math
import operator
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Annotated, Any

from pydantic import BeforeValidator

from noidle_lab.config.scalars import ambiguous_commas
from noidle_lab.config.values import quantity, shown

_UNITS = {
    unit: seconds
    for seconds, units in (
        (0.001, ("ms", "msec", "millisecond", "milliseconds")),
        (1, ("s", "sec", "second", "seconds")),
        (60, ("min", "minute", "minutes")),
        (3600, ("h", "hour", "hours")),
    )
    for unit in units
}
_OPERATIONS: dict[type[ast.operator], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}
_SIGNS = {"×": "*", "·": "*", "⋅": "*", "^": "**"} | {
    sign: sign for sign in ("+", "-", "*", "**", "/", "(", ")")
}
_TOKEN = re.compile(r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?)|[a-z]+|\*\*|\S")
_LONGEST_FORMULA = 200
_EXAMPLES = "120, 0.5, 2 min or 30 ms * n * m"


@cache
def seconds_for(limit: float | str, n: int, m: int) -> float:
    """The limit of a run with n jobs and m machines. A ValueError says why there is none."""
    if not isinstance(limit, str):
        return limit
    try:
        # Rounded, so that `30 ms * n * m` at 20 × 5 is the same limit as `3`.
        seconds = float(f"{_value(_parsed(limit), _UNITS | {'n': n, 'm': m}):.12g}")
    except (ArithmeticError, ValueError):
        raise ValueError(f"{limit} has no value for n = {n}, m = {m}") from None
    return _in_range(seconds, f"{limit} is {seconds:g} s for n = {n}, m = {m}, but ")


def _time_limit(value: Any) -> float | str:
    try:
        seconds = quantity(value, _UNITS | {"": 1, "m": 60}, _EXAMPLES)
    except ValueError:
        if not isinstance(value, str) or len(value) > _LONGEST_FORMULA:
            raise
        if cause := ambiguous_commas(value):
            raise ValueError(cause) from None
        if _power_of_time(_parsed(value)) not in (0, 1):
            raise ValueError(f"{shown(value)} is no duration; give its unit once") from None
        return value.strip()
    return _in_range(seconds)


def _in_range(seconds: float, lead: str = "") -> float:
    if not 0 < seconds <= 1e9:
        raise ValueError(
            f"{lead}must be above 0 and at most 1e9 seconds; leave it out for no limit"
        )
    return seconds


def _parsed(formula: str) -> ast.expr:
    """A unit is a factor: `n * m / 2 ms` is read as n · m / 2 · ms."""
    words: list[str] = []
    hint = ""
    for match in _TOKEN.finditer(formula.lower()):
        token = match[0]
        after_a_value = bool(words) and (words[-1][-1].isalnum() or words[-1] == ")")
        if token in _UNITS:
            words += ["*", token] if after_a_value else [token]
        elif token in _SIGNS:
            words.append(_SIGNS[token])
        elif not (match["number"] or token in ("n", "m")):
            hint = f"; {token!r} is not n, m, a unit (ms, s, min, h) or one of + - * / ^ ( )"
            break
        elif after_a_value:
            hint = f"; put * before {token}" + (", or write min" if token == "m" else "")
            break
        else:
            words.append(repr(min(float(token), 1e300)) if match["number"] else token)
    if not hint:
        with suppress(SyntaxError):
            tree = ast.parse(" ".join(words), mode="eval").body
            allowed = (ast.BinOp, ast.Constant, ast.Name, ast.Load, *_OPERATIONS)
            if all(isinstance(node, allowed) for node in ast.walk(tree)):
                return tree
    raise ValueError(f"expected a value such as {_EXAMPLES}, not {shown(formula)}{hint}")


def _value(node: ast.expr, names: dict[str, float]) -> float:
    if isinstance(node, ast.BinOp):
        return _OPERATIONS[type(node.op)](_value(node.left, names), _value(node.right, names))
    return float(names[node.id] if isinstance(node, ast.Name) else ast.literal_eval(node))


def _power_of_time(node: ast.expr) -> int:
    """0 for a bare number, which counts as seconds, and 1 for a duration."""
    if not isinstance(node, ast.BinOp):
        return int(isinstance(node, ast.Name) and node.id in _UNITS)
    left, right = _power_of_time(node.left), _power_of_time(node.right)
    if isinstance(node.op, ast.Mult):
        return left + right
    if isinstance(node.op, ast.Add | ast.Sub):
        if left != right:
            raise ValueError("give every term of the sum its unit, as in 1 s + 10 ms * n")
    elif right or (left and isinstance(node.op, ast.Pow)):
        raise ValueError("a unit cannot be in a divisor or a power")
    return left


TimeLimit = Annotated[float | str, BeforeValidator(_time_limit)]
