"""Speed and memory of the thesis's search, and its ratio to `mip` on the same instances.

Usage: scripts/in-venv python scripts/benchmark_search.py [--jobs 12 13] [--variants B I22]
"""

import argparse

import noidle
from noidle.solving.warming import warm_up
from thesis_instances import thesis_instance

MID_RANGE = (42, 45, 48)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, nargs="+", default=[12, 13])
    parser.add_argument("--variants", nargs="+", default=["B", "I", "B22", "I22", "L22"])
    arguments = parser.parse_args()
    methods = [*arguments.variants, "mip"]
    warm_up(methods)
    print(f"Totals over a = {MID_RANGE}. Bytes are per node of the largest active list.\n")
    print("| n | variant | nodes | seconds | million nodes/s | bytes | LPs | mip's time / ours |")
    print("|" + " --- |" * 8)
    for n in arguments.jobs:
        # Instance by instance, so that drift favours no method.
        runs = [[noidle.solve(thesis_instance(n, a), m) for m in methods] for a in MID_RANGE]
        assert all(len({result.objective for result in row}) == 1 for row in runs)
        *searches, mip = zip(*runs, strict=True)
        for variant, results in zip(arguments.variants, searches, strict=True):
            nodes, seconds = sum(r.nodes for r in results), sum(r.seconds for r in results)
            largest = max((r.stats for r in results), key=lambda stats: stats.peak_active)
            print(
                f"| {n} | {variant} | {nodes:,} | {seconds:.2f} | {nodes / seconds / 1e6:.2f} "
                f"| {largest.peak_bytes / largest.peak_active:.1f} "
                f"| {sum(r.stats.lp_solves for r in results):,} "
                f"| {sum(r.seconds for r in mip) / seconds:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
