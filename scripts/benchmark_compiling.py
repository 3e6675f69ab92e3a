"""The CPU time of a first solve, from an empty kernel cache, beside another version of noidle.

python scripts/benchmark_compiling.py [--method I22] [--beside COMMIT_OR_FOLDER] [--rounds 3]
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmark_runner import ROOT, checked_out

PROGRAM = "import noidle; noidle.solve(noidle.Instance.equal_first(45, [30, 42, 44, 53, 59]), {!r})"


def cold_and_warm(checkout: Path, method: str) -> tuple[float, float]:
    """CPU seconds of two whole processes: one that compiles, and one that finds the kernels."""

    def process() -> float:
        before = sum(os.times()[2:4])
        command = [sys.executable, "-c", PROGRAM.format(method)]
        settings = {"PYTHONPATH": str(checkout / "solver"), "NUMBA_CACHE_DIR": cache}
        done = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True)
        if done.returncode:
            sys.exit(done.stderr)
        return sum(os.times()[2:4]) - before

    with tempfile.TemporaryDirectory() as cache:
        return process(), process()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--method", default="I22")
    parser.add_argument("--beside", default="2023228", metavar="COMMIT_OR_FOLDER")
    parser.add_argument("--rounds", type=int, default=3, help="the two take turns")
    flags = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        checkouts = {"this checkout": ROOT, flags.beside: checked_out(flags.beside, Path(folder))}
        rounds = [
            [cold_and_warm(checkout, flags.method) for checkout in checkouts.values()]
            for _ in range(flags.rounds)
        ]
    first = []
    for name, seconds in zip(checkouts, zip(*rounds, strict=True), strict=True):
        cold, warm = map(statistics.median, zip(*seconds, strict=True))
        print(f"{name}: the first {flags.method} takes {cold:.1f} CPU s, and the next {warm:.1f}")
        first.append(cold)
    print(f"ratio of the first calls: {first[0] / first[1]:.2f}")


if __name__ == "__main__":
    main()
