"""Compare `many_machines`' search and bounds with enumeration, on many small instances.

The search gets no first schedule: its upper bound is either absent, or one above the optimum, where
every bound cuts all that it can.
"""

import argparse
from collections import Counter
from functools import cache
from itertools import permutations

import numpy as np

from noidle import Instance
from noidle.context import Context
from noidle.general.budget import Budget
from noidle.general.incumbent import Incumbent
from noidle.general.many_machines.lagrangian import tuned_bound
from noidle.general.many_machines.sweep import Sweep
from noidle.instance import MAX_OBJECTIVE, MAX_TIME

JOBS = {1: 0.01, 2: 0.03, 3: 0.08, 4: 0.18, 5: 0.3, 6: 0.3, 7: 0.095, 8: 0.005}
PRICED_EVERY = 25  # tuning takes far longer than all else


def draw(random: np.random.Generator) -> Instance:
    n = random.choice(list(JOBS), p=list(JOBS.values()))
    m = random.choice([1, 2, 3, 3, 3, 4, 4, 5, 6, 12])
    times = random.integers(0, random.choice([1, 2, 3, 9, 99, MAX_TIME]) + 1, (m, n))
    match random.integers(8):
        case 0:  # equal jobs
            times = times[:, random.integers(0, n, n)]
        case 1:  # many zeros
            times *= random.integers(0, 2, (m, n))
        case 2:  # huge and nearly tied
            times = MAX_TIME - times
        case 3:  # huge beside tiny
            times = np.where(random.integers(0, 2, (m, n)), times, MAX_TIME - times)
    return Instance(times, no_idle=random.integers(2))


@cache
def all_orders(n: int) -> np.ndarray:
    return np.array(list(permutations(range(n)))).T.copy()


def enumerated(instance: Instance) -> int:
    done = np.zeros_like(orders := all_orders(instance.n))
    for row in instance.times:
        work = (times := row[orders]).cumsum(axis=0)
        lateness = done - (work - times)
        done = work + (
            lateness.max(axis=0) if instance.no_idle else np.maximum.accumulate(lateness)
        )
    return int(done.sum(axis=0).min())


def fault(instance: Instance, random: np.random.Generator, is_lagrangian: bool) -> str | None:
    optimum, context = enumerated(instance), Context()
    upper_bound = optimum + 1 if is_lagrangian or random.integers(2) else MAX_OBJECTIVE + 1
    best = Incumbent(instance, context, np.arange(0), 0, objective=upper_bound)
    sweep = Sweep(best)
    if is_lagrangian and (lagrangian := tuned_bound(instance, Budget(context))):
        if lagrangian.value > optimum:
            return f"the Lagrangian bound {lagrangian.value} is above {optimum}"
        sweep.use(lagrangian)
        if not instance.no_idle and random.integers(2):
            list(sweep.tabulate())
    if random.integers(4) == 0:
        list(sweep.one_pass(width := int(random.integers(1, 5))))
        if best.bound > optimum:
            return f"width {width} left the bound {best.bound}, above {optimum}"
        best.objective, best.bound = upper_bound, 0
    list(sweep.one_pass(10**5))
    if not best.objective == best.bound == optimum:
        return f"found {best.objective} with bound {best.bound}, not {optimum}"
    return None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    random, by_jobs, faults = np.random.default_rng(options.seed), Counter(), 0
    for index in range(options.instances):
        instance = draw(random)
        by_jobs[instance.n] += 1
        if found := fault(instance, random, index % PRICED_EVERY == 0):
            faults += 1
            print(f"{instance.times.tolist()}, no_idle={instance.no_idle}: {found}")
    print(f"{options.instances:,} instances, {faults} wrong. By jobs: {sorted(by_jobs.items())}")
    return int(faults > 0)


if __name__ == "__main__":
    raise SystemExit(main())
