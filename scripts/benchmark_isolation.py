"""What it costs to give each run of a user's function a process of its own, and to watch it.

python scripts/benchmark_isolation.py [--runs 300]

"Off the clock" is the time between one run and the next, less the run's own `seconds`. The last
column compares that `seconds` with a plain call in this process, where nothing is watched.
"""

import argparse
import runpy
import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path

from noidle_lab.config.loading import load_config
from noidle_lab.execution.supervisor import Supervisor
from noidle_lab.planning.plan import make_plan

SOURCES = {
    "no work": "def solve(instance): return range(instance.n)",
    "a Numba kernel": (
        "import numba\n@numba.njit\ndef rank(times): return times.argsort()\n"
        "def solve(instance): return rank(instance.times[1])"
    ),
    "deep copies": (
        "import copy\ndef solve(instance):\n"
        " for _ in range(500): copy.deepcopy(instance.times.tolist())\n"
        " return range(instance.n)"
    ),
    "2,000 reads of a file": (
        "def solve(instance):\n for _ in range(2000): open(__file__).close()\n"
        " return range(instance.n)"
    ),
}


def measure(file: Path, runs: int) -> str:
    entry = {"name": "f", "function": f"{file}:solve"}
    instances = {"generator": "uniform", "n": 20, "m": 5}
    (run,) = make_plan(load_config({"instances": instances, "algorithms": [entry]})).runs
    plain = runpy.run_path(str(file))["solve"]
    rows = []
    with closing(Supervisor()) as supervisor:
        for _ in range(runs + 3):
            started = time.perf_counter()
            seconds = supervisor.run(run.task, 10**9).answer.seconds
            rows.append((time.perf_counter() - started - seconds, seconds))
    calls = []
    for _ in range(20):
        started = time.perf_counter()
        plain(run.task.instance)
        calls.append(time.perf_counter() - started)
    off, on = (1000 * statistics.mean(column[3:]) for column in zip(*rows, strict=True))
    here = 1000 * statistics.median(calls)
    return f"{off:.1f} ms off the clock; {on:.2f} ms on it, against {here:.2f} ms"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=300)
    runs = parser.parse_args().runs
    with tempfile.TemporaryDirectory() as folder:
        for number, (name, source) in enumerate(SOURCES.items()):
            (file := Path(folder, f"f{number}.py")).write_text(source)
            print(f"{name}: {measure(file, runs)}", flush=True)


if __name__ == "__main__":
    main()
