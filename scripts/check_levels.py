"""Compare `levels` with `subsets` on many random instances. Exits 1 on any difference.

Usage: scripts/in-venv python scripts/check_levels.py [COUNT [FIRST_SEED]]
"""

import random
import signal
import sys
from collections import Counter

import noidle

# (largest fall, largest rise). Wide, balanced ranges take the longest, and are drawn less often.
RANGES = 7 * [(1, 1), (2, 3), (1, 28), (28, 1), (4, 20), (20, 4)]
RANGES += 2 * [(5, 5), (9, 9), (15, 14)] + [(30, 30)]


def random_instance(seed: int) -> noidle.Instance:
    draw = random.Random(seed)
    fall, rise = draw.choice(RANGES)
    types, most_jobs = draw.choice([(1, 9), (2, 60), (3, 60), (5, 40), (8, 24), (60, 16), (60, 12)])
    palette = [draw.randint(-fall, rise) for _ in range(types)]
    steps = draw.choices(palette, k=draw.randint(1, most_jobs))
    if draw.random() < 0.3 and abs(sum(steps)) <= 30:
        steps.append(-sum(steps))
    a, unit = max(-min(steps), 0) + draw.choice([0, 30]), draw.choice([1, 1, 1, 6, 10**6])
    return noidle.Instance.equal_first(a * unit, [(a + step) * unit for step in steps])


def main() -> int:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends the script, not just one solve
    tally: Counter[str] = Counter()
    for seed in range(first, first + count):
        instance = random_instance(seed)
        optimum = noidle.solve(instance, "subsets").objective
        try:
            result = noidle.solve(instance, "levels")
            agrees, found = result.lower_bound == result.objective == optimum, repr(result)
        except RuntimeError as fault:
            agrees, found = False, str(fault)
        if not agrees:
            print(f"seed {seed}: {found}, but the optimum is {optimum}", flush=True)
        tally["agree" if agrees else "DIFFER"] += 1
        if tally.total() % 5000 == 0 or tally.total() == count:
            print(dict(tally), flush=True)
    return 1 if tally["DIFFER"] else 0


if __name__ == "__main__":
    sys.exit(main())
