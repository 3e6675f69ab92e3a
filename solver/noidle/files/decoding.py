"""Reads a file's bytes and turns them into text, whatever its encoding and line ends.

The messages do not name the file; the caller does that.
"""

import codecs
import re
from collections.abc import Callable
from pathlib import Path

from noidle.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# These come along with text that is copied from a web page or a PDF.
ODD_SPACE = re.compile("[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]")
_END_OF_FILE = "\x1a"  # left by DOS tools


def read_bytes(path: Path, limit: int) -> bytes:
    """The content of a file or pipe of at most `limit` bytes."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        cause = "it is a folder" if path.is_dir() else error.strerror
        raise InputError(f"cannot be read: {cause}") from None
    if len(data) > limit:
        raise InputError(f"the file is larger than the limit of {limit / 2**20:g} MiB")
    return data


def decode(
    data: bytes, encoding: str | None = None, on_guess: Callable[[str], None] | None = None
) -> str:
    """The text, with \\n for every line end.

    Bytes that are no kind of Unicode are taken for Windows-1252, and `on_guess` is told. Digits
    and punctuation are the same in every Windows code page, so only words can suffer.
    """
    known = encoding or _marked_encoding(data)
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise InputError(f"there is no text encoding called {encoding!r}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if known:
            raise InputError(f"line {line} is not valid {known}") from None
        text, guess = _best_effort(data)
        if on_guess and "\0" not in text:
            on_guess(f"line {line} is not UTF-8, so {guess}")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"line {line} has a zero byte, so this is not a text file")
    return _INVISIBLE.sub("", text).rstrip(_END_OF_FILE)


def _best_effort(data: bytes) -> tuple[str, str]:
    text = data.decode("utf-8", errors="replace")
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    if 4 * text.count("\ufffd") <= beyond_ascii:  # UTF-8 but for a stray byte
        return text, "its stray bytes were replaced"
    return data.decode("cp1252", errors="replace"), "the file was read as Windows-1252"


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero byte beside each digit and line end.
    even, odd = data[0:4096:2], data[1:4096:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None
