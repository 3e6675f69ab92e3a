"""Time `two_machine` on one core, beside a plain network program and an older noidle if given.

python scripts/benchmark_two_machine.py [--yardstick PROGRAM] [--release CHECKOUT] [--only PART]

The yardstick is called as PROGRAM JOBS SEED NO_IDLE with its limit in the variable T, and draws the
same times as `drawn`. CHECKOUT has its own .venv. Exits 1 if two programs contradict each other.
"""

import argparse
import json
import os
import re
import subprocess
import sys
import time
from itertools import product
from pathlib import Path
from statistics import geometric_mean

import numpy as np

import noidle
from noidle.solving.warming import warm_up

MODES = {False: "idle allowed", True: "no idle"}
ELSEWHERE = """
import json, sys, noidle
for times, no_idle, limit in json.load(sys.stdin):
    result = noidle.solve(noidle.Instance(times, no_idle), "two_machine", limit)
    print(json.dumps([result.objective, result.lower_bound, result.seconds]))
"""


def drawn(n: int, seed: int, no_idle: bool, longest: int = 100) -> noidle.Instance:
    """From the raw stream of std::mt19937, job by job."""
    raw = np.random.RandomState(seed).randint(0, 2**32, (n, 2), dtype=np.uint64)
    return noidle.Instance(1 + raw.T.astype(np.int64) % longest, no_idle)


def of_kind(kind: str, n: int, seed: int, no_idle: bool) -> noidle.Instance:
    times = drawn(n, seed, no_idle, 10**9 if kind == "long" else 100).times.copy()
    if kind == "wide-ranging":
        times = (10 ** (0.06 * times)).astype(np.int64)
    elif kind == "equal first":
        times[0] = 50
    elif kind == "ties":
        times %= 10
    return noidle.Instance(times, no_idle)


def agree(result: noidle.Result, objective: int, bound: int) -> None:
    if result.lower_bound > objective or bound > result.objective:
        sys.exit(f"{bound} to {objective} contradicts {result.lower_bound} to {result.objective}")


def shown(result: noidle.Result) -> str:
    return f"(gap {result.gap:.3%})" if result.gap else f"{result.seconds:.1f}"


def reach(options: argparse.Namespace) -> None:
    """Seconds to a proof, times from 1 to 100. Targets: 60 and 80 proved, 100 within 0.1%."""
    for n, no_idle in product(options.jobs, MODES):
        seeds = range(1, 1 + (options.seeds if n <= 100 else options.large_seeds))
        results = [noidle.solve(drawn(n, seed, no_idle), "auto", options.limit) for seed in seeds]
        worst = max(result.gap for result in results)
        verdict = "" if n > 100 else "met" if worst <= (0.001 if n > 80 else 0) else "MISSED"
        print(f"  {n} jobs, {MODES[no_idle]}:", *map(shown, results), verdict, flush=True)


def yardstick(options: argparse.Namespace) -> None:
    """Beside the yardstick, in seconds."""
    ratios = []
    for n, seed, no_idle in product((60, 80), (1, 2), MODES):
        result, began = noidle.solve(drawn(n, seed, no_idle), "auto", 60), time.perf_counter()
        command = [options.yardstick, str(n), str(seed), str(int(no_idle))]
        limit = {"T": str(options.yardstick_limit)}
        printed = subprocess.check_output(command, text=True, env=os.environ | limit)
        seconds, proved = time.perf_counter() - began, "PROVED" in printed
        objective = int(re.findall(r"objective (\d+)", printed)[0])
        agree(result, objective, objective if proved else 0)
        ratios.append(seconds / result.seconds)
        theirs = f"{seconds:.1f}{'' if proved else ' without a proof'}"
        print(f"  {n} jobs, {MODES[no_idle]}: {shown(result)} against {theirs}", flush=True)
    print(f"  {geometric_mean(ratios):.1f} times as fast (geometric mean)")


def release(options: argparse.Namespace) -> None:
    """Beside the release, with and without idle time: proofs, and speed where both have one."""
    kinds = [("short", 10), ("short", 20), ("short", 40), ("ties", 60), ("equal first", 25)]
    kinds += [("long", 25), ("wide-ranging", 22)]
    for kind, n in kinds:
        cases = [of_kind(kind, n, *case) for case in product((1, 2, 3), MODES)]
        asked = json.dumps([(c.times.tolist(), c.no_idle, options.release_limit) for c in cases])
        command = [str(options.release / ".venv/bin/python"), "-I", "-c", ELSEWHERE]
        lines = subprocess.check_output(command, input=asked, text=True).splitlines()
        ours, theirs, ratios = 0, 0, []
        for case, (objective, bound, seconds) in zip(cases, map(json.loads, lines), strict=True):
            result = noidle.solve(case, "two_machine", options.release_limit)
            agree(result, objective, bound)
            ours, theirs = ours + (not result.gap), theirs + (objective == bound)
            if objective == bound and not result.gap:
                ratios.append(seconds / result.seconds)
        speed = ratios and f"{geometric_mean(ratios):.1f} times as fast, {min(ratios):.1f} at worst"
        print(f"  {n} jobs, {kind}: {ours} against {theirs} of 6;", speed or "", flush=True)


def main() -> None:
    parts = {part.__name__: part for part in (reach, yardstick, release)}
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--only", nargs="+", choices=parts, default=list(parts))
    add("--yardstick", metavar="PROGRAM")
    add("--release", metavar="CHECKOUT", type=Path)
    add("--jobs", type=int, nargs="+", default=[60, 80, 100, 120, 140])
    add("--seeds", type=int, default=4, help="instances of each kind, up to 100 jobs")
    add("--large-seeds", type=int, default=2, help="and past that")
    add("--limit", type=float, default=60)
    add("--yardstick-limit", type=float, default=20)
    add("--release-limit", type=float, default=3)
    options = parser.parse_args()
    warm_up(["two_machine"])
    for name in options.only:
        if getattr(options, name, True):
            print(parts[name].__doc__, flush=True)
            parts[name](options)


if __name__ == "__main__":
    main()
