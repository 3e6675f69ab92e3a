"""Finds the instances of a command: in a file, by a benchmark's name, or in --a and --b."""

import re
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from noidle import checks
from noidle.benchmarks.taillard import benchmark
from noidle.cli import terminal
from noidle.errors import InputError
from noidle.files.cells import parse_times
from noidle.files.reading import read
from noidle.files.request import Request
from noidle.instance import MAX_TIME, Instance

_FOR_FILES = (
    "instance",
    "format",
    "encoding",
    "rows",
    "blocks",
    "first_line",
    "columns",
    "totals",
    "ignore_extra",
)
_BENCHMARK_NAME = re.compile(r"ta\d{1,9}", re.I)


def instances(args: Namespace) -> list[Instance]:
    if args.file is None:
        return [_typed(args)]
    if args.a or args.b:
        raise InputError("give a file, or --a and --b, but not both")
    if _BENCHMARK_NAME.fullmatch(args.file) and not Path(args.file).is_file():
        return [_named(args)]
    options = {name: getattr(args, name) for name in _FOR_FILES}
    options["ignore_extra"] = bool(args.ignore_extra)
    found = read(args.file, not args.allow_idle, decimal=args.decimal, scale=args.scale, **options)
    if args.no_idle:  # whatever the file says
        return [replace(instance, no_idle=True) for instance in found]
    return found


def _named(args: Namespace) -> Instance:
    _refuse_file_options(args, args.file)
    if args.scale != 1:
        raise InputError(f"--scale is for fractional times, and {args.file} has none")
    instance = benchmark(args.file, args.no_idle)
    if not (args.no_idle or args.allow_idle):
        terminal.warn(f"{instance.name}: idle time is allowed, as is usual; --no-idle forbids it")
    return instance


def _refuse_file_options(args: Namespace, source: str) -> None:
    for name in _FOR_FILES:
        if getattr(args, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} is for files, not for {source}")


def _typed(args: Namespace) -> Instance:
    if not (args.a and args.b):
        raise InputError("give a file, or both --a and --b, as in --a 44 --b 30,41,59")
    _refuse_file_options(args, "--a and --b")
    scale = checks.whole_number("scale", args.scale, 1, MAX_TIME)
    request = Request(source="", no_idle=not args.allow_idle, decimal="point", scale=scale)
    first, second = _cells("--a", args.a), _cells("--b", args.b)

    def place(at: int) -> str:
        return f"--a, time {at + 1}" if at < len(first) else f"--b, time {at - len(first) + 1}"

    times = parse_times(first + second, place, request)  # together, so that one scale serves both
    a, b = times[: len(first)], times[len(first) :]
    if len(a) not in (1, len(b)):
        raise InputError(f"--a has {len(a)} times and --b has {len(b)}; give --a one, or one a job")
    return Instance([a.repeat(len(b)) if len(a) == 1 else a, b], request.no_idle)


def _cells(option: str, words: list[str]) -> list[str]:
    text = " ".join(words).strip("[](), \n")
    if split := re.search(r"\b\d{1,3},0\d\d\b", text):
        raise InputError(f"{option}: {split[0]} may be one number or two; commas separate jobs")
    return re.split(r"\s*[,;]\s*|\s+", text)
