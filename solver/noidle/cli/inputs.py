"""The instances that the command line names."""

import re
from argparse import Namespace

from noidle.arrays import Ints
from noidle.errors import InputError
from noidle.files.cells import parse_times
from noidle.files.reading import read
from noidle.files.request import Request
from noidle.instance import Instance

_FOR_FILES = ("instance", "format", "encoding", "rows", "first_line", "columns", "totals")


def instances(args: Namespace) -> list[Instance]:
    options = {name: getattr(args, name) for name in _FOR_FILES}
    if args.file is not None:
        if args.a or args.b:
            raise InputError("give a file, or --a and --b, but not both")
        return read(
            args.file, not args.allow_idle, decimal=args.decimal, scale=args.scale, **options
        )
    if not (args.a and args.b):
        raise InputError("give a file, or both --a and --b, as in --a 44 --b 30,41,59")
    for name, value in options.items():
        if value is not None:
            raise InputError(f"--{name.replace('_', '-')} is for files, not for --a and --b")
    request = Request(source="", no_idle=not args.allow_idle, decimal="point", scale=args.scale)
    a, b = _typed_times("--a", args.a, request), _typed_times("--b", args.b, request)
    if len(a) not in (1, len(b)):
        raise InputError(f"--a has {len(a)} times and --b has {len(b)}; give --a one, or one a job")
    return [Instance([a.repeat(len(b)) if len(a) == 1 else a, b], request.no_idle)]


def _typed_times(option: str, words: list[str], request: Request) -> Ints:
    text = " ".join(words).strip("[](), \n")
    if split := re.search(r"\b\d{1,3},0\d\d\b", text):
        raise InputError(f"{option}: {split[0]} may be one number or two; commas separate jobs")
    cells = re.split(r"\s*[,;]\s*|\s+", text)
    return parse_times(cells, lambda index: f"{option}, time {index + 1}", request)
