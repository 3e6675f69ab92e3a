"""The command line of `run-experiment`."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path

from noidle import __version__

_EXAMPLES = """\
examples:
  run-experiment smoke                        a shipped config, by name
  run-experiment configs/fig6_*.yaml          several configs, which share their runs
  run-experiment fig6_3 --set instances.n=9-11 --set time_limit=10
  run-experiment fig6_3 --dry-run             what would be run
  run-experiment fig6_3 --plot-only           report on the runs stored so far
  run-experiment regression --against-commit HEAD    is my change better, or worse?
  run-experiment regression --against results/reference/regression

After an interruption, the same command continues.
exit status: 0 done; 1 a failed run, a wrong answer or a regression; 2 bad input; 130 interrupted
"""
_TIMING_BUDGET = 120
_CONFLICTS = (
    ("plot_only", "fresh"),
    ("plot_only", "redo"),
    ("against_commit", "redo"),
    ("plot_only", "against"),
    ("plot_only", "against_commit"),
    ("plot_only", "dry_run"),
    ("against", "against_commit"),
    ("scheduler", "against_commit"),
    ("no_time", "timing_budget"),
    ("scheduler", "jobs"),
)


def parse_arguments(words: Sequence[str] | None) -> argparse.Namespace:
    parser = _parser()
    arguments = parser.parse_intermixed_args(words)
    for pair in _CONFLICTS:
        if all(getattr(arguments, name) for name in pair):
            parser.error("--{} and --{} cannot be combined".format(*pair).replace("_", "-"))
    if arguments.against and len(arguments.configs) > 1:
        parser.error("--against takes one config, the one that the baseline was made from")
    if arguments.against_commit is None:
        if arguments.timing_budget:
            parser.error("--timing-budget goes with --against-commit")
        arguments.out = arguments.out or Path("results")
    elif len(arguments.configs) > 1:
        parser.error("--against-commit takes one config")
    arguments.timing_budget = arguments.timing_budget or _TIMING_BUDGET
    return arguments


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="run-experiment",
        description="Run the algorithms of a config on its instances; write runs.csv, "
        "figures and report.html.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("configs", nargs="+", metavar="CONFIG", help="a YAML file, or a shipped config's name")
    add("--out", type=Path, metavar="DIR", help="default: results")
    add("--jobs", type=_positive, metavar="N", help="runs at a time (default: one per core)")
    add(
        "--set",
        dest="settings",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change a value of the config; dots go into sections",
    )
    add("--dry-run", action="store_true", help="validate and count the runs; write nothing")
    add("--fresh", action="store_true", help="make every run again; stored runs are kept")
    add(
        "--redo",
        type=lambda names: [name.strip() for name in re.split(r",(?![^\[{]*[]}])", names)],
        action="extend",
        default=[],
        metavar="NAME[,NAME]",
        help="like --fresh, for these algorithms only",
    )
    add("--plot-only", action="store_true", help="report on the stored runs; run nothing")
    add("--against", type=Path, metavar="DIR", help="run afresh, and compare with an output folder")
    add(
        "--against-commit",
        metavar="REV",
        help="compare the working tree with a git commit; writes nothing without --out",
    )
    add(
        "--timing-budget",
        type=_positive,
        metavar="SECONDS",
        help=f"how long --against-commit may go on timing (default: {_TIMING_BUDGET})",
    )
    add("--no-time", action="store_true", help="leave timing out of the regression check")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    add("--version", action="version", version=f"%(prog)s {__version__}")
    return parser


def _positive(text: str) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= 4096):
        raise argparse.ArgumentTypeError(f"expected a whole number from 1 to 4096, not {text!r}")
    return int(text)
