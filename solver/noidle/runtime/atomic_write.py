"""Writes a file so that a crash, Ctrl-C or a full disk leaves the old content or the new, whole."""

import os
import stat
import time
from contextlib import suppress
from pathlib import Path

_DRAFT = ".noidle-{}.partial"
_ABANDONED_AFTER = 600  # seconds


def write_atomically(path: Path, content: str | bytes, *, durable: bool = True) -> None:
    """Write a draft beside `path`, then rename it. Text is written as UTF-8.

    Links are followed and permissions kept. A pipe or a device is simply written to. Of several
    writers at once, the last wins. `durable` waits for the disk, and clears away old drafts that
    killed processes left in the folder; a cache can do without both.
    """
    data = content.encode(errors="replace") if isinstance(content, str) else content
    if path.exists() and not path.is_file():
        path.write_bytes(data)
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(_DRAFT.format(os.urandom(8).hex()))
    try:
        with draft.open("wb") as file:
            file.write(data)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        with suppress(OSError):  # a new file, or a file system without permissions
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    if durable:
        for other in target.parent.glob(_DRAFT.format("*")):
            with suppress(OSError):
                if other.stat().st_mtime < time.time() - _ABANDONED_AFTER:
                    other.unlink()
