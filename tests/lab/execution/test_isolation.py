"""A run that misbehaves costs that run alone."""

import psutil

from noidle_lab.execution import local
from noidle_lab.execution.local import LocalExecutor
from noidle_lab.planning.tasks import Task

MISBEHAVING = """
    import ctypes, os, subprocess, sys, time
    from pathlib import Path

    def good(instance):
        print("chatter")
        return range(instance.n)

    def raises(instance):
        if not Path("mended").exists():
            raise ValueError("on purpose")
        return range(instance.n)

    def exits(instance):
        sys.exit(3)

    def crashes(instance):
        os.kill(os.getpid(), 9)

    def hangs(instance):
        Path("child").write_text(str(subprocess.Popen(["sleep", "100"]).pid))
        ctypes.PyDLL(None).sleep(100)  # holds the interpreter's lock

    def late(instance):
        time.sleep(0.6)
        return range(instance.n)

    def gorges(instance):
        hoard = b"x" * 150_000_000
        time.sleep(100)

    def repeats_a_job(instance):
        return [0] * instance.n

    def cheats(instance):
        instance.times.flags.writeable = True
        instance.times[:] = 0
        return range(instance.n)
"""
EXPECTED = {
    "raises": ("error", "ValueError: on purpose (mine.py, line 11)"),
    "exits": ("error", "SystemExit: 3"),
    "crashes": ("error", "signal 9"),
    "hangs": ("time_limit", "ignored the time limit"),
    "late": ("time_limit", ""),
    "gorges": ("memory_limit", "memory limit"),
    "repeats_a_job": ("error", "job 0 repeats"),
    "cheats": ("feasible", ""),
    "good": ("feasible", ""),
}


def test_each_misbehaviour_is_a_row_and_errors_are_retried(lab, capfd):
    lab.define(MISBEHAVING, EXPECTED, time_limit=0.5, memory_limit="20 MB")
    children = set(psutil.Process().children())
    rows = lab.run().set_index("algorithm")
    for name, (status, cause) in EXPECTED.items():
        assert rows.loc[name, "status"] == status
        assert cause in rows.loc[name, "message"]
    assert rows.loc["cheats", "objective"] == rows.loc["good", "objective"] > 0
    assert set(psutil.Process().children()) <= children
    child = int((lab.folder / "child").read_text())
    assert not psutil.pid_exists(child) or lab.all_ended([psutil.Process(child)])
    assert "chatter" not in capfd.readouterr().out

    lab.write("mended", "")
    assert lab.run().set_index("algorithm").loc["raises", "status"] == "feasible"
    assert lab.stored() == [2 if status == "error" else 1 for status, _ in EXPECTED.values()]


def test_compiling_is_not_charged_to_a_run(lab):
    source = """
        import time
        from numba.core.compiler_lock import global_compiler_lock
        def compiles(instance):
            with global_compiler_lock:
                time.sleep(1.5)
            return range(instance.n)
    """
    lab.define(source, ["compiles"], time_limit=0.2)
    assert list(lab.run()["status"]) == ["feasible"]


def test_workers_together_fit_in_the_free_memory(monkeypatch):
    monkeypatch.setattr(local, "free_memory", lambda: 8 * 10**9)

    def granted(jobs, limit):
        return LocalExecutor(jobs, print).memory_for(Task("", None, None, 0, None, limit))

    assert 10**9 < granted(4, None) < 2 * 10**9
    assert granted(4, 5 * 10**9) == 5 * 10**9  # by running one at a time
    assert granted(4, 50 * 10**9) < 8 * 10**9


def test_a_run_is_tried_again_when_more_memory_is_free(lab, monkeypatch):
    source = """
        import time
        def hungry(instance):
            hoard = b"x" * 150_000_000
            time.sleep(0.2)
            return range(instance.n)
    """
    lab.define(source, ["hungry"])
    for free, status in ((10**8, "memory_limit"), (10**8, "memory_limit"), (10**10, "feasible")):
        monkeypatch.setattr(local, "free_memory", lambda free=free: free)
        assert list(lab.run()["status"]) == [status]
    assert lab.stored() == [2]
