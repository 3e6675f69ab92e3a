"""Whole experiments, from a config to its folder."""

import json

import pandas as pd
import pytest

import noidle
import noidle_lab
from noidle_lab.command.cli import main
from oracles import best_permutation

CLAIMING = """
    import dataclasses, noidle

    def boasts(instance):
        schedule = noidle.evaluate(instance, range(instance.n)[::-1])
        return noidle.Result(schedule=schedule, status=noidle.Status.OPTIMAL)

    def misreports(instance):
        schedule = noidle.evaluate(instance, range(instance.n))
        return noidle.Result(schedule=dataclasses.replace(schedule, completion=schedule.start))
"""


def test_the_main_path(lab, capsys):
    lab.draws = True
    sources = [
        {"generator": "thesis", "n": [5, 6], "a": 45},
        {"generator": "uniform", "n": 4, "m": 3},
    ]
    figures = [{"file": "nodes", "x": "n", "y": "node_percent", "by": "algorithm"}]
    lab.define(methods=["I22", "mip"], instances=sources, figures=figures)
    assert main([str(lab.config), "--dry-run"]) == 0
    assert not lab.out.exists()
    runs = lab.run(jobs=2)
    assert list(runs["status"]) == ["optimal"] * 4 + ["skipped", "optimal"]
    assert "two machines" in runs.loc[4, "message"]
    assert list(runs["permutation_only"]) == [False] * 4 + [True] * 2
    for row in runs[:4].itertuples():
        b = [int(time) for time in row.b.split()]
        assert row.objective == best_permutation([[row.a] * row.n, b])
    assert runs.loc[0, "node_percent"] == 100 * runs.loc[0, "nodes"] / 120
    assert pd.isna(runs.loc[1, "node_percent"])

    folder = lab.out / "trial"
    pd.testing.assert_frame_equal(noidle_lab.load_runs(folder), runs)
    assert {"nodes.png", "nodes.pdf", "report.html"} <= {path.name for path in folder.iterdir()}
    provenance = (folder / "provenance.json").read_text()
    assert json.loads(provenance)["workers"] == 2
    assert str(lab.folder) not in provenance

    capsys.readouterr()
    other = lab.run(overrides={"name": "other", "algorithms": ["mip"], "figures": None})
    assert "3 stored, 0 to run" in capsys.readouterr().err
    assert list(other["seconds"]) == list(runs["seconds"][1::2])


def test_false_claims_are_loud(lab, capsys):
    lab.define(CLAIMING, ["boasts"], n=[6])
    assert main([str(lab.config), "--jobs", "1"]) == 1
    assert "WRONG ANSWER: boasts on n6" in capsys.readouterr().err
    (row,) = noidle_lab.load_runs(lab.out / "trial").itertuples()
    optimum = best_permutation([[45] * 6, [int(time) for time in row.b.split()]])
    assert (row.status, row.message.endswith(f"subsets found {optimum}")) == ("wrong", True)

    lab.define(CLAIMING, ["misreports"])
    assert list(lab.run()["status"]) == ["wrong"]


def test_own_code_has_parameters_and_helpers_that_count_as_its_source(lab, capsys):
    source = """
        def solve(instance, seed, times=1):
            from tools.order import STEP
            return range(instance.n)[:: STEP * times]
    """
    for folder, step in (("x", 1), ("y", -1)):
        lab.write(f"{folder}/random.py", source)
        lab.write(f"{folder}/tools/order.py", f"STEP = {step}")
    entries = [
        {"name": "=x", "function": "x/random.py:solve"},
        {"name": "<y>", "function": "y/random.py:solve"},
        {"name": "$y_2", "function": "y/random.py:solve", "parameters": {"times": -1}},
    ]
    lab.define(methods=entries)
    forwards, backwards, again = lab.run()["objective"]
    assert forwards == again != backwards

    lab.write("y/tools/order.py", "STEP = +1")
    assert list(lab.run()["objective"]) == [forwards, forwards, backwards]
    assert "2 because tools/order.py changed" in capsys.readouterr().err


def test_going_back_to_earlier_code_finds_its_runs(lab):
    for step in (1, -1, 1):
        lab.define(f"def f(instance): return range(instance.n)[::{step}]", ["f"])
        assert list(lab.run()["order"]) == ["0 1 2 3"[::step]]
    assert lab.stored() == [2]


def test_seeds_orders_and_best_known_values_reach_the_table(lab, capsys):
    source = """
        import numpy as np
        def shuffles(instance, seed): return np.random.default_rng(seed).permutation(instance.n)
    """
    instances = {"benchmark": "taillard", "names": "ta001-ta002"}
    lab.define(source, ["shuffles"], instances=instances, runs_per_instance=2)
    runs = lab.run()
    assert list(runs["seed"]) == [0, 1, 0, 1]
    assert list(runs["best_known"]) == [14033, 14033, 15151, 15151]
    assert runs["objective"].nunique() == 4
    for run in runs.itertuples():
        order = [int(job) for job in run.order.split()]
        assert noidle.evaluate(noidle.benchmark(run.instance), order).objective == run.objective
    assert "Pan and Ruiz" in json.loads((lab.out / "trial/provenance.json").read_text())["credit"]
    lab.run(overrides={"runs_per_instance": 3})
    assert "4 stored, 2 to run" in capsys.readouterr().err


def test_a_best_known_value_below_a_bound_is_doubted(lab, capsys):
    lab.write("values.csv", "n4_a45_b30-59_s0_r0,100")
    lab.define(methods=["subsets"], n=[4, 5], best_known="values.csv")
    lab.run()
    output, alarms = capsys.readouterr()
    assert "100 is below the lower bound" in alarms
    assert "No best known value for 1 instance: n5" in output


def test_a_heuristic_that_uses_its_budget_is_not_given_up(lab):
    source = """
        import time
        def patient(instance, time_limit):
            time.sleep(time_limit)
            return range(instance.n)
    """
    lab.define(source, ["patient"], n=[4, 5], give_up=True, time_limit=0.01)
    assert lab.run()["objective"].notna().all()


def test_giving_up(lab):
    source = """
        def tires(instance):
            if instance.n >= 5:
                raise MemoryError
            return range(instance.n)
        def lasts(instance):
            return range(instance.n)
    """
    lab.define(source, ["tires", "lasts"], n=[100_000, 4, 5], give_up=True)
    runs = lab.run()
    assert list(runs["status"][::2]) == ["skipped", "feasible", "memory_limit"]
    assert list(runs["status"][1::2]) == ["feasible"] * 3
    assert "n = 5" in runs.loc[0, "message"]
    assert (lab.out / "trial" / "runs.csv").stat().st_size < 2000


def test_a_baseline_may_be_the_output_folder_and_is_measured_afresh(lab):
    source = """
        from pathlib import Path
        def fickle(instance):
            return range(instance.n) if not Path("broken").exists() else None
    """
    lab.define(source, ["fickle"], timing_rounds=2)
    lab.run()
    (timed,) = json.loads((lab.out / "trial" / "timings.json").read_text())["runs"]
    assert (timed["algorithm"], len(timed["seconds"])) == ("fickle", 2)
    flags = [str(lab.config), "--jobs", "1", "--against", "results/trial", "--no-time"]
    assert main(flags) == 0
    assert lab.stored() == [2]
    lab.write("broken", "")
    assert main(flags) == 1


def test_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out.startswith("run-experiment 1.")
