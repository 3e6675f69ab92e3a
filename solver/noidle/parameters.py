"""The kinds of setting that a method may list in its `PARAMETERS`."""

from dataclasses import dataclass
from numbers import Real
from typing import Protocol, cast


class Parameter(Protocol):
    def read(self, value: object) -> object:
        """The value as the method gets it. A ValueError says what was expected instead."""


@dataclass(frozen=True)
class Choice:
    words: tuple[str, ...]

    def read(self, value: object) -> str:
        if not (isinstance(value, str) and value in self.words):
            raise ValueError(" or ".join(map(repr, self.words)))
        return value


@dataclass(frozen=True)
class WholeNumber:
    least: int = 0
    most: int = 10**18

    def read(self, value: object) -> int:
        if isinstance(value, Real) and not isinstance(value, bool):  # 1e9 is whole too
            number = cast(float, value)
            if self.least <= number <= self.most and number == int(number):
                return int(number)
        raise ValueError(f"a whole number from {self.least:,} to {self.most:,}")
