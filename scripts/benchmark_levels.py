"""How `auto` and `levels` scale, measured against `mip` at 13 jobs in the same run.

Usage: scripts/in-venv python scripts/benchmark_levels.py [PART...]
The parts are thesis, wide and widest; all three take about seven minutes.
"""

import multiprocessing
import resource
import sys
from statistics import mean

import noidle
from noidle.solving.warming import warm_up
from thesis_instances import thesis_instance

EVERY_A = range(31, 60)
TIME_LIMIT = 30


def measure(n: int, values_of_a: range, low: int, high: int) -> tuple[list[float], list[int], int]:
    """Seconds and gaps per `a`, and the peak memory of this process in MB."""
    warm_up(["levels"])
    seconds, gaps = [], []
    for a in values_of_a:
        result = noidle.solve(thesis_instance(n, a, low, high), "levels", TIME_LIMIT)
        seconds.append(result.seconds)
        gaps.append(result.objective - result.lower_bound)
    per_mb = 2**20 if sys.platform == "darwin" else 2**10
    return seconds, gaps, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // per_mb


def print_rows(sizes: list[int], values_of_a: range, low: int, high: int, yardstick: float) -> None:
    for n in sizes:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            seconds, gaps, memory = pool.apply(measure, (n, values_of_a, low, high))
        print(
            f"| {low} to {high} | {n:,} | {gaps.count(0)} of {len(gaps)} | {max(gaps)} "
            f"| {mean(seconds):.2f} | {max(seconds):.2f} | {max(seconds) / yardstick:.3f} "
            f"| {memory} |",
            flush=True,
        )


def main() -> None:
    parts = sys.argv[1:] or ["thesis", "wide", "widest"]
    warm_up(["subsets", "levels", "mip"])
    auto, mip = {}, {}
    for a in EVERY_A:
        instance = thesis_instance(13, a)
        ours, theirs = noidle.solve(instance), noidle.solve(instance, "mip")
        assert ours.lower_bound == ours.objective == theirs.objective
        auto[a], mip[a] = ours.seconds, theirs.seconds
    yardstick = mean(mip[a] for a in range(40, 50))
    ours, theirs = sum(auto.values()), sum(mip.values())
    print(f"n = 13, every a: auto {ours:.4f} s, mip {theirs:.1f} s, ratio {theirs / ours:,.0f}")
    print(f"mip at n = 13, a 40 to 49: {yardstick:.2f} s on average\n")
    print("| b | n | proved | largest gap | mean s | worst s | worst / mip at 13 | peak MB |")
    print("|" + " --- |" * 8)
    if "thesis" in parts:
        print_rows([100, 1000, 10_000, 100_000, 1_000_000], EVERY_A, 30, 59, yardstick)
    if "wide" in parts:
        print_rows([1000], range(25, 76), 1, 100, yardstick)
        print_rows([40, 100, 100_000], range(25, 76, 5), 1, 100, yardstick)
    if "widest" in parts:
        print_rows([30, 100, 1000], range(350, 651, 150), 1, 1000, yardstick)


if __name__ == "__main__":
    main()
