"""Records how the best objective fell during a solve, for convergence curves."""

import math

MOST_POINTS = 200


class Trace:
    """At most `MOST_POINTS` of the (seconds, objective) added, always with the first and last."""

    def __init__(self) -> None:
        self.points: list[tuple[float, int]] = []
        self.best: float = math.inf

    def add(self, seconds: float, objective: int) -> None:
        if objective >= self.best:
            return
        self.best = objective
        self.points.append((seconds, objective))
        if len(self.points) > MOST_POINTS:
            self._thin_out()

    def _thin_out(self) -> None:
        """Drop the quarter of the points that were outdone soonest, on a logarithmic clock."""
        seconds = [max(moment, 1e-9) for moment, _ in self.points]
        inner = sorted(range(1, len(seconds) - 1), key=lambda i: seconds[i + 1] / seconds[i - 1])
        # Never two neighbours at once, or a whole burst would go.
        dropped = set([i for i in inner if i % 2][: MOST_POINTS // 4])
        self.points = [point for i, point in enumerate(self.points) if i not in dropped]
