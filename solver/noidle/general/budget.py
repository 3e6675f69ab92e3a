"""How much one stage of a method may do, in seconds or in units of work.

A unit of work is about a microsecond, but it is counted and not timed. So a stage that is limited
by work alone does the same on every computer.
"""

import math

from noidle.context import Context
from noidle.general.incumbent import Incumbent

WORK_PER_SECOND = 1_000_000
_PACE_MEMORY = 20_000  # units of work over which the pace is averaged, roughly


class Budget:
    """It starts when it is made, and ends with its work or its seconds, whichever comes first."""

    def __init__(self, context: Context, work: float = math.inf, seconds: float = math.inf) -> None:
        self.context = context
        self.is_repeatable = math.isinf(seconds)
        self.size = min(work, WORK_PER_SECOND * seconds)  # the work that is likely to fit
        self._work, self._seconds = work, seconds
        self._began, self._spent = context.elapsed, 0.0
        self._timed_work = self._time_taken = 1000.0

    @property
    def left(self) -> float:
        """In units of work, or microseconds."""
        seconds = self._began + self._seconds - self.context.elapsed
        return min(self._work - self._spent, WORK_PER_SECOND * seconds)

    @property
    def used(self) -> float:
        """From 0 at the beginning to 1 at the end."""
        if self.size <= 0:
            return 1.0
        return max(self._spent / self._work, (self.context.elapsed - self._began) / self._seconds)

    @property
    def pace(self) -> float:
        """What a unit of work takes from `left`: more than 1 on a slow computer, if time counts."""
        return self._time_taken / self._timed_work

    def spend(self, work: float, seconds: float | None = None) -> None:
        """Note work that is done. If it was timed, it also sets the pace."""
        self._spent += work
        if seconds is not None and not self.is_repeatable:
            kept = _PACE_MEMORY / (_PACE_MEMORY + work)
            self._timed_work = kept * self._timed_work + work
            self._time_taken = kept * self._time_taken + seconds * WORK_PER_SECOND

    def allows_work_on(self, best: Incumbent) -> bool:
        left = self.left  # read first: if this is the time limit, the context must notice it too
        return best.goes_on() and left > 0
