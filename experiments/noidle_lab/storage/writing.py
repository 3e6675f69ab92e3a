"""Files that are either whole or absent, whenever the process dies."""

import os
from pathlib import Path


def write_whole(path: Path, content: str | bytes) -> None:
    """The caller keeps other writers of this file away."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        with partial.open("wb") as file:
            file.write(content.encode(errors="replace") if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
