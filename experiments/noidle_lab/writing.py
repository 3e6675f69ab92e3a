"""Files that are either whole or absent, whenever the process dies."""

import os
from pathlib import Path


def write_whole(path: Path, text: str) -> None:
    """The caller keeps other writers of this file away."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        with partial.open("w", encoding="utf-8", errors="replace", newline="") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
