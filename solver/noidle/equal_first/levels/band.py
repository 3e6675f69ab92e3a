"""The band: the low levels, where an optimal walk spends all but its two ends.

Let P be the largest rise and N the largest fall. Swapping two neighbours x, y with d_x > d_y
lowers the level between them, so an optimal walk has such a pair only where y could not go first:
where x starts below −d_y ≤ N. Hence a rise that some fall comes after starts below N, and a fall
that comes after some rise lands below P. These are the band's arcs. What remains is a run of falls
at the start and a run of rises at the end: the ramps.
"""

from dataclasses import dataclass

import numpy as np

from noidle.arrays import Ints
from noidle.equal_first.levels.arcs import Arcs, new_arcs
from noidle.runtime.jit import kernel

UNREACHED = 2**62


@dataclass(frozen=True)
class Band:
    """Node i is level i − `ground`. A walk ends on reaching a level below 0."""

    ground: int
    levels: Ints
    arcs: Arcs  # rises from the bottom up, then falls from the top down

    def distances(self, weights: Ints, starts: Ints, *, backward: bool = False) -> Ints | None:
        """Shortest paths from nodes with a head start, or None if they meet a negative cycle."""
        tail, head, distances = self.arcs.tail, self.arcs.head, starts.copy()
        if backward:
            tail, head, weights = head[::-1].copy(), tail[::-1].copy(), weights[::-1].copy()
        return distances if _bellman_ford(tail, head, weights, distances) else None

    def start_on_ground(self) -> Ints:
        return np.where(self.levels == 0, 0, UNREACHED)


def largest_moves(steps: Ints) -> tuple[int, int]:
    """P and N, each at least 1."""
    return int(steps.max(initial=1)), -int(steps.min(initial=-1))


def count_arcs(steps: Ints) -> int:
    rise, fall = largest_moves(steps)
    return sum(fall if step > 0 else rise - step for step in steps.tolist())


def new_band(steps: Ints) -> Band:
    rise, fall = largest_moves(steps)
    rising, falling = np.flatnonzero(steps > 0), np.flatnonzero(steps < 0)
    below, up = np.nonzero(np.ones((fall, len(rising)), dtype=np.bool_))
    above, down = np.nonzero(np.arange(rise + fall)[:, None] + steps[falling] < rise)
    start = np.concatenate([below, above[::-1]])
    kind = np.concatenate([rising[up], falling[down[::-1]]])
    landing = start + steps[kind]
    arcs = new_arcs(start + fall, landing + fall, cost=landing, amount=1, uses=kind)
    return Band(fall, np.arange(-fall, rise + fall), arcs)


@kernel
def _bellman_ford(tail: Ints, head: Ints, weights: Ints, distances: Ints) -> bool:
    # A negative cycle shows as a cycle of parents, long before the distances could overflow.
    parent = np.full(len(distances), -1)
    while True:
        improved = False
        for arc in range(len(tail)):
            if distances[tail[arc]] < UNREACHED:
                through = distances[tail[arc]] + weights[arc]
                if through < distances[head[arc]]:
                    distances[head[arc]], parent[head[arc]] = through, tail[arc]
                    improved = True
        if not improved:
            return True
        if _has_cycle(parent):
            return False


@kernel
def _has_cycle(parent: Ints) -> bool:
    seen_from = np.full(len(parent), -1)
    for start in range(len(parent)):
        node = start
        while node >= 0 and seen_from[node] < 0:
            seen_from[node] = start
            node = parent[node]
        if node >= 0 and seen_from[node] == start:
            return True
    return False
