"""The folder that keeps compiled kernels and hashes from one process to the next.

A file is named after a hash of all that went into it, and begins with a checksum, so one that was
cut off or garbled counts as missing. When the folder is full, the least recently used files go.
"""

import hashlib
import os
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from noidle.runtime.atomic_write import write_atomically
from noidle.runtime.sources import PACKAGE

MOST_BYTES = 256 << 20
_BLOCK = 4096  # what even a tiny file takes
_CHECKSUM = hashlib.sha256().digest_size


@cache
def folder() -> Path | None:
    """The first place that can be written to."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    places = [Path(PACKAGE, "__pycache__"), home / "noidle"]
    for parent in [Path(chosen), *places] if chosen else places:
        with suppress(OSError):
            place = (parent / "kernels").absolute()
            place.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=place).close()
            return place
    return None


def load(name: str) -> bytes | None:
    if (place := folder()) is None:
        return None
    try:
        stored = (place / name).read_bytes()
    except OSError:
        return None
    with suppress(OSError):
        os.utime(place / name)
    checksum, content = stored[:_CHECKSUM], stored[_CHECKSUM:]
    return content if hashlib.sha256(content).digest() == checksum else None


def save(name: str, content: bytes) -> None:
    """A full disk costs only the saving."""
    if (place := folder()) is None:
        return
    with suppress(OSError):
        place.mkdir(parents=True, exist_ok=True)
        write_atomically(place / name, hashlib.sha256(content).digest() + content, durable=False)


def trim() -> None:
    if (place := folder()) is None:
        return
    files = []
    for file in place.glob("*"):
        with suppress(OSError):
            status = file.stat()
            files.append((status.st_mtime_ns, max(status.st_size, _BLOCK), file))
    held = 0
    for _, size, file in sorted(files, reverse=True):
        held += size
        if held > MOST_BYTES:
            with suppress(OSError):
                file.unlink()
