"""Checks of the arguments of public functions, so that a slip is refused instead of misread.

Python would take the list `[False]` for true, and `True` for the number 1. Each check here returns
the value in its plain form, or raises an `InputError` that names the argument.
"""

import os
import reprlib
from collections.abc import Iterable, Mapping, Set
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np

from noidle.errors import InputError

Kind = TypeVar("Kind")


def flag(name: str, value: object) -> bool:
    """True or False, for which 1 and 0 may stand."""
    if isinstance(value, Integral | np.bool_) and value in (0, 1):
        return bool(value)
    raise _refusal(name, "True or False", value)


def whole_number(name: str, value: object, least: int = 0, most: int | None = None) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool):
        whole = int(value)
        if least <= whole and (most is None or whole <= most):
            return whole
    span = "up" if most is None else f"to {most:,}"
    raise _refusal(name, f"a whole number from {least:,} {span}", value)


def limit(name: str, value: object) -> float | None:
    """A number from 0 up, or None for no limit."""
    if value is None:
        return None
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(min(value, 10**300) if isinstance(value, int) else value)
        if number >= 0:
            return number
    raise _refusal(name, "a number from 0 up, or None", value)


def of_type(name: str, value: object, kind: type[Kind]) -> Kind:
    if isinstance(value, kind):
        return value
    article = "an" if kind.__name__[0] in "AEIOU" else "a"
    raise _refusal(name, "text" if kind is str else f"{article} {kind.__name__}", value)


def path(value: object) -> str:
    text = os.fspath(value) if isinstance(value, os.PathLike) else value
    return of_type("path", text, str)


def function(name: str, value: object) -> None:
    if not callable(value):
        raise _refusal(name, "a function", value)


def sequence(name: str, value: object) -> tuple[Any, ...]:
    """Items in an order of their own, which a set or a dict does not give."""
    is_keys = isinstance(value, type({}.keys()))
    if isinstance(value, Iterable) and (is_keys or not isinstance(value, Set | Mapping | bytes)):
        return tuple(value)
    raise _refusal(name, "a list", value)


def array(value: Any, wanted: str) -> np.ndarray:
    """As `np.asarray`, but a masked entry, or a bool among numbers, does not become a number.

    `wanted` is the message for rows of different lengths.
    """
    if isinstance(value, np.ndarray) and hasattr(value, "mask") and value.mask.any():
        raise InputError(f"{wanted}, and none may be masked")
    try:
        table = np.asarray(value)
    except ValueError:
        raise InputError(wanted) from None
    if isinstance(value, list | tuple) and table.dtype.kind in "iuf":
        for row in value if table.ndim > 1 else [value]:
            kinds = {row.dtype.type} if isinstance(row, np.ndarray) else set(map(type, row))
            if kinds & {bool, np.bool_}:
                return np.asarray(value, dtype=object)
    return table


def _refusal(name: str, wanted: str, value: object) -> InputError:
    is_brief = isinstance(value, str | Real | list | tuple | set | None)
    shown = reprlib.repr(value) if is_brief else f"this {type(value).__name__}"
    return InputError(f"{name} must be {wanted}, not {shown}")
