"""The whole `fig6_3` command beside that of another version, each with its own config.

python scripts/benchmark_grid.py [--beside COMMIT_OR_FOLDER] [--set instances.n=9-11]

Kernels are compiled first. Runs that the two have in common must have the same node counts.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import pandas as pd

import noidle_lab
from benchmark_runner import ROOT, checked_out, measure


def timed(name: str, checkout: Path, out: Path, flags: list[str]) -> tuple[float, pd.DataFrame]:
    config = checkout / "configs" / "fig6_3.yaml"
    small = "--set", "instances.n=11", "--set", "instances.a=45"
    measure(checkout, config, "--out", out / "compiling", *small)
    seconds = measure(checkout, config, "--out", out, *flags).seconds
    runs = noidle_lab.load_runs(out / "fig6_3")
    solving = runs["seconds"].groupby(runs["algorithm"].str[0]).sum()
    print(
        f"{name}: {len(runs):,} runs, {(runs['status'] == 'optimal').sum():,} optimal, in "
        f"{seconds:.1f} s. Solve-seconds: {', '.join(f'{b} {s:.1f}' for b, s in solving.items())}",
        flush=True,
    )
    return seconds, runs


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--beside", default="2023228", metavar="COMMIT_OR_FOLDER")
    parser.add_argument("--jobs", default="2")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    arguments = parser.parse_args()
    flags = ["--jobs", arguments.jobs, *(f"--set={setting}" for setting in arguments.set)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        other = checked_out(arguments.beside, folder / "other")
        seconds, runs = timed("this checkout", ROOT, folder / "ours", flags)
        their_seconds, their_runs = timed(arguments.beside, other, folder / "theirs", flags)
    common = runs.merge(their_runs, on=["digest", "algorithm"])
    differing = (common["nodes_x"] != common["nodes_y"]).sum()
    print(f"ratio of the times: {seconds / their_seconds:.2f}")
    print(f"{len(common):,} runs in common, {differing:,} with other node counts")
    sys.exit(1 if differing else 0)


if __name__ == "__main__":
    main()
