"""The committed orders for Taillard's instances, and the script that keeps them."""

import csv
import runpy
from pathlib import Path

import pytest

from noidle import benchmark, best_known, solve
from noidle.benchmarks.taillard import TAILLARD_NAMES
from oracles import total_completion

SCRIPT = runpy.run_path(str(Path(__file__).parents[4] / "scripts/improve_taillard.py"))


@pytest.mark.parametrize("no_idle", [False, True])
def test_every_order_has_its_value(no_idle):
    rows = SCRIPT["rows_of"](SCRIPT["TABLES"][no_idle])
    names = [row["name"] for row in rows]
    assert names == (list(TAILLARD_NAMES) if no_idle else sorted(set(names)))
    assert names
    for row in rows:
        instance, value = benchmark(row["name"], no_idle), int(row["value"])
        order = [int(job) for job in row["order"].split()]
        assert sorted(order) == list(range(instance.n))
        assert total_completion(instance.times.tolist(), order, no_idle) == value
        assert value == best_known(instance) if no_idle else value < best_known(instance)


def test_only_a_better_order_of_an_experiment_is_kept(tmp_path):
    instance, table, runs = benchmark("ta001", True), tmp_path / "table.csv", tmp_path / "runs.csv"
    good = solve(instance, "heuristic", parameters={"work": 1})
    texts = [" ".join(map(str, order)) for order in (good.schedule.orders[0], range(20))]
    table.write_text("name,value,order\nta001,99999,\nta002,5,1 0\n")
    with runs.open("w", newline="") as file:
        rows = [("ta001_no_idle", text) for text in (*texts, "")]
        csv.writer(file).writerows([("instance", "order"), *rows, ("mine", "0 1")])
    for found, order in SCRIPT["harvested"](runs):
        assert found == instance
        SCRIPT["keep_if_better"](found, order, table)
    kept = f"ta001,{good.objective},{texts[0]}"
    assert table.read_text().splitlines() == ["name,value,order", kept, "ta002,5,1 0"]
