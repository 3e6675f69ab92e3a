"""Standard output and error, on any encoding, and whether or not someone still reads them."""

import codecs
import io
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from enum import IntEnum

_SPELLED_OUT = {"Σ": "sum ", "…": "...", "≥": ">=", "≤": "<=", "×": "x", "−": "-", "–": "-"}


class Exit(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    INTERRUPTED = 130


def prepare() -> None:
    codecs.register_error("noidle", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="noidle")


def show(lines: Iterable[str]) -> bool:
    """Print results. False means that the reader has left, as `head` does."""
    try:
        for line in lines:
            print(line)
        print(end="", flush=True)
    except OSError as error:
        # Python flushes once more at exit, and would complain then.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise
        return False
    return True


def warn(message: str) -> None:
    status(f"noidle: {message}\n")


def status(text: str) -> None:
    if sys.stderr is not None:
        with suppress(OSError):
            print(text, end="", file=sys.stderr, flush=True)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    characters = error.object[error.start : error.end]
    return "".join(_SPELLED_OUT.get(c) or ascii(c)[1:-1] for c in characters), error.end
