"""A part of a solve's budget."""

from noidle.context import Context

WORK_PER_SECOND = 1_000_000  # the heuristic's unit of work is about a microsecond


class Share:
    """It is used up with its work or with its seconds, whichever come first.

    Either may be infinite. With work alone, what is done does not depend on the machine's speed.
    """

    def __init__(self, context: Context, work: float, seconds: float) -> None:
        self.context = context
        self._work, self._seconds = work, seconds
        self._began, self._spent = context.elapsed, 0.0

    @property
    def size(self) -> float:
        """The work that is likely to fit."""
        return min(self._work, WORK_PER_SECOND * self._seconds)

    @property
    def used(self) -> float:
        """From 0 at the beginning to 1 at the end."""
        if self.size <= 0:
            return 1.0
        return max(self._spent / self._work, (self.context.elapsed - self._began) / self._seconds)

    def spend(self, work: float) -> None:
        self._spent += work
