import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

from noidle_lab.command.cli import main
from noidle_lab.storage.runs_table import read_runs, runs_from_rows, write_runs

# Never make this store anew: every later release must open it.
FIXTURE = Path(__file__).parent / "fixtures" / "format_1"


@pytest.fixture
def store(lab):
    lab.out.mkdir()
    shutil.copy(FIXTURE / "trial.yaml", lab.config)
    return Path(shutil.copy(FIXTURE / "runs.sqlite", lab.out))


def execute(statement):
    def change(path):
        with closing(sqlite3.connect(path)) as db, db:
            db.execute(statement)

    return change


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: path.write_text("not a database, but long enough to look at"), "damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (execute("UPDATE runs SET answer = replace(answer, '1', '2')"), "checksum"),
        (execute("PRAGMA application_id = 7"), "other database"),
        (execute("PRAGMA user_version = 4"), "newer version"),
    ],
)
@pytest.mark.parametrize("flags", [[], ["--fresh"]])
def test_a_bad_store_is_named_and_left_alone(lab, store, capsys, spoil, cause, flags):
    spoil(store)
    before = store.read_bytes()
    assert main([str(lab.config), *flags]) == 2
    assert cause in capsys.readouterr().err
    assert store.read_bytes() == before


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--out", "trial.yaml/results"], "cannot write to"),
        (["--out", "results/reference"], "never write to results/reference"),
        (["--set", "name=reference"], "never write to results/reference"),
    ],
)
def test_folders_that_cannot_take_results(lab, store, capsys, flags, cause):
    assert main([str(lab.config), *flags]) == 2
    assert cause in capsys.readouterr().err
    assert list(lab.out.iterdir()) == [store]


def test_the_table_survives_its_file_and_formulas_stay_text(tmp_path):
    names = ["=1+1", "'quoted", "NA", "007", 'a,"b"\nc', "-x"]
    rows = [{"algorithm": name, "objective": 10**18 - 1} for name in names]
    runs = runs_from_rows([*rows, {"seconds": 0.1}])
    write_runs(tmp_path, runs)
    assert ",'=1+1," in (tmp_path / "runs.csv").read_text()
    pd.testing.assert_frame_equal(read_runs(tmp_path), runs)


def test_long_orders_are_kept_beside_the_table(tmp_path):
    runs = runs_from_rows([{"order": "1 0"}, {"order": " ".join(map(str, range(100_000)))}])
    write_runs(tmp_path, runs)
    assert (tmp_path / "runs.csv").stat().st_size < 1000
    pd.testing.assert_frame_equal(read_runs(tmp_path), runs)
    write_runs(tmp_path, runs[:1])
    assert not (tmp_path / "orders.txt").exists()
