"""Quality and time of `neh`, `lr` and `iterated_greedy` on Taillard's instances, on one core.

Each cell is the mean (and worst) percentage above the best known values, and the mean time.
With `--limits`, it shows instead how closely each method keeps a time limit on large instances.
"""

import argparse
from statistics import mean

import numpy as np

import noidle
from noidle.solving.warming import warm_up

BASELINES = ["neh", "lr", "iterated_greedy"]
SIZES = "20x5 20x10 20x20 50x5 50x10 50x20 100x5 100x10 100x20 200x10 200x20 500x20".split()  # noqa: SIM905


def quality(options: argparse.Namespace) -> None:
    print(
        "| size |", " | ".join(options.methods), "|\n" + "| --- " * (len(options.methods) + 1) + "|"
    )
    for size in options.sizes:
        first = 10 * SIZES.index(size) + 1
        names = [f"ta{first + k:03}" for k in range(options.instances)]
        cells = []
        for method in options.methods:
            above, seconds = [], []
            for name in names:
                instance = noidle.benchmark(name, no_idle=options.no_idle)
                result = noidle.solve(instance, method, options.seconds, seed=options.seed)
                above.append(100 * (result.objective / noidle.best_known(instance) - 1))
                seconds.append(result.seconds)
            cells.append(f"{mean(above):.2f} ({max(above):.2f}), {1000 * mean(seconds):,.1f} ms")
        print(f"| {size} |", " | ".join(cells), "|", flush=True)


def limits(options: argparse.Namespace) -> None:
    for n, m in (2_000, 20), (1_000, 1_000), (100_000, 10), (1_000_000, 10):
        times = np.random.default_rng(0).integers(1, 100, (m, n))
        instance = noidle.Instance(times, options.no_idle)
        used = {
            name: noidle.solve(instance, name, options.seconds).seconds for name in options.methods
        }
        shares = (f"{name} {seconds / options.seconds:.2f}" for name, seconds in used.items())
        print(f"{n:,} x {m:,}: time / limit is", ", ".join(shares), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="+", default=BASELINES)
    parser.add_argument("--sizes", nargs="+", choices=SIZES, default=["50x5", "50x10", "50x20"])
    parser.add_argument("--instances", type=int, choices=range(1, 11), default=10, help="per size")
    parser.add_argument("--seconds", type=float, default=3, help="the time limit")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-idle", action="store_true")
    parser.add_argument("--limits", action="store_true")
    options = parser.parse_args()
    warm_up(options.methods)
    (limits if options.limits else quality)(options)


if __name__ == "__main__":
    main()
