"""The commands and flags of `noidle`, with their help texts."""

import argparse
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from noidle.files.request import CHOICES
from noidle.solving.methods import METHODS
from noidle.version import __version__

_EXAMPLES = {
    "solve": """\
  noidle solve jobs.csv --gantt plan.png --csv plan.csv
  noidle solve --a 44 --b 30,41,59
  noidle solve ta031 --time-limit 5 --json
""",
    "evaluate": """\
  noidle evaluate jobs.csv --order Shaft,Gear,Housing
  noidle evaluate --a 4 --b 1,1,6 --order 1,2,3 --order 2,1,3
""",
    "verify": """\
  noidle solve --a 44 --b 30,41,59 --certificate proof.json
  noidle verify proof.json
""",
}
_EXIT_STATUS = "exit status: 0 done, 1 failed, 2 bad input, 130 interrupted"
_SIZE = re.compile(r"(\d{1,15}(?:\.\d+)?) ?(?:([kmgt])i?b?|b)", re.I)


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="noidle",
        description="Order the jobs of a flowshop for the least total completion time.",
        epilog=f"examples:\n{''.join(_EXAMPLES.values())}\n{_EXIT_STATUS}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"noidle {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary, add_own_arguments in (
        ("solve", "find the best job order", _add_solving),
        ("evaluate", "score and check a given job order", _add_order),
    ):
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary.capitalize()}.",
            usage="%(prog)s (FILE | ta001 | --a TIME --b TIMES) [options]",
            epilog=f"examples:\n{_EXAMPLES[name]}\n{_EXIT_STATUS}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
            prog=f"noidle {name}",
        )
        for add in (_add_problem, add_own_arguments, _add_output, _add_reading):
            add(command)
    commands.add_parser(
        "verify",
        help="check a certificate that `solve --certificate` wrote",
        description="Check a certificate in integers, and print what it proves.",
        epilog=f"examples:\n{_EXAMPLES['verify']}\nexit status: 0 if it holds, 1 if not",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    ).add_argument("file", metavar="FILE", help="the certificate")
    return parser.parse_args(argv)


def _add_problem(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("the problem")
    add = group.add_argument
    add(
        "file",
        nargs="?",
        metavar="FILE",
        help="a table with a row per job (CSV, TSV, xlsx), a benchmark file, JSON or YAML; "
        "or one of Taillard's instances, ta001 to ta120",
    )
    add("--a", nargs="+", metavar="TIME", help="the time on machine 1, for all jobs or for each")
    add("--b", nargs="+", metavar="TIMES", help="the times on machine 2, as in 30,41,59")
    idle = group.add_mutually_exclusive_group().add_argument
    idle("--allow-idle", action="store_true", help="let machines pause (default for ta001 etc.)")
    idle("--no-idle", action="store_true", help="never let a machine pause (default otherwise)")
    add("--instance", metavar="NAME", help="one instance of the file, by name or number from 1")
    add("--scale", type=int, default=1, metavar="N", help="multiply all times, to make them whole")


def _add_solving(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("solving")
    add = group.add_argument
    add(
        "--method",
        default="auto",
        metavar="M",
        help=f"{', '.join(METHODS)}, or a variant of the thesis such as I22 (default: auto)",
    )
    add("--time-limit", type=_seconds, metavar="S", help="seconds for each instance")
    add(
        "--memory-limit",
        type=_bytes,
        metavar="SIZE",
        help="such as 500MB or 2GB (default: half of what is free)",
    )
    add("--seed", type=int, default=0, metavar="N", help="for the heuristic (default: 0)")
    add(
        "--parameter",
        action="append",
        default=[],
        type=_setting,
        metavar="NAME=VALUE",
        help="a setting of the method, such as lp=highs or work=1e6; once for each",
    )
    add(
        "--certificate",
        metavar="OUT",
        help="write a proof of the bound for `noidle verify`, as JSON (the thesis's problem only)",
    )
    start = group.add_mutually_exclusive_group().add_argument
    start(
        "--start",
        dest="order",
        action="append",
        nargs="+",
        metavar="ORDER",
        help="return nothing worse than this order: job names, or numbers from 1, with commas",
    )
    start(
        "--start-file", dest="order_file", type=Path, metavar="PATH", help="the same, from a file"
    )


def _add_order(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("the order").add_mutually_exclusive_group(required=True)
    add.add_argument(
        "--order",
        action="append",
        nargs="+",
        metavar="JOBS",
        help="job names, or numbers from 1, with commas between; once, or once per machine",
    )
    add.add_argument(
        "--order-file",
        type=Path,
        metavar="PATH",
        help="a text file with one order, an order per line, or a job per line",
    )


def _add_output(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print a line of JSON per instance")
    add(
        "--csv", metavar="OUT", help="write the schedule as CSV; - prints it instead of the summary"
    )
    add("--gantt", metavar="OUT", help="draw the schedule as .png, .svg or .pdf")


def _add_reading(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("only when a message asks for them").add_argument
    add("--format", choices=CHOICES["format"], help="the kind of file")
    add("--encoding", metavar="NAME", help="the text encoding, such as cp932")
    add("--rows", choices=CHOICES["rows"], help="what the rows of the file are")
    add("--blocks", choices=CHOICES["blocks"], help="whether blank lines part instances")
    add("--first-line", type=int, metavar="N", help="the line on which a table's times begin")
    add(
        "--columns",
        type=lambda text: text.split(","),
        metavar="LIST",
        help="the machines in order, by heading or number from 1, as in Cut,Drill or 2-5",
    )
    add("--totals", action=argparse.BooleanOptionalAction, help="whether the last row is a total")
    add("--decimal", choices=CHOICES["decimal"], help="the decimal mark in 1.250 and 1,250")
    add("--ignore-extra", action="store_true", default=None, help="leave out unexplained numbers")


def _setting(text: str) -> tuple[str, object]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not (name and value):
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE, such as lp=highs")
    for kind in (int, float):
        with suppress(ValueError):
            return name, kind(value)
    return name, value


def _seconds(text: str) -> float:
    try:
        seconds = float(text.removesuffix("s"))
    except ValueError:
        seconds = math.nan
    if not seconds >= 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds, such as 2.5")
    return seconds


def _bytes(text: str) -> int:
    if not (size := _SIZE.fullmatch(text.strip())):
        raise argparse.ArgumentTypeError(f"{text!r} is not a size with a unit, such as 2GB")
    return int(float(size[1]) * (1 << 10 * "bkmgt".index((size[2] or "b").lower())))
