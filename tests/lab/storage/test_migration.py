"""Formats 1 and 2. Never make these fixtures anew: every later release must open them."""

import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from itertools import count
from pathlib import Path

import pandas as pd

import noidle_lab
from noidle_lab.command.cli import main
from noidle_lab.regression.timings import read_timings

FIXTURE = Path(__file__).parent / "fixtures" / "format_1"

KILLED_WHILE_ADDING = """
import itertools, os, pathlib, signal, sys
from noidle_lab.planning.tasks import Answer, Task
from noidle_lab.storage.store import Store, Stored

store, statements = Store(pathlib.Path(sys.argv[1]), create=True), itertools.count()
store._db.execute("PRAGMA cache_size = 1")  # so that a half-made change reaches the file
store._db.set_trace_callback(
    lambda _: next(statements) == int(sys.argv[2]) and os.kill(os.getpid(), signal.SIGKILL)
)
store.add([(Task("new", *[None] * 5), Stored(Answer("feasible", order="0 " * 10**5), "v", "{}"))])
"""


def contents(path):
    with closing(sqlite3.connect(path)) as db:
        (version,) = db.execute("PRAGMA user_version").fetchone()
        return version, db.execute("SELECT * FROM runs").fetchall()


def test_a_store_is_plotted_as_it_is_and_migrates_with_its_first_new_run(lab, capsys):
    lab.out.mkdir()
    store = Path(shutil.copy(FIXTURE / "runs.sqlite", lab.out))
    shutil.copy(FIXTURE / "trial.yaml", lab.config)
    assert main([str(lab.config), "--dry-run"]) == 0
    assert "Redoing 4 runs: 4 because the solver's code changed" in capsys.readouterr().out
    assert main([str(lab.config), "--plot-only"]) == 0
    assert store.read_bytes() == (FIXTURE / "runs.sqlite").read_bytes()

    lab.write("mine.py", "def f(instance): return range(instance.n)")
    lab.run(overrides={"name": "new", "algorithms": [{"name": "f", "function": "mine.py:f"}]})
    (_, old), (version, now) = contents(FIXTURE / "runs.sqlite"), contents(store)
    assert (version, now[:-2]) == (3, old)
    assert main([str(lab.config), "--plot-only"]) == 0
    output, notes = capsys.readouterr()
    assert "Showing 4 runs of older code" in notes
    assert "confirms the optima of 2 instances" in output
    runs = noidle_lab.load_runs(lab.out / "trial")
    assert list(runs["objective"]) == [906, 906, 1259, 1259]
    assert (set(runs["status"]), set(runs["order"])) == ({"optimal"}, {""})


def test_a_kill_at_any_step_of_the_migration_loses_nothing(tmp_path):
    before = contents(FIXTURE / "runs.sqlite")
    store = shutil.copy(FIXTURE / "runs.sqlite", tmp_path)
    for step in count():
        status = subprocess.call([sys.executable, "-c", KILLED_WHILE_ADDING, store, str(step)])
        if status != -signal.SIGKILL:
            break
        assert contents(store) == before
    version, runs = contents(store)
    assert (status, step > 4, version, runs[:-1]) == (0, True, 3, before[1])


def test_an_output_folder_opens_whole(lab):
    folder = shutil.copytree(FIXTURE / "folder", lab.out / "trial")
    runs, plain = noidle_lab.load_runs(folder), pd.read_csv(folder / "runs.csv")
    assert list(runs.columns[: plain.shape[1] + 1]) == [*plain.columns, "seed"]
    assert list(runs["seconds"]) == list(plain["seconds"])
    assert (list(runs["seed"]), runs["best_known"].isna().all()) == ([0] * 4, True)
    assert len(read_timings(folder, runs).runs) == 4
    lab.draws = True
    assert main([str(FIXTURE / "trial.yaml"), "--plot-only"]) == 0
    assert (folder / "report.html").exists()


def test_a_store_of_format_2_opens_whole_and_its_functions_are_redone(lab, capsys):
    old = FIXTURE.with_name("store_format_2")
    shutil.copytree(old, lab.folder, dirs_exist_ok=True)
    lab.out.mkdir()
    store = shutil.move("runs.sqlite", lab.out)
    assert main([str(lab.config), "--plot-only"]) == 0
    runs, then = (
        noidle_lab.load_runs(lab.out / "trial"),
        pd.read_csv("runs.csv", dtype={"order": str}),
    )
    for column in ("algorithm", "status", "objective", "seconds", "order"):
        assert list(runs[column]) == list(then[column])
    lab.run(overrides={"algorithms.0": None, "algorithms.1": None})
    assert "2 because what they depend on was never recorded" in capsys.readouterr().err
    version, now = contents(store)
    assert (version, now[:-2]) == (3, contents(old / "runs.sqlite")[1])
