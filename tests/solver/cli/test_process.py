"""What only a real process shows: signals, pipes and the terminal's encoding."""

import json
import os
import signal
import subprocess
import sys

import numpy as np
import pytest

import noidle

MAIN = "import sys, noidle.cli; sys.exit(noidle.cli.main())"
EVALUATE = ["evaluate", "--a", "4", "--b", "1,1,6", "--order", "1,2,3"]


def start(words, stdout=subprocess.PIPE, **environment):
    # A shell's background jobs inherit an ignored SIGINT.
    heed = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
    return subprocess.Popen(
        [sys.executable, "-c", heed + MAIN, *map(str, words)],
        stdout=stdout,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | environment,
    )


def test_progress_shows_and_ctrl_c_keeps_the_best_schedule(tmp_path):
    times = np.random.default_rng(1).integers(1, 100, (10, 100))
    file, plan = tmp_path / "two.json", tmp_path / "plan.csv"
    file.write_text(json.dumps([{"times": times.tolist()}] * 2))
    words = ["solve", file, "--method", "heuristic", "--time-limit", 60, "--json", "--csv", plan]
    with start(words) as process:
        assert any("best" in line and "gap" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate(timeout=20)
    fields = json.loads(out)
    assert (process.returncode, fields["status"]) == (130, "interrupted")
    assert noidle.evaluate(noidle.Instance(times), fields["order"]).objective == fields["objective"]
    assert plan.read_text().count("interrupted, among permutation schedules") == times.size


@pytest.mark.parametrize("words", [EVALUATE, ["--help"]])
def test_a_closed_pipe_is_no_error_and_files_are_still_written(tmp_path, words):
    reader, writer = os.pipe()
    os.close(reader)
    with start([*words, "--csv", tmp_path / "plan.csv"], stdout=writer) as process:
        os.close(writer)
        _, err = process.communicate(timeout=60)
    assert process.returncode == 0
    assert "Error" not in err
    assert (tmp_path / "plan.csv").exists() == (words is EVALUATE)


def test_a_terminal_without_unicode(tmp_path):
    (tmp_path / "jobs.csv").write_text("Job,a,b\nÖl,4,1\nGear,4,6\n", encoding="utf-8")
    words = ["evaluate", tmp_path / "jobs.csv", "--order", "1,2"]
    out, err = start(words, PYTHONIOENCODING="ascii").communicate(timeout=60)
    assert "nmit|sum Cj" in out
    assert r"\xd6l, Gear" in out
    assert not err
