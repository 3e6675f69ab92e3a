"""Keeps noidle's source as it was when this process first imported it, for the fingerprints.

Modules load on first use, so a file that is edited later may or may not be the code in memory.
"""

import os
from collections.abc import Iterator

# Every import of noidle pays for this module, so it does without pathlib.
PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))  # noqa: PTH100, PTH120


def source_files(folder: str, package: str) -> Iterator[tuple[str, str]]:
    """The name and path of each module. A package's own file is the module `package.__init__`."""
    for entry in os.scandir(folder):
        stem, _, suffix = entry.name.partition(".")
        if not stem.isidentifier() or stem == "__pycache__":
            continue
        if suffix in ("py", "pyi"):
            yield f"{package}.{stem}{'.pyi' if suffix == 'pyi' else ''}", entry.path
        elif not suffix and entry.is_dir():
            yield from source_files(entry.path, f"{package}.{stem}")


def read(path: str) -> bytes:
    try:
        with open(path, "rb", buffering=0) as file:  # noqa: PTH123
            return file.read()
    except OSError:  # removed in the meantime
        return b""


PATHS = dict(source_files(PACKAGE, "noidle"))
AT_START = {name: read(path) for name, path in PATHS.items()}
