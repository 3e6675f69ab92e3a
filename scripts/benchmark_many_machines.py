"""Time `auto`'s proofs on three and more machines, beside a plain sweep if one is given.

python scripts/benchmark_many_machines.py [--yardstick PROGRAM] [--count 3] [--classes 20x5 20x20]

The yardstick is called as PROGRAM JOBS MACHINES SEED OPTIMUM NO_IDLE, and prints "optimum VALUE".
So it is told the optimum, while our time includes finding it. Exits 1 if the two disagree.
"""

import argparse
import csv
import subprocess
import time
from importlib.resources import files

import noidle
from noidle.benchmarks.taillard import taillard_times
from noidle.solving.warming import warm_up

# Per class: how many instances, how many of them the yardstick gets, and its cap in seconds.
CLASSES = {
    "20x5": (10, 10, 30),
    "20x10": (10, 5, 30),
    "16x20": (5, 3, 30),
    "20x20": (1, 1, 120),
    "15x5-no-idle": (10, 5, 30),
    "15x10-no-idle": (10, 5, 30),
    "20x5-no-idle": (10, 1, 10),
    "20x10-no-idle": (10, 1, 10),
    "20x20-no-idle": (10, 0, 0),
}
TARGET_SECONDS = 30


def seeds_for(m: int) -> list[int]:
    """Those of Taillard's instances with 20 jobs on m machines."""
    lines = (files("noidle.benchmarks") / "taillard.csv").read_text("utf-8").splitlines()
    rows = csv.DictReader(lines)
    return [int(row["seed"]) for row in rows if (int(row["n"]), int(row["m"])) == (20, m)]


def time_yardstick(program: str, result: noidle.Result, seed: int, cap: float) -> float:
    instance, began = result.schedule.instance, time.perf_counter()
    words = instance.n, instance.m, seed, result.objective, int(instance.no_idle)
    try:
        printed = subprocess.check_output([program, *map(str, words)], text=True, timeout=cap)
    except subprocess.TimeoutExpired:
        return cap
    if result.status == "optimal" and f"optimum {result.objective} " not in printed:
        raise SystemExit(f"seed {seed}: we proved {result.objective}, but it says {printed}")
    return time.perf_counter() - began


def measure(name: str, count: int, program: str | None) -> str:
    (instances, compared, cap), (n, m) = CLASSES[name], map(int, name.split("-")[0].split("x"))
    seeds = seeds_for(m)[: min(instances, count)]
    results = [
        noidle.solve(noidle.Instance(taillard_times(n, m, seed), "no-idle" in name), "auto", 120)
        for seed in seeds
    ]
    seconds = [result.seconds for result in results]
    in_time = sum(r.status == "optimal" and r.seconds <= TARGET_SECONDS for r in results)
    beside = ""
    if program and compared:
        pairs = zip(results[:compared], seeds, strict=False)
        theirs = [time_yardstick(program, result, seed, cap) for result, seed in pairs]
        at_least = "over " if cap in theirs else ""
        beside = f"{at_least}{sum(theirs) / sum(seconds[:compared]):.1f} (on {len(theirs)})"
    return (
        f"| {name} | {in_time} of {len(seeds)} | {sum(seconds) / len(seeds):.2f} "
        f"| {max(seconds):.2f} | {max(result.nodes or 0 for result in results):,} | {beside} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--yardstick", metavar="PROGRAM")
    parser.add_argument("--count", type=int, default=10, help="at most this many of each class")
    parser.add_argument("--classes", nargs="+", choices=CLASSES, default=list(CLASSES))
    options = parser.parse_args()
    warm_up(["many_machines"])
    print(f"| class | proved in {TARGET_SECONDS} s | mean s | worst s | most labels | speed-up |")
    print("|" + " --- |" * 6)
    for name in options.classes:
        print(measure(name, options.count, options.yardstick), flush=True)


if __name__ == "__main__":
    main()
