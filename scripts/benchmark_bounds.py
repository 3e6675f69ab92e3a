"""How far the quick and the Lagrangian lower bound lie below the best known values, by class.

python scripts/benchmark_bounds.py [--count 3] [--seconds 30] [--no-idle]

The Lagrangian bound gets the work that `auto` gives it in a solve of that length, so the gaps do
not depend on the machine's speed. Where no value is known, a short heuristic run supplies one.
"""

import argparse
import time
from statistics import mean

import noidle
from noidle import bounds
from noidle.context import Context
from noidle.general.budget import WORK_PER_SECOND, Budget
from noidle.general.many_machines.lagrangian import tuned_bound
from noidle.general.many_machines.method import SHARE_FOR_LAGRANGIAN
from noidle.solving.warming import warm_up


def measure(instance: noidle.Instance, work: float) -> tuple[float, float, float]:
    """The two gaps in percent, and the seconds."""
    best = noidle.best_known(instance)
    best = best or noidle.solve(instance, "heuristic", parameters={"work": 10**6}).objective
    quick, began = bounds.lower_bound(instance), time.process_time()
    lagrangian = tuned_bound(instance, Budget(Context(), work))
    bound = max(quick, lagrangian.value if lagrangian else 0)
    if bound > best:
        raise SystemExit(f"{instance.name}: the bound {bound} is above the known {best}")
    return 100 * (1 - quick / best), 100 * (1 - bound / best), time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--count", type=int, default=3, choices=range(1, 11), metavar="1-10")
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--no-idle", action="store_true")
    options = parser.parse_args()
    warm_up(["many_machines"])
    work = SHARE_FOR_LAGRANGIAN * WORK_PER_SECOND * options.seconds
    print("| class | quick bound, % | Lagrangian bound, % | ratio | seconds |")
    print("|" + " --- |" * 5)
    for first in range(31, 121, 10):
        names = [f"ta{first + offset:03}" for offset in range(options.count)]
        instances = [noidle.benchmark(name, options.no_idle) for name in names]
        quick, tuned, seconds = map(mean, zip(*(measure(i, work) for i in instances), strict=True))
        size = f"{instances[0].n} × {instances[0].m}"
        print(f"| {size} | {quick:.1f} | {tuned:.1f} | {tuned / quick:.2f} | {seconds:.1f} |")


if __name__ == "__main__":
    main()
