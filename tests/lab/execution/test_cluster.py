"""A real scheduler and real workers, on loopback."""

import json
import os
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest

import noidle
import noidle_lab

distributed = pytest.importorskip("distributed")

TIMES = ["seconds", "cpu_seconds", "search_seconds"]
SLOW = """
    import time
    def slow(instance):
        time.sleep(0.1)
        return range(instance.n)
"""


@pytest.fixture
def scheduler(lab):
    file = lab.folder / "scheduler.json"
    flags = ["--host", "127.0.0.1", "--port", "0", "--scheduler-file", file]
    flags += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    process = start(lab, "dask_scheduler", flags)
    lab.wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    process.address = json.loads(file.read_text())["address"]
    return process


def start(lab, program, flags, **environment):
    quiet = {"DASK_LOGGING__DISTRIBUTED": "error"}
    command = [sys.executable, "-m", f"distributed.cli.{program}", *flags]
    return lab.start(command=command, env=os.environ | quiet | environment)


def start_worker(lab, scheduler, **environment):
    flags = [scheduler.address, "--host", "127.0.0.1", "--nthreads", "1", "--no-nanny"]
    flags += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    return start(lab, "dask_worker", flags, **environment)


def test_a_cluster_that_loses_a_worker_gives_the_local_rows(lab, scheduler):
    workers = [start_worker(lab, scheduler) for _ in range(2)]
    lab.define(SLOW, ["slow"], ["I22"], instances={"generator": "thesis", "n": "5-8", "a": "43-46"})
    local = noidle_lab.run(lab.config, out=lab.folder / "local", jobs=1)

    command = lab.start("--scheduler", scheduler.address)
    lab.wait_for(lambda: all(worker.children() for worker in workers) and any(lab.stored()))
    (lab.folder / "mine.py").unlink()  # the source has to travel with the job
    orphans = workers[0].children(recursive=True)
    workers[0].kill()
    output = command.communicate(timeout=120)[0]
    assert command.returncode == 0, output
    remote = noidle_lab.load_runs(lab.out / "trial")
    pd.testing.assert_frame_equal(remote.drop(columns=TIMES), local.drop(columns=TIMES))
    lab.wait_for(lambda: lab.all_ended(orphans) and not workers[1].children(), seconds=15)


def test_other_solver_code_and_a_stopped_scheduler_are_refused(lab, scheduler, monkeypatch):
    other = lab.folder / "other" / "noidle"
    shutil.copytree(Path(noidle.__file__).parent, other, ignore=shutil.ignore_patterns("__pyc*"))
    (other / "addition.py").write_text("")
    start_worker(lab, scheduler, PYTHONPATH=str(other.parent))
    lab.define(SLOW, ["slow"])
    with pytest.raises(noidle.InputError, match="other solver code"):
        lab.run(scheduler=scheduler.address)

    scheduler.kill()
    scheduler.wait()
    monkeypatch.setattr("noidle_lab.execution.connection.CONNECT_SECONDS", 1)
    with pytest.raises(noidle.InputError, match="no Dask scheduler answers"):
        lab.run(scheduler=scheduler.address)
    assert lab.stored() == [0]


def test_a_workers_own_versions_are_stored_and_compared(lab, scheduler, capsys):
    places = {}
    for version in ("1.0", "2.0"):
        packages = places[version] = lab.folder / version / "site-packages"
        lab.write(packages / "rules.py", f"STEP = {1 if version == '1.0' else -1}")
        about = f"Name: rules\nVersion: {version}\n"
        lab.write(packages / f"rules-{version}.dist-info/METADATA", about)
    start_worker(lab, scheduler, PYTHONPATH=str(places["1.0"]))
    lab.define("import rules\ndef f(instance): return range(instance.n)[:: rules.STEP]", ["f"])
    assert list(lab.run(scheduler=scheduler.address)["order"]) == ["0 1 2 3"]
    assert list(lab.run(scheduler=scheduler.address)["order"]) == ["0 1 2 3"]
    assert lab.stored() == [1]
    here = lab.start(env=os.environ | {"PYTHONPATH": str(places["2.0"])})
    assert "because rules changed from 1.0 to 2.0" in here.stdout.read()
    assert list(noidle_lab.load_runs(lab.out / "trial")["order"]) == ["3 2 1 0"]
