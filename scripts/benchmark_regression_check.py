"""Does the regression check stay quiet on unchanged code, and catch a 1.5-fold slowdown?

    scripts/in-venv python scripts/benchmark_regression_check.py [--checks 20] [--slowed-checks 3]

Records a baseline, then runs `run-experiment configs/regression.yaml --against` it again and
again, each time in a new process. Exits 1 on a false alarm or a missed slowdown.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from noidle.equal_first.search.variants import Variant
from noidle_lab.command import cli
from noidle_lab.regression import compare, load_baseline
from noidle_lab.regression.speed import Pace, SpeedChange

CONFIG = Path(__file__).resolve().parent.parent / "configs" / "regression.yaml"
SLOWDOWN = 1.5
AS_SLOWED_COMMAND = "slowed-run-experiment"

Check = tuple[int, dict[str, SpeedChange]]  # the exit status, and each algorithm's change


def slow_down_the_search() -> None:
    """Make every search in this process keep the CPU busy for half as long again."""
    from noidle.equal_first.search.method import Search
    from noidle.runtime.clock import clock

    search = Search.run

    def slowed(*arguments: Any) -> Any:
        started = clock.now()
        outcome = search(*arguments)
        until = started + SLOWDOWN * (clock.now() - started)
        while clock.now() < until:
            pass
        return outcome

    Search.run = slowed  # type: ignore[method-assign, assignment]


def run_experiment(out: Path, *flags: object, slowed: bool = False) -> int:
    unchanged = [
        "-c",
        "import sys, noidle_lab.command.cli; sys.exit(noidle_lab.command.cli.main())",
    ]
    program = [__file__, AS_SLOWED_COMMAND] if slowed else unchanged
    command = [sys.executable, *program, CONFIG, "--out", out, *flags]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    if done.returncode != 0 and "REGRESSION" not in done.stdout:
        sys.exit(f"run-experiment failed:\n{done.stderr}")
    return done.returncode


def check(baseline: Path, out: Path, slowed: bool) -> Check:
    started = time.monotonic()
    status = run_experiment(out, "--against", baseline, slowed=slowed)
    speeds = compare(load_baseline(baseline), out / CONFIG.stem, judge_time=True).speeds or {}
    ratios = ", ".join(f"{name} {speed.ratio:.2f} {speed.pace}" for name, speed in speeds.items())
    code = "slowed" if slowed else "unchanged"
    print(f"{code:9} exit {status} in {time.monotonic() - started:.0f} s: {ratios}", flush=True)
    return status, speeds


def searches(speeds: dict[str, SpeedChange]) -> list[SpeedChange]:
    return [speed for name, speed in speeds.items() if Variant.parse(name)]


def describe(speeds: list[SpeedChange]) -> str:
    paces = [speed.pace for speed in speeds]
    counts = ", ".join(f"{paces.count(pace)} {pace}" for pace in Pace)
    ratios = [speed.ratio for speed in speeds]
    return f"verdicts: {counts}; ratios {min(ratios):.2f} to {max(ratios):.2f}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--checks", type=int, default=20, help="of unchanged code")
    parser.add_argument("--slowed-checks", type=int, default=3, help="of the slowed search")
    options = parser.parse_args()
    if min(options.checks, options.slowed_checks) < 1:
        parser.error("it takes at least one check of each kind")
    with tempfile.TemporaryDirectory() as temporary:
        before, after = Path(temporary, "before"), Path(temporary, "after")
        run_experiment(before)
        baseline = before / CONFIG.stem
        quiet = [check(baseline, after, slowed=False) for _ in range(options.checks)]
        slowed = [check(baseline, after, slowed=True) for _ in range(options.slowed_checks)]
    alarms = sum(status != 0 for status, _ in quiet)
    caught = sum(
        status == 1 and any(speed.pace == Pace.SLOWER for speed in searches(speeds))
        for status, speeds in slowed
    )
    print(f"Unchanged code: {alarms} alarms in {len(quiet)} checks.")
    print("  " + describe([speed for _, speeds in quiet for speed in speeds.values()]))
    print(f"Search slowed {SLOWDOWN}-fold: caught in {caught} of {len(slowed)} checks.")
    print("  " + describe([speed for _, speeds in slowed for speed in searches(speeds)]))
    return int(alarms > 0 or caught < len(slowed))


if __name__ == "__main__":
    if sys.argv[1:2] == [AS_SLOWED_COMMAND]:
        slow_down_the_search()
        sys.exit(cli.main(sys.argv[2:]))
    sys.exit(main())
