"""What the runner itself costs: per run, for a call with nothing to do, and in idle cores.

python scripts/benchmark_runner.py                   10,000 and 100,000 runs that take no time
python scripts/benchmark_runner.py --beside 2023228  the same, beside a commit or a checkout
python scripts/benchmark_runner.py --busy fig6_3     how busy two workers keep their cores
"""

import argparse
import io
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
import tomllib
from pathlib import Path
from typing import NamedTuple

import psutil

import noidle_lab

ROOT = Path(__file__).resolve().parents[1]
TINY = """\
instances: {{generator: thesis, n: 6, a: 41-50, repeats: {repeats}}}
algorithms: {entries}
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float  # the main process's peak


def measure(checkout: Path, *words: object) -> Cost:
    """One call of that checkout's runner, with this Python and its libraries."""
    packages = os.pathsep.join(str(checkout / name) for name in ("solver", "experiments"))
    project = tomllib.loads((checkout / "pyproject.toml").read_text("utf-8"))["project"]
    module, _, function = project["scripts"]["run-experiment"].partition(":")
    program = f"import sys, {module}; sys.exit({module}.{function}())"
    started, cpu_before = time.perf_counter(), sum(os.times()[2:4])
    command = psutil.Popen(
        [sys.executable, "-c", program, *map(str, words)],
        stdout=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": packages},
    )
    peak = 0
    while command.poll() is None:
        peak = max(peak, command.memory_info().rss)
        time.sleep(0.02)
    if command.returncode:
        sys.exit(f"run-experiment ended with status {command.returncode}")
    return Cost(time.perf_counter() - started, sum(os.times()[2:4]) - cpu_before, peak / 1e6)


def checked_out(commit_or_folder: str, folder: Path) -> Path:
    if Path(commit_or_folder, "experiments").is_dir():
        return Path(commit_or_folder).resolve()
    archive = subprocess.check_output(["git", "archive", commit_or_folder], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def overhead(
    folder: Path, runs: int, checkouts: dict[str, Path], flags: argparse.Namespace
) -> None:
    (folder / "tiny.py").write_text("def solve(instance, k):\n    return range(instance.n)\n")
    entries = [
        {"name": f"tiny{k}", "function": "tiny.py:solve", "parameters": {"k": k}}
        for k in range(flags.algorithms)
    ]
    config = folder / f"tiny{runs}.yaml"
    config.write_text(TINY.format(repeats=runs // 10 // flags.algorithms, entries=entries))

    def call(checkout: Path) -> Cost:
        out = folder / f"{runs}-{list(checkouts.values()).index(checkout)}"
        return measure(checkout, config, "--out", out, "--jobs", flags.jobs)

    first = [call(checkout) for checkout in checkouts.values()]
    rounds = [[call(checkout) for checkout in checkouts.values()] for _ in range(flags.rounds)]
    again = [
        Cost(*map(statistics.median, zip(*costs, strict=True)))
        for costs in zip(*rounds, strict=True)
    ]
    for name, full, idle in zip(checkouts, first, again, strict=True):
        print(
            f"{name}, {runs:,} runs: {full.seconds:.1f} s, {1000 * full.seconds / runs:.2f} ms a "
            f"run, {full.megabytes:.0f} MB; with nothing left to do {idle.seconds:.2f} s"
        )
    if len(checkouts) > 1:
        for what, (ours, theirs) in (("the first call", first), ("nothing left to do", again)):
            print(
                f"  {what}: {theirs.seconds / ours.seconds:.2f} times as fast "
                f"({theirs.cpu_seconds / ours.cpu_seconds:.2f} by CPU time)"
            )


def busy(folder: Path, config: str, settings: list[str], jobs: int) -> None:
    flags = [word for setting in settings for word in ("--set", setting)]
    seconds = measure(ROOT, config, "--out", folder, "--jobs", jobs, *flags).seconds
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
    parser.add_argument("--rounds", type=int, default=3, help="of calls with nothing left to do")
    parser.add_argument("--beside", metavar="COMMIT_OR_FOLDER")
    parser.add_argument("--busy", metavar="CONFIG")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if arguments.busy:
            busy(folder, arguments.busy, arguments.set, arguments.jobs)
            return
        checkouts = {"this checkout": ROOT}
        if arguments.beside:
            checkouts["the other"] = checked_out(arguments.beside, folder / "other")
        for runs in arguments.runs:
            overhead(folder, runs, checkouts, arguments)


if __name__ == "__main__":
    main()
