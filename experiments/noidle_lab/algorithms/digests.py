"""Short hashes of files, which tell whether the code or the data of an algorithm has changed."""

import glob
import hashlib
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from noidle.for_runner import remembered_syntax_hash

MISSING = "missing"
_RETRIES = 3


def digest_of_text(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:16]


def digest_of_source(source: bytes) -> str:
    """Comments, docstrings and formatting do not count."""
    return parsed_patiently(lambda: remembered_syntax_hash(source).digest)


def parsed_patiently(hash_code: Callable[[], str]) -> str:
    """Python 3.11's parser fails if another thread begins to parse before it has finished."""
    for _ in range(_RETRIES):
        with suppress(SystemError):
            return hash_code()
    return hash_code()


def digest_of_file(path: Path) -> str:
    """`MISSING` for all but a regular file that can be read."""
    try:
        if path.is_file():  # a pipe can be read only once
            status = path.stat()
            return _digest(path, status.st_ctime_ns, status.st_mtime_ns, status.st_size)
    except (OSError, ValueError):
        pass
    return MISSING


def digest_of_matches(patterns: Iterable[str]) -> str:
    """Of the files that the patterns match, and of all in a matching folder. Empty if none."""
    found = []
    for pattern in patterns:
        for match in sorted(map(Path, glob.glob(pattern, recursive=True))):  # noqa: PTH207
            for file in sorted(match.rglob("*")) if match.is_dir() else [match]:
                if file.is_file() and "__pycache__" not in file.parts:
                    name = os.path.relpath(file, match.parent) if file != match else file.name
                    found.append((name, digest_of_file(file)))
    return digest_of_text(found) if found else ""


@lru_cache(maxsize=1 << 16)
def _digest(path: Path, *_signature: int) -> str:
    if path.suffix == ".py":
        return digest_of_source(path.read_bytes())
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]
