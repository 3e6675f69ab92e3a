"""The size of the chart and its parts, in inches."""

import math
from dataclasses import dataclass

from noidle.schedule import Schedule

AXIS_GAP = 0.36  # below each strip, for its time axis
_WIDTH_PER_JOB = 0.22
_NARROWEST, _WIDEST = 8.0, 15.0
_OVERVIEW_WIDTH, _CLOSE_UP = 12.0, 1.7  # a close-up gives each job that much more room
_TALLEST = 24.0
_MARGIN = 1.002  # keeps the last bar's edge in view
_MOST_STRIPS = 12
_MOST_JOBS_AT_EASE = 30
_MOST_JOBS_DRAWN = 2_000
_MOST_OPERATIONS_DRAWN = 20_000


@dataclass(frozen=True)
class Layout:
    """`span` is the time that a strip covers. Unless `detailed`, the one strip is a close-up."""

    strips: int
    span: float
    width: float
    row_height: float
    detailed: bool
    crowded: bool

    @classmethod
    def of(cls, schedule: Schedule) -> "Layout":
        n, m, times = schedule.instance.n, schedule.instance.m, schedule.instance.times
        makespan = max(int(schedule.completion.max()), 1)
        detailed = n <= _MOST_JOBS_DRAWN and n * m <= _MOST_OPERATIONS_DRAWN
        crowded = n > _MOST_JOBS_AT_EASE
        row_height = min(0.4 if crowded else 0.55, max(0.22, 3 / m), _TALLEST / m)
        # Enough room along the time axis for an average operation to hold its label.
        length = _WIDTH_PER_JOB * makespan / max(times.mean(), 1)
        if not detailed:
            span = _MARGIN * makespan * min(_OVERVIEW_WIDTH / (_CLOSE_UP * length), 1)
            return cls(1, span, _OVERVIEW_WIDTH, row_height, detailed, crowded)
        room = int(_TALLEST / (m * row_height + AXIS_GAP))
        strips = max(
            1,
            min(math.ceil(length / _WIDEST), room, _MOST_STRIPS, math.ceil(n / _MOST_JOBS_AT_EASE)),
        )
        width = min(max(2 * length, _NARROWEST), _WIDEST)
        return cls(strips, _MARGIN * makespan / strips, width, row_height, detailed, crowded)

    @property
    def points_per_time(self) -> float:
        return 72 * self.width / self.span
