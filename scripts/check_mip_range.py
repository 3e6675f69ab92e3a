"""How often HiGHS's bound is wrong as times grow, against enumeration.

This is the evidence for `mip`'s LARGEST_TRUSTED_TIME. It takes about 0.1 s an instance.
"""

import argparse
import math
from itertools import permutations

import numpy as np

import noidle
from noidle import highs
from noidle.context import Context
from noidle.general.mip import model
from noidle.general.mip.method import BOUND_SLACK


def draw(random: np.random.Generator, longest: int, clustered: bool) -> noidle.Instance:
    """A third each: the thesis's problem, no idle time, idle time allowed."""
    shape = random.choice([2, 2, 3, 4]), random.integers(5, 8)
    times = random.integers(0, longest + 1, shape)
    if clustered:  # near ties, which no common part or divisor removes
        gaps = random.choice([1, 2, 4])
        times = random.integers(0, gaps + 1, shape) * ((longest - 9) // gaps) + times % 10
    kind = random.integers(3)
    if kind == 0:
        return noidle.Instance.equal_first(longest // 2 + random.integers(-3, 4), times[1])
    return noidle.Instance(times, no_idle=kind == 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=200, help="per row of the table")
    parser.add_argument("--powers", type=int, nargs="+", default=[4, 6, 7, 8, 9], help="of ten")
    options = parser.parse_args()
    print("longest  times      wrong  unproved")
    for power in options.powers:
        for clustered in (False, True):
            random, errors = np.random.default_rng([power, clustered]), []
            for _ in range(options.instances):
                instance = draw(random, 10**power, clustered)
                orders = permutations(range(instance.n))
                optimum = min(noidle.evaluate(instance, order).objective for order in orders)
                answer = highs.run_mip(model.build(instance.times, instance.no_idle), Context(10))
                bound = answer.bound - BOUND_SLACK
                errors.append((math.ceil(bound) if math.isfinite(bound) else bound) - optimum)
            wrong, unproved = (np.array(errors) > 0).sum(), (np.array(errors) < 0).sum()
            kind = "clustered" if clustered else "uniform"
            print(f"10^{power:<5} {kind:<10} {wrong:>5} {unproved:>9}", flush=True)


if __name__ == "__main__":
    main()
