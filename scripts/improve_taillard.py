"""Look for better orders on Taillard's instances, and keep the best of the old and the new.

Without idle time they go to the package's table of best known values. With idle time they go to
results/reference/taillard_better.csv, if they are better than the sources of the package's table.

    improve_taillard.py --no-idle --work 1000          all 120, with 1000·n·m units of work each
    improve_taillard.py --numbers 101 102 --seed 3
    improve_taillard.py --from-runs results/taillard_all/runs.csv
"""

import argparse
import csv
from collections.abc import Iterator
from pathlib import Path

import noidle
from noidle.benchmarks.taillard import TAILLARD_NAMES
from noidle.runtime.atomic_write import write_atomically

ROOT = Path(__file__).parents[1]
TABLES = {
    True: ROOT / "solver/noidle/benchmarks/taillard_no_idle.csv",
    False: ROOT / "results/reference/taillard_better.csv",
}
Found = Iterator[tuple[noidle.Instance, list[int]]]


def rows_of(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def keep_if_better(instance: noidle.Instance, order: list[int], path: Path) -> str:
    rows = {row["name"]: row for row in rows_of(path)} if path.exists() else {}
    value, name = noidle.evaluate(instance, order).objective, instance.name
    to_beat = int(rows[name]["value"]) if name in rows else noidle.best_known(instance)
    if to_beat is not None and value >= to_beat:
        return f"{name} {value}, {100 * (value / to_beat - 1):.3f}% above {to_beat}"
    rows[name] = {"name": name, "value": str(value), "order": " ".join(map(str, order))}
    lines = ["name,value,order", *(",".join(rows[name].values()) for name in sorted(rows))]
    write_atomically(path, "\n".join(lines) + "\n")
    return f"{name} {value} kept, in place of {to_beat}"


def searched(options: argparse.Namespace) -> Found:
    for number in options.numbers:
        instance = noidle.benchmark(f"ta{number:03}", options.no_idle)
        work = {"work": options.work * instance.n * instance.m}
        result = noidle.solve(instance, "heuristic", seed=options.seed, parameters=work)
        if result.status == "interrupted":
            raise SystemExit(130)
        yield instance, result.schedule.orders[0].tolist()


def harvested(runs: Path) -> Found:
    for row in rows_of(runs):
        name = row["instance"].removesuffix("_no_idle")
        if name in TAILLARD_NAMES and row.get("order"):
            instance = noidle.benchmark(name, no_idle=name != row["instance"])
            yield instance, [int(job) for job in row["order"].split()]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("--no-idle", action="store_true")
    add("--numbers", nargs="+", type=int, default=range(1, 121), help="of the instances")
    add("--work", type=int, default=1000, help="per job and machine; 1000 is about 1 ms")
    add("--seed", type=int, default=0)
    add("--from-runs", type=Path, metavar="CSV", help="take the orders of an experiment instead")
    options = parser.parse_args()
    for instance, order in harvested(options.from_runs) if options.from_runs else searched(options):
        print(keep_if_better(instance, order, TABLES[instance.no_idle]), flush=True)


if __name__ == "__main__":
    main()
