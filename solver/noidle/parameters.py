"""The kinds of setting that a method can take, each with the check of a caller's value.

A method lists its settings in `PARAMETERS`, a mapping from each name to one of these kinds.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import groupby
from numbers import Real
from typing import Any, Protocol, cast


class Parameter(Protocol):
    """One setting of a method."""

    def read(self, value: object) -> object:
        """The value as the method gets it. A ValueError says what was expected instead."""


@dataclass(frozen=True)
class Choice:
    """A setting that is one of a few words."""

    words: tuple[str, ...]

    def read(self, value: object) -> str:
        if not (isinstance(value, str) and value in self.words):
            raise ValueError(" or ".join(map(repr, self.words)))
        return value


@dataclass(frozen=True)
class WholeNumber:
    """A setting that is a whole number within limits."""

    least: int = 0
    most: int = 10**18

    def read(self, value: object) -> int:
        if isinstance(value, Real) and not isinstance(value, bool):  # 1e9 is whole too
            number = cast(float, value)
            if self.least <= number <= self.most and number == int(number):
                return int(number)
        raise ValueError(f"a whole number from {self.least:,} to {self.most:,}")


@dataclass(frozen=True)
class Number:
    """A setting that is a real number within limits."""

    least: float = 0
    most: float = 10**18

    def read(self, value: object) -> float:
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if is_number and self.least <= cast(float, value) <= self.most:
            return float(cast(float, value))
        raise ValueError(f"a number from {self.least:,} to {self.most:,}")


@dataclass(frozen=True)
class Function:
    """A setting that is a function of the caller's. `call` shows how it will be called."""

    call: str

    def read(self, value: object) -> Callable[..., Any] | None:
        if not (value is None or callable(value)):
            raise ValueError(f"a function {self.call}")
        return value


@dataclass(frozen=True)
class Depths:
    """A setting that is a set of depths of a search tree, from 0 to `deepest`.

    The caller gives a depth, a list or a range of them, or text such as "0-3, 6" or "5-". The
    method gets text in one standard spelling, so that equal sets are equal settings.
    """

    deepest: int

    def read(self, value: object) -> str:
        depths = sorted(self.members(value))
        spans = [
            [depth for _, depth in consecutive]
            for _, consecutive in groupby(enumerate(depths), lambda pair: pair[1] - pair[0])
        ]
        return ",".join(f"{s[0]}-{s[-1]}" if s[1:] else str(s[0]) for s in spans)

    def members(self, value: object) -> set[int]:
        """The depths that a value stands for."""
        depth = WholeNumber(0, self.deepest).read
        try:
            if not isinstance(value, str):
                return set(map(depth, value if isinstance(value, Iterable) else [value]))
            found: set[int] = set()
            for part in filter(None, value.replace(" ", "").split(",")):
                first, dash, last = re.split("(-|$)", part, maxsplit=1)
                low = depth(int(first))
                high = depth(int(last or self.deepest)) if dash else low
                if high < low:
                    raise ValueError
                found.update(range(low, high + 1))
            return found
        except ValueError:
            examples = "such as 3, [0, 1, 2], '0-4' or '5-'"
            raise ValueError(f"depths from 0 to {self.deepest}, {examples}") from None
