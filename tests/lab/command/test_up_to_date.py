"""A call with nothing to do skips the plan, and yet misses no change."""

import shutil
import subprocess
import sys
from importlib import metadata

import pandas as pd
import pytest

from noidle_lab.command import call, up_to_date
from noidle_lab.command.cli import main

SOURCE = """
    import noidle
    def plain(instance): return range(instance.n)
    def fails(instance): raise ValueError
    def boasts(instance):
        schedule = noidle.evaluate(instance, [1, 0])
        return noidle.Result(schedule=schedule, status=noidle.Status.OPTIMAL)
"""


@pytest.fixture
def planned(lab, monkeypatch):
    """Call the runner, and tell whether it made a plan."""
    lab.write("a.json", '{"times": [[1, 2], [3, 4]]}')
    lab.write("values.csv", "a,12")
    lab.define(SOURCE, ["plain"], instances={"files": "*.json"}, best_known="values.csv")
    plans, make_plan = [], call.make_plan
    monkeypatch.setattr(call, "make_plan", lambda loaded: plans.append(1) or make_plan(loaded))

    def planned(*flags, status=0):
        plans.clear()
        assert main([str(lab.config), "--jobs", "1", *flags]) == status
        return bool(plans)

    return planned


def test_every_change_is_noticed(lab, planned, monkeypatch, tmp_path):
    runner = tmp_path / "runner"
    lab.write("runner/code.py", "x = 1")
    monkeypatch.setattr(up_to_date, "PACKAGE", runner)
    version, folder = metadata.version, lab.out / "trial"
    changes = {
        "config": lambda: lab.write("trial.yaml", lab.config.read_text() + "time_limit: 9"),
        "instance": lambda: lab.write("a.json", '{"times": [[1, 2], [3, 5]]}'),
        "new file": lambda: lab.write("b.json", '{"times": [[1, 2], [3, 6]]}'),
        "table": lambda: lab.write("values.csv", "a,11"),
        "function": lambda: lab.write("mine.py", SOURCE.replace("range(instance.n)", "[0, 1]")),
        "runner": lambda: lab.write("runner/code.py", "x = 2"),
        "template": lambda: lab.write("runner/page.jinja", "new"),
        "library": lambda: monkeypatch.setattr(
            metadata, "version", lambda name: "99" if name == "matplotlib" else version(name)
        ),
        "deleted output": (folder / "provenance.json").unlink,
        "edited output": lambda: (folder / "runs.csv").write_text("mine"),
        "newer run": lambda: planned("--fresh", "--set", "name=other"),
        "deleted store": (lab.out / "runs.sqlite").unlink,
        "damaged receipt": lambda: lab.write("results/.receipts/trial.json", '{"inputs'),
    }
    assert planned()
    for name, change in changes.items():
        assert not planned(), name
        change()
        assert planned(), name


def test_what_changes_nothing_costs_nothing(lab, planned):
    runs = lab.run()
    lab.write("mine.py", SOURCE + "    # a comment")
    assert planned("--set", "name=other", "--set", "time_limit=5")
    assert not planned()
    pd.testing.assert_frame_equal(lab.run(), runs)
    assert planned("--fresh") and planned("--plot-only")


def test_another_store_of_the_same_length_is_noticed(lab, planned):
    lab.write("mine.py", "import time\ndef plain(i): return time.sleep(0.01) or range(i.n)")
    assert planned() and planned("--out", "elsewhere")  # with other seconds
    shutil.copy("elsewhere/runs.sqlite", lab.out)
    assert planned()


def test_errors_are_retried_and_wrong_answers_stay_loud(lab, planned, capsys):
    lab.define(SOURCE, ["fails"], instances={"files": "a.json"})
    assert planned(status=1) and planned(status=1)
    assert lab.stored() == [2]
    lab.define(SOURCE, ["boasts"], instances={"files": "a.json"})
    assert planned(status=1)
    alarm = capsys.readouterr().err.splitlines()[-2]
    assert not planned(status=1)
    assert alarm.startswith("WRONG ANSWER") and alarm in capsys.readouterr().err


def test_what_was_assumed_of_a_file_is_said_every_time(lab, planned, caplog):
    lab.write("square.txt", "7 2 9\n4 8 6\n9 3 7\n")
    lab.define(SOURCE, ["plain"], instances={"files": "square.txt"})
    assert planned()
    notes = list(caplog.messages)
    assert not planned()
    assert notes and caplog.messages == 2 * notes


def test_it_loads_no_heavy_library(lab):
    lab.define(SOURCE, ["plain"])
    lab.run()
    program = (
        "import sys, noidle_lab.command.cli as cli; cli.main(sys.argv[1:]);"
        "print({'pandas', 'matplotlib', 'scipy', 'numba', 'joblib'} & set(sys.modules))"
    )
    output = subprocess.check_output([sys.executable, "-c", program, lab.config], text=True)
    assert "Up to date" in output and output.endswith("set()\n")
