"""What the runner itself costs: per run, for a call with nothing to do, and in idle cores.

python scripts/benchmark_runner.py                  10,000 and 100,000 runs that take no time
python scripts/benchmark_runner.py --busy fig6_3    how busy two workers keep their cores
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

import noidle_lab

COMMAND = [
    sys.executable,
    "-c",
    "import sys, noidle_lab.command.cli; sys.exit(noidle_lab.command.cli.main())",
]
TINY = """\
instances: {{generator: thesis, n: 6, a: 41-50, repeats: {repeats}}}
algorithms: {entries}
"""


def measure(*words: object) -> tuple[float, float]:
    """Seconds, and the peak megabytes of the main process."""
    started = time.perf_counter()
    command = psutil.Popen([*COMMAND, *map(str, words)], stdout=subprocess.DEVNULL)
    peak = 0
    while command.poll() is None:
        peak = max(peak, command.memory_info().rss)
        time.sleep(0.02)
    if command.returncode:
        sys.exit(f"run-experiment ended with status {command.returncode}")
    return time.perf_counter() - started, peak / 1e6


def overhead(folder: Path, sizes: list[int], algorithms: int, jobs: int) -> None:
    (folder / "tiny.py").write_text("def solve(instance, k):\n    return range(instance.n)\n")
    entries = [
        {"name": f"tiny{k}", "function": "tiny.py:solve", "parameters": {"k": k}}
        for k in range(algorithms)
    ]
    for runs in sizes:
        config = folder / f"tiny{runs}.yaml"
        config.write_text(TINY.format(repeats=runs // 10 // algorithms, entries=entries))
        words = (config, "--out", folder / str(runs), "--jobs", jobs)
        (first, memory), (again, _) = measure(*words), measure(*words)
        print(
            f"{runs:>8,} runs: {first:.1f} s, {1000 * first / runs:.2f} ms a run, "
            f"{memory:.0f} MB; with nothing left to do {again:.1f} s"
        )


def busy(folder: Path, config: str, settings: list[str], jobs: int) -> None:
    flags = [word for setting in settings for word in ("--set", setting)]
    seconds, _ = measure(config, "--out", folder, "--jobs", jobs, *flags)
    (runs_file,) = folder.glob("*/runs.csv")
    solving = noidle_lab.load_runs(runs_file.parent)["seconds"].sum()
    print(f"{solving:.1f} s of solving in {seconds:.1f} s: {solving / seconds / jobs:.1%} busy")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--runs", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--algorithms", type=int, default=1, help="that share each instance")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--busy", metavar="CONFIG")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.busy:
            busy(Path(folder), arguments.busy, arguments.set, arguments.jobs)
        else:
            overhead(Path(folder), arguments.runs, arguments.algorithms, arguments.jobs)


if __name__ == "__main__":
    main()
