"""Does `--against-commit` stay quiet on unchanged code, and catch a slowdown of 10%?

    scripts/in-venv python scripts/benchmark_regression_check.py [--checks 40] [--slowed-checks 20]

Each check is the whole command, in a scratch repository that holds a copy of the solver. In a
slowed check one method does a tenth more work, each method in its turn. Exits 1 on a false alarm,
if over a tenth of the verdicts on unchanged code are inconclusive, or if over 1 slowdown in 20 is
missed. Other flags, such as --timing-budget, go to the command.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

import noidle
from noidle_lab.config.loading import load_config
from noidle_lab.planning.plan import make_plan

ROW = re.compile(r"^ +(\S.*?)  +\d.* (\d+\.\d\d) \[.*\] +(\w+) *$", re.M)
SLOWED = """
from time import process_time


def solve(instance, method="auto", *arguments, parameters=None, _solve=solve, **options):
    if method != {method!r}:
        return _solve(instance, method, *arguments, parameters=parameters, **options)
    started = process_time()
    result = _solve(instance, method, *arguments, parameters=parameters, **options)
    until = started + {factor} * (process_time() - started)
    while process_time() < until:
        pass
    return result
"""


class Check(NamedTuple):
    status: int
    seconds: float
    verdicts: dict[str, tuple[float, str]]  # each algorithm's ratio and pace


class Scratch:
    def __init__(self, folder: Path, flags: list[str]) -> None:
        self._folder, self._flags = folder / "repository", flags
        self._environment = os.environ | {"XDG_CACHE_HOME": str(folder / "cache")}
        solver = shutil.copytree(Path(noidle.__file__).parent, self._folder / "solver" / "noidle")
        self._solve = solver / "solving" / "solve.py"
        self._source = self._solve.read_text()
        (self._folder / ".gitignore").write_text("__pycache__\n")
        git = ["git", "-c", "user.name=benchmark", "-c", "user.email=benchmark@example.org"]
        for words in (["init", "-q"], ["add", "-A"], ["commit", "-qm", "The solver"]):
            subprocess.run([*git, *words], cwd=self._folder, check=True)

    def check(self, *flags: str, method: str = "", factor: float = 1) -> Check:
        extra = SLOWED.format(method=method, factor=factor) if method else ""
        self._solve.write_text(self._source + extra)
        started = time.monotonic()
        done = subprocess.run(
            [sys.executable, "-m", "noidle_lab", "--against-commit", "HEAD", *self._flags, *flags],
            cwd=self._folder,
            env=self._environment,
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode and "REGRESSION" not in done.stdout:
            sys.exit(f"run-experiment failed:\n{done.stdout}{done.stderr}")
        verdicts = {name: (float(ratio), pace) for name, ratio, pace in ROW.findall(done.stdout)}
        return Check(done.returncode, time.monotonic() - started, verdicts)


def show(code: str, check: Check) -> None:
    cells = ", ".join(f"{name} {each[0]:.2f} {each[1]}" for name, each in check.verdicts.items())
    print(f"{code}: exit {check.status} in {check.seconds:.0f} s: {cells}", flush=True)


def describe(verdicts: list[tuple[float, str]]) -> str:
    counts = ", ".join(f"{n} {pace}" for pace, n in Counter(p for _, p in verdicts).most_common())
    return f"verdicts: {counts}; ratios {min(verdicts)[0]:.2f} to {max(verdicts)[0]:.2f}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0], allow_abbrev=False)
    parser.add_argument("--checks", type=int, default=40, help="of unchanged code")
    parser.add_argument("--slowed-checks", type=int, default=20)
    parser.add_argument("--slowdown", type=float, default=1.1)
    parser.add_argument("--config", default="regression", help="with built-in methods only")
    options, passed_on = parser.parse_known_args()
    if min(options.checks, options.slowed_checks) < 1:
        parser.error("it takes at least one check of each kind")
    plan = make_plan(load_config(options.config))
    flags = [str(Path(plan.loaded.path).resolve()), *passed_on]
    victims = cycle(plan.algorithms)
    quiet: list[Check] = []
    slowed: list[tuple[Check, str]] = []
    with tempfile.TemporaryDirectory() as folder:
        scratch = Scratch(Path(folder), flags)
        scratch.check("--timing-budget", "1")  # compiles
        for _ in range(options.checks + options.slowed_checks):  # both kinds, evenly mixed
            if len(quiet) / options.checks <= len(slowed) / options.slowed_checks:
                quiet.append(scratch.check())
                show("unchanged", quiet[-1])
            else:
                victim = next(victims)
                check = scratch.check(method=victim.method_name, factor=options.slowdown)
                slowed.append((check, victim.name))
                show(f"{victim.name} slowed", check)

    alarms = sum(check.status != 0 for check in quiet)
    verdicts = [verdict for check in quiet for verdict in check.verdicts.values()]
    unclear = sum(pace == "inconclusive" for _, pace in verdicts)
    caught = sum(
        check.status == 1 and check.verdicts[name][1] == "slower" for check, name in slowed
    )
    seconds = sorted(check.seconds for check in quiet)
    print(f"Unchanged code: {alarms} alarms in {len(quiet)} checks; {describe(verdicts)}.")
    print(f"A check took {seconds[len(seconds) // 2]:.0f} s, and at most {seconds[-1]:.0f} s.")
    print(
        f"One method slowed {options.slowdown:g}-fold: caught in {caught} of {len(slowed)} checks; "
        f"{describe([check.verdicts[name] for check, name in slowed])}."
    )
    return int(alarms > 0 or unclear > len(verdicts) / 10 or caught < 0.95 * len(slowed))


if __name__ == "__main__":
    sys.exit(main())
