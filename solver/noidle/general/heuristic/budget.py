"""How much of its work or time the heuristic has left. A unit of either is about a microsecond."""

from typing import Protocol

from noidle.context import Context

_UNITS_PER_SECOND = 1e6
_MEMORY = 20_000  # units of work over which the pace is averaged, roughly


class Budget(Protocol):
    fixed: bool  # whether the course of the search must be the same on every machine

    @property
    def left(self) -> float: ...

    @property
    def pace(self) -> float:
        """What a unit of work takes from `left`."""

    def charge(self, work: float, seconds: float | None = None) -> None:
        """Note work that is done. If it was timed, it also sets the pace."""


class Work:
    fixed, pace = True, 1.0

    def __init__(self, work: int) -> None:
        self.left = float(work)

    def charge(self, work: float, seconds: float | None = None) -> None:
        self.left -= work


class Time:
    fixed = False

    def __init__(self, context: Context, deadline: float) -> None:
        self._context, self._deadline = context, deadline
        self._work = self._time = 1000.0

    @property
    def left(self) -> float:
        return (self._deadline - self._context.elapsed) * _UNITS_PER_SECOND

    @property
    def pace(self) -> float:
        return self._time / self._work

    def charge(self, work: float, seconds: float | None = None) -> None:
        if seconds is None:
            return
        kept = _MEMORY / (_MEMORY + work)
        self._work = kept * self._work + work
        self._time = kept * self._time + seconds * _UNITS_PER_SECOND
