"""The reference results keep each run once, and still read as they were written."""

import gzip
import runpy
import shutil
from pathlib import Path

import pytest

from noidle import InputError
from noidle_lab import load_runs
from noidle_lab.storage.runs_table import write_runs
from synthetic_runs import grid, run, table

ROOT = Path(__file__).parents[3]
SCRIPT = runpy.run_path(str(ROOT / "scripts" / "make_reference.py"))
LONG_ORDER = " ".join(map(str, range(9000)))
EXPERIMENTS = {
    "fig6_3": grid(["B12", "I12"]),
    "fig6_4": [*grid(["B12", "I12", "L12"]), run('x,"y"\n', parameters={"lp": "highs"})],
    "fig6_5": grid(["B12", "I12", "L12"]),
    "beyond_thesis": [run("levels", order=LONG_ORDER)],
}


@pytest.fixture
def folders(tmp_path):
    out, reference = tmp_path / "out", tmp_path / "reference"
    reference.mkdir()
    for name, rows in EXPERIMENTS.items():
        (out / name).mkdir(parents=True)
        write_runs(out / name, table(*rows))
    SCRIPT["make"](out, list(EXPERIMENTS), reference)
    return out, reference


def test_each_run_stands_once_and_all_read_back(folders):
    out, reference = folders
    shared = gzip.decompress((reference / "shared_runs.csv.gz").read_bytes()).decode()
    assert (shared.count(",L12,optimal"), shared.count(",B12,optimal")) == (9, 0)
    assert not (reference / "beyond_thesis" / "orders.txt").exists()
    for name in EXPERIMENTS:
        assert load_runs(reference / name).equals(load_runs(out / name))


def test_replacing_one_experiment_leaves_the_others_whole(folders):
    out, reference = folders
    write_runs(out / "fig6_3", table(*grid(["I22"])))
    SCRIPT["make"](out, ["fig6_3"], reference)
    assert load_runs(reference / "fig6_4").equals(load_runs(out / "fig6_4"))


def test_a_changed_or_missing_source_is_refused(folders, tmp_path):
    _, reference = folders
    shutil.copytree(reference / "fig6_4", tmp_path / "alone")
    with pytest.raises(InputError, match="copy the whole reference folder"):
        load_runs(tmp_path / "alone")
    write_runs(reference / "fig6_3", table(*grid(["I22", "B22"])))
    with pytest.raises(InputError, match="has changed"):
        load_runs(reference / "fig6_4")


def test_a_path_of_this_machine_is_refused(folders):
    out, _ = folders
    (out / "fig6_3" / "report.html").write_text(f"made in {out}/fig6_3")
    with pytest.raises(SystemExit, match="names a folder of this machine"):
        SCRIPT["check"](out / "fig6_3", [out])
