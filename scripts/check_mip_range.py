"""Look for a wrong lower bound from `mip`, against enumeration, where HiGHS is weakest.

The instances mix times near 0 with nearly equal long ones. Three in four lie just inside one of the
limits in `noidle.highs.trust`. The status is 1 if any bound is wrong, also one that `mip` noticed.
With `--stretch 10000`, all those limits are so many times as high, and the check fails.
"""

import argparse
import json
import sys
from collections import Counter
from collections.abc import Callable
from functools import cache
from itertools import permutations

import numpy as np

import noidle
from noidle.general.mip.model import sensitivity
from noidle.general.reduction import Reduction
from noidle.highs import trust


def draw(random: np.random.Generator, measure: Callable, limit: float) -> noidle.Instance:
    """An instance for whose times the measure is just below the limit."""
    kind = random.choice(["thesis", "no idle", "idle"], p=[0.1, 0.6, 0.3])
    m = 2 if kind == "thesis" else random.integers(2, 6)
    n = random.choice([4, 5, 6, 7], p=[0.45, 0.3, 0.15, 0.1])  # small ones fail too, and are quick
    sizes = (random.random((m, n)) < random.uniform(0.1, 0.6)).astype(float)
    if random.random() < 0.25:
        sizes *= random.choice([0.25, 0.5, 1], (m, n))
    sizes[-1, 0], sizes[-1, 1] = 1, 0
    noise = random.integers(0, 10, (m, n))
    if kind == "thesis":
        sizes[0], noise[0] = random.choice([0.25, 0.5, 0.75]), noise[0, 0]
    longest = (limit - measure(noise)) / measure(4 * sizes) * 4
    times = (sizes * max(longest, 0)).astype(np.int64) + noise
    return noidle.Instance(times, no_idle=bool(kind != "idle"))


@cache
def all_orders(n: int) -> np.ndarray:
    return np.array(list(permutations(range(n))))


def optimum(instance: noidle.Instance) -> int:
    """The least objective of all orders, in integers."""
    arrival = 0
    for row in instance.times:
        times = row[all_orders(instance.n)]
        work = times.cumsum(axis=1)
        delay = np.maximum.accumulate(arrival - (work - times), axis=1)
        arrival = work + (delay[:, -1:] if instance.no_idle else delay)
    return int(arrival.sum(axis=1).min())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solves", type=int, default=30_000)
    parser.add_argument("--first", type=int, default=0, help="number of the first instance")
    parser.add_argument("--stretch", type=float, default=1, help="multiply the limits")
    options = parser.parse_args()
    trust.MARGIN /= options.stretch
    trust.LARGEST_COEFFICIENT *= options.stretch
    trust.LARGEST_TO_PRESOLVE *= options.stretch
    # So few jobs reach the largest coefficient before the sensitivity of the other tolerances.
    limits = [(np.max, trust.LARGEST_COEFFICIENT)] * 2 + [(np.max, trust.LARGEST_TO_PRESOLVE)]
    limits.append((sensitivity, 1 / (trust.MARGIN * trust.TOLERANCES[0])))
    counts = Counter(solves=0, at_the_edge=0, unproved=0, wrong=0)
    for number in range(options.first, options.first + options.solves):
        random = np.random.default_rng(number)
        measure, edge = limits[random.integers(len(limits))]
        instance = draw(random, measure, edge if number % 4 else edge * random.uniform(0.1, 1))
        result, least = noidle.solve(instance, "mip", 30), optimum(instance)
        refuted = any("failed a check" in note for note in result.notes)
        if refuted or result.lower_bound > least:
            counts["wrong"] += 1
            case = {"times": instance.times.tolist(), "no_idle": instance.no_idle}
            print(f"{number}: bound {result.lower_bound}, optimum {least}", json.dumps(case))
        counts["solves"] += 1
        counts["at_the_edge"] += 0.9 <= measure(Reduction(instance).instance.times) / edge <= 1
        counts["unproved"] += result.lower_bound < result.objective
        if counts["solves"] % 500 == 0 or counts["solves"] == options.solves:
            print(", ".join(f"{name} {count}" for name, count in counts.items()), flush=True)
    return 1 if counts["wrong"] else 0


if __name__ == "__main__":
    sys.exit(main())
