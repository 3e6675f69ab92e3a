"""Speed and memory of the thesis's search, and its ratios to `I22` and `mip` on the same instances.

python scripts/benchmark_search.py [--jobs 12 13] [--variants B L22 L22:highs] [--no-mip]

`I22:bound`, `I22:rule` and `I22:both` add functions of a user's that do nothing, which shows what
calling them costs. `I22:python` has both, uncompiled.
"""

import argparse
from functools import partial

import noidle
from noidle.solving.warming import warm_up
from thesis_instances import thesis_instance

MID_RANGE = (42, 45, 48)
VARIANTS = ("B", "I", "B22", "I22", "L22", "L22:highs")


def solve(instance: noidle.Instance, label: str) -> noidle.Result:
    method, parameters = method_of(label)
    return noidle.solve(instance, method, parameters=parameters)


def bound(node: noidle.SearchNode) -> int:
    return node.bound


def rule(node: noidle.SearchNode, job: int) -> bool:
    return False


def method_of(label: str) -> tuple[str, dict[str, object]]:
    method, _, extra = label.partition(":")
    return method, {
        "": {},
        "highs": {"lp": "highs"},
        "bound": {"bound": bound},
        "rule": {"rule": rule},
        "both": {"bound": bound, "rule": rule},
        "python": {"bound": partial(bound), "rule": partial(rule)},  # Numba refuses a partial
    }[extra]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--jobs", type=int, nargs="+", default=[13])
    parser.add_argument("--variants", nargs="+", default=VARIANTS)
    parser.add_argument("--no-mip", action="store_true")
    arguments = parser.parse_args()
    references = ["I22"] if arguments.no_mip else ["I22", "mip"]
    labels = list(dict.fromkeys([*arguments.variants, *references]))
    warm_up(map(method_of, labels))
    print(f"Totals over a = {MID_RANGE}. Bytes are per node of the largest active list.\n")
    ratios = " | ".join(f"time / {reference}" for reference in references)
    print(f"| n | variant | nodes | seconds | million nodes/s | bytes | LPs | {ratios} |")
    print("|" + " --- |" * (7 + len(references)))
    for n in arguments.jobs:
        # Instance by instance, so that drift favours no method.
        runs = [{label: solve(thesis_instance(n, a), label) for label in labels} for a in MID_RANGE]
        assert all(len({result.objective for result in row.values()}) == 1 for row in runs)
        seconds = {label: sum(row[label].seconds for row in runs) for label in labels}
        for label in arguments.variants:
            nodes, stats = sum(row[label].nodes for row in runs), [row[label].stats for row in runs]
            largest = max(stats, key=lambda one: one.peak_active)
            ratios = " | ".join(f"{seconds[label] / seconds[other]:.3g}" for other in references)
            print(
                f"| {n} | {label} | {nodes:,} | {seconds[label]:.2f} "
                f"| {nodes / seconds[label] / 1e6:.2f} "
                f"| {largest.peak_bytes / largest.peak_active:.1f} "
                f"| {sum(one.lp_solves for one in stats):,} | {ratios} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
