"""OR-Tools CP-SAT beside our methods, on one core.

Usage: scripts/in-venv --extra peers python scripts/benchmark_peers.py [SECONDS]

CP-SAT gets the better of two models per size: the positional model of 5.2.3 with equal jobs
merged, and the same with a variable per position for its time. Each starts from our greedy order.
"""

import sys
import time

import numpy as np
from ortools.sat.python import cp_model

import noidle
from noidle.solving.warming import warm_up
from thesis_instances import thesis_instance

SIZES = (9, 13, 20, 50, 200)
VALUES_OF_A = (38, 45, 52)


def cp_sat(instance: noidle.Instance, limit: float, by_element: bool) -> tuple[float, int | None]:
    """Seconds, and the optimum if it was proved."""
    steps, counts = (part.tolist() for part in np.unique_counts(instance.b - instance.a))
    n, reach = instance.n, int(np.abs(instance.b - instance.a).sum())
    hint = (instance.b - instance.a)[list(noidle.solve(instance, "levels", 0).order)].tolist()
    model = cp_model.CpModel()
    levels = [model.new_int_var(0 if i < n else steps[0], reach, "") for i in range(n + 1)]
    chosen = [[model.new_bool_var("") for _ in steps] for _ in range(n)]
    for position, row in enumerate(chosen):
        model.add_exactly_one(row)
        if by_element:
            step = model.new_int_var_from_domain(cp_model.Domain.from_values(steps), "")
            for flag, value in zip(row, steps, strict=True):
                model.add(step == value).only_enforce_if(flag)
        else:
            step = cp_model.LinearExpr.weighted_sum(row, steps)
        model.add(levels[position + 1] == levels[position] + step)
        for flag, value in zip(row, steps, strict=True):
            model.add_hint(flag, value == hint[position])
    for column, count in zip(zip(*chosen, strict=True), counts, strict=True):
        model.add(sum(column) == count)
    model.minimize(sum(levels[1:]))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.max_time_in_seconds = limit
    started = time.perf_counter()
    proved = solver.solve(model) == cp_model.OPTIMAL
    optimum = round(solver.objective_value) + instance.a * n * (n + 3) // 2
    return time.perf_counter() - started, optimum if proved else None


def ours(instance: noidle.Instance, limit: float, method: str) -> tuple[float, int | None]:
    result = noidle.solve(instance, method, limit)
    return result.seconds, result.objective if result.status == "optimal" else None


def main() -> None:
    limit = float(sys.argv[1]) if len(sys.argv) > 1 else 5.0
    warm_up(["subsets", "levels", "mip"])
    print(f"Total seconds (instances proved) over a = {VALUES_OF_A}, with {limit:g} s each.\n")
    print("| n | auto | mip | CP-SAT | CP-SAT's time / auto's |\n" + "| --- " * 5 + "|")
    entrants = ((ours, "auto"), (ours, "mip"), (cp_sat, False), (cp_sat, True))
    for n in SIZES:
        instances = [thesis_instance(n, a) for a in VALUES_OF_A]
        rows = [[run(instance, limit, how) for run, how in entrants] for instance in instances]
        assert all(len({optimum for _, optimum in row} - {None}) == 1 for row in rows)
        auto, mip, *models = (
            (sum(seconds for seconds, _ in runs), sum(optimum is not None for _, optimum in runs))
            for runs in zip(*rows, strict=True)
        )
        peer = min(models)
        cells = " | ".join(f"{seconds:.3g} ({proved})" for seconds, proved in (auto, mip, peer))
        at_least = "" if peer[1] == len(instances) else "over "
        print(f"| {n} | {cells} | {at_least}{peer[0] / auto[0]:,.0f} |", flush=True)


if __name__ == "__main__":
    main()
