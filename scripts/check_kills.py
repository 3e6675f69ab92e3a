"""Kill a campaign at random moments, and check that the same command always continues it.

After each kill: every run stored before is still there, none is stored twice, and no worker is
left. In the end the table must equal that of a campaign that was left in peace.
"""

import argparse
import random
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

import psutil

import noidle_lab

COMMAND = [sys.executable, "-m", "noidle_lab"]
CONFIG = """\
name: kills
instances: {{generator: thesis, n: 6-9, a: 41-50, repeats: {repeats}}}
algorithms: [I22, {{name: slow, function: slow.py:solve}}]
figures: [{{file: nodes, x: n, y: seconds, by: algorithm}}]
"""
SLOW = "import time\ndef solve(instance):\n    time.sleep(0.03)\n    return range(instance.n)\n"
TIMES = ["seconds", "cpu_seconds", "search_seconds", "trace"]
SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGKILL)


def stored_runs(out: Path) -> list[tuple[str, str]]:
    with suppress(sqlite3.OperationalError), closing(sqlite3.connect(out / "runs.sqlite")) as db:
        return db.execute("SELECT question, answer FROM runs ORDER BY id").fetchall()
    return []


def working_in(folder: Path) -> list[psutil.Process]:
    return [each for each in psutil.process_iter(["cwd"]) if each.info["cwd"] == str(folder)]


def kill_once(folder: Path, delay: float, number: signal.Signals, *, at_work: bool) -> float:
    """The seconds from the signal until the command and all its workers have ended.

    The delay counts from the start or, with `at_work`, from the first run stored.
    """
    before = stored_runs(folder / "results")
    command = subprocess.Popen(
        [*COMMAND, "kills.yaml", "--jobs", "2"],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )
    while at_work and command.poll() is None and stored_runs(folder / "results") == before:
        time.sleep(0.1)
    with suppress(subprocess.TimeoutExpired):
        command.wait(delay)
    signalled = time.monotonic()
    command.send_signal(number)
    messages = command.communicate(timeout=30)[1]
    while working_in(folder):
        assert time.monotonic() < signalled + 5, "a worker was left behind"
    seconds = time.monotonic() - signalled
    after = stored_runs(folder / "results")
    assert command.returncode in (0, 130, -number), messages
    assert "Traceback" not in messages, messages
    assert after[: len(before)] == before, "a stored run was lost"
    assert len({question for question, _ in after}) == len(after), "a run was stored twice"
    print(f"{number.name:8}after {delay:.2f} s: ended in {seconds:.2f} s; {len(after)} stored")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    chance = random.Random(arguments.seed)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        config = folder / "kills.yaml"
        config.write_text(CONFIG.format(repeats=max(arguments.kills // 2, 1)))
        (folder / "slow.py").write_text(SLOW)
        peaceful = noidle_lab.run(config, out=folder / "peaceful", jobs=2, quiet=True)
        slowest = 0.0
        for kill in range(arguments.kills):
            unfinished = len(stored_runs(folder / "results")) < len(peaceful)
            at_work = unfinished and chance.random() < 0.8
            delay = chance.uniform(0, 1) if at_work else chance.uniform(0.1, 5)
            slowest = max(slowest, kill_once(folder, delay, SIGNALS[kill % 3], at_work=at_work))
        survivor = noidle_lab.run(config, out=folder / "results", jobs=2, quiet=True)
    assert survivor.drop(columns=TIMES).equals(peaceful.drop(columns=TIMES))
    print(f"All {len(survivor):,} rows agree. The slowest end took {slowest:.2f} s.")


if __name__ == "__main__":
    main()
