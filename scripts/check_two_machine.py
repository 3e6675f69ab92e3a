"""Check `two_machine` against enumeration on many small instances, with no first schedule."""

import argparse
import sys
from collections import Counter
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from two_machine_checks import KINDS, check_search, check_stages, draw

SEARCH_EVERY = 10  # a whole search takes several times as long as one pass through the stages


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first instance")
    parser.add_argument("--jobs", type=int, nargs=2, default=[3, 7], metavar=("FEWEST", "MOST"))
    options = parser.parse_args()
    passed: Counter[str] = Counter()
    for seed in range(options.first, options.first + options.instances):
        random = np.random.default_rng(seed)
        n = int(random.integers(options.jobs[0], options.jobs[1] + 1))
        instance = draw(random, KINDS[seed % len(KINDS)], n)
        try:
            passed += check_stages(instance, random)
            if seed % SEARCH_EVERY == 0:
                passed += check_search(instance, random)
        except Exception:
            print(f"Seed {seed} fails: {instance.times.tolist()}, no_idle={instance.no_idle}")
            raise
    print(f"All {options.instances:,} instances agree with enumeration.")
    for stage, count in sorted(passed.items()):
        print(f"  {stage}: {count:,}")


if __name__ == "__main__":
    main()
