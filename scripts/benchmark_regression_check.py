"""Does `--against-commit` stay quiet after a harmless edit, and catch a slowdown of 10%?

python scripts/benchmark_regression_check.py [--checks 40] [--slowed-checks 20]
python scripts/benchmark_regression_check.py --methods         the built-in ones of `regression`
python scripts/benchmark_regression_check.py --beside COMMIT   how long a verdict takes, in both

Each check is the whole command, in a scratch repository with six functions in one file. They are
edited in turn: by a new name for a variable, or by a tenth more of the same work. It exits with 1
if there is more than 1 false alarm in 40, or if more than 1 slowdown in 20 is missed.
"""

import argparse
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

import noidle
from benchmark_runner import ROOT, checked_out

ROW = re.compile(r"^ +(\S.*?)  +\d.* (\d+\.\d\d) \[.*\] +(\w+) *$", re.M)
HEADER = """
import heapq, random
import numpy as np
import noidle

def cost(times, order):
    free, total = [0] * len(times), 0
    for job in order:
        done = 0
        for machine, row in enumerate(times):
            done = free[machine] = max(done, free[machine]) + row[job]
        total += done
    return total
"""
# Each function repeats one piece of work, for some milliseconds in all.
WORK = {
    "loops": (200, "cost(instance.times.tolist(), range(instance.n))"),
    "sorting": (400, "sorted(range(instance.n), key=instance.times.sum(axis=0).__getitem__)"),
    "arrays": (100, "np.sort(np.outer(instance.times, instance.times[0]), axis=None)"),
    "evaluating": (100, "noidle.evaluate(instance, np.arange(instance.n))"),
    "heaps": (200, "heapq.nsmallest(50, instance.times.ravel().tolist())"),
    "shuffling": (100, "random.sample(range(1000), 200)"),
}
FUNCTION = """
def {name}(instance):
    for {variable} in range({rounds}):
        {work}
    return range(instance.n)
"""
SLOWED_SOLVE = """
from time import process_time

def solve(instance, method="auto", *arguments, _solve=solve, **options):
    started = process_time()
    result = _solve(instance, method, *arguments, **options)
    until = started + {factor} * (process_time() - started)
    while method == {name!r} and process_time() < until:
        pass
    return result
"""


class Check(NamedTuple):
    status: int
    seconds: float
    verdicts: dict[str, tuple[float, str]]  # each timed algorithm's ratio and pace


class Scratch:
    """A repository with the six functions or, for `methods`, with a copy of the solver."""

    def __init__(self, folder: Path, methods: bool) -> None:
        self.folder, self._methods = folder, methods
        if methods:
            solver = shutil.copytree(Path(noidle.__file__).parent, folder / "solver" / "noidle")
            self._file = solver / "solving" / "solve.py"
            self._source, self._config = self._file.read_text(), ROOT / "configs/regression.yaml"
            self.names = ["B", "I22", "L22", "subsets", "levels", "heuristic", "auto"]
        else:
            self._file, self._config, self.names = folder / "six.py", folder / "six.yaml", [*WORK]
            entries = [{"name": name, "function": f"six.py:{name}"} for name in WORK]
            instances = "{generator: uniform, n: 40, m: 5, repeats: 4}"
            self._config.write_text(f"instances: {instances}\nalgorithms: {entries}\n")
        self.edit("", 1)
        (folder / ".gitignore").write_text("__pycache__\n")
        git = ["git", "-c", "user.name=benchmark", "-c", "user.email=benchmark@example.org"]
        for words in (["init", "-q"], ["add", "-A"], ["commit", "-qm", "Before"]):
            subprocess.run([*git, *words], cwd=folder, check=True)

    def edit(self, edited: str, factor: float) -> None:
        if self._methods:
            text = self._source + SLOWED_SOLVE.format(name=edited, factor=factor)
        else:
            text = HEADER + "".join(
                FUNCTION.format(
                    name=name,
                    variable="turn" if name == edited else "_",
                    rounds=round(rounds * factor) if name == edited else rounds,
                    work=work,
                )
                for name, (rounds, work) in WORK.items()
            )
        self._file.write_text(text)

    def check(self, checkout: Path = ROOT) -> Check:
        packages = os.pathsep.join(str(checkout / name) for name in ("solver", "experiments"))
        started = time.monotonic()
        done = subprocess.run(
            [sys.executable, "-m", "noidle_lab", self._config, "--against-commit", "HEAD"],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": packages},
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode and "REGRESSION" not in done.stdout:
            sys.exit(f"run-experiment failed:\n{done.stdout}{done.stderr}")
        verdicts = {name: (float(ratio), pace) for name, ratio, pace in ROW.findall(done.stdout)}
        check = Check(done.returncode, time.monotonic() - started, verdicts)
        cells = ", ".join(f"{name} {ratio:.2f} {pace}" for name, (ratio, pace) in verdicts.items())
        print(f"  exit {check.status} in {check.seconds:.0f} s: {cells}", flush=True)
        return check


def describe(verdicts: list[tuple[float, str]]) -> str:
    counts = ", ".join(f"{n} {pace}" for pace, n in Counter(p for _, p in verdicts).most_common())
    return f"verdicts: {counts}; ratios {min(verdicts)[0]:.2f} to {max(verdicts)[0]:.2f}"


def error_rates(scratch: Scratch, checks: int, slowed_checks: int, slowdown: float) -> int:
    quiet: list[Check] = []
    slowed: list[tuple[Check, str]] = []
    harmless, victims = cycle(scratch.names), cycle(scratch.names)
    for _ in range(checks + slowed_checks):  # both kinds, evenly mixed
        if len(quiet) / checks <= len(slowed) / slowed_checks:
            scratch.edit(next(harmless), 1)
            quiet.append(scratch.check())
        else:
            scratch.edit(victim := next(victims), slowdown)
            slowed.append((scratch.check(), victim))
    alarms = sum(check.status != 0 for check in quiet)
    on_victims = [check.verdicts[name] for check, name in slowed]
    caught = sum(pace == "slower" for _, pace in on_victims)
    verdicts = [verdict for check in quiet for verdict in check.verdicts.values()]
    seconds = sorted(check.seconds for check in quiet)
    print(f"Harmless edits: {alarms} alarms in {checks} checks; {describe(verdicts)}.")
    print(f"Slowed {slowdown:g}-fold: {caught} caught of {slowed_checks}; {describe(on_victims)}.")
    print(f"A check took {statistics.median(seconds):.0f} s, and at most {seconds[-1]:.0f} s.")
    return int(alarms > checks / 40 or caught < 0.95 * slowed_checks)


def speed(scratch: Scratch, other: Path, rounds: int) -> int:
    seconds = []
    for name in scratch.names[:rounds]:
        scratch.edit(name, 1)
        seconds.append([scratch.check(checkout).seconds for checkout in (ROOT, other)])
    ours, theirs = map(sum, zip(*seconds, strict=True))
    print(f"A verdict takes {ours / rounds:.0f} s: {ours / theirs:.2f} of the other's time.")
    return 0


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--checks", type=int, default=40, help="after a harmless edit")
    parser.add_argument("--slowed-checks", type=int, default=20)
    parser.add_argument("--slowdown", type=float, default=1.1)
    parser.add_argument("--methods", action="store_true")
    parser.add_argument("--beside", metavar="COMMIT_OR_FOLDER")
    options = parser.parse_args()
    if min(options.checks, options.slowed_checks) < 1:
        parser.error("it takes at least one check of each kind")
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as other:
        scratch = Scratch(Path(folder), options.methods)
        if options.beside:
            return speed(scratch, checked_out(options.beside, Path(other)), min(options.checks, 3))
        return error_rates(scratch, options.checks, options.slowed_checks, options.slowdown)


if __name__ == "__main__":
    sys.exit(main())
