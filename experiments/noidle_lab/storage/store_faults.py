"""What SQLite's errors mean for the user of a store, and the way out of each."""

import sqlite3
import tempfile
import time
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from typing import TypeVar

from noidle import InputError

_PATIENCE_SECONDS = 600

Value = TypeVar("Value")


def guarded(path: Path, action: Callable[[], Value]) -> Value:
    """Wait for other commands in short steps, since SQLite's own wait defers Ctrl-C."""
    give_up_at = time.monotonic() + _PATIENCE_SECONDS
    while True:
        try:
            return action()
        except OSError as error:
            cause = f"cannot be opened: {error.strerror}"
        except UnicodeDecodeError:
            raise damaged(path, "it holds broken text") from None
        except sqlite3.DatabaseError as error:
            name = getattr(error, "sqlite_errorname", "SQLITE_CORRUPT")
            if name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR")):
                raise damaged(path, error) from None
            if name.endswith("LOCK") or _lacks_locks(path.parent):
                cause = (
                    "this file system has no file locks, which the store of runs needs. Choose an "
                    "--out on a local disk and copy the results afterwards, or have it mounted "
                    "with locks (Lustre: flock; NFS: lock)."
                )
            elif not name.startswith("SQLITE_BUSY"):
                cause = (
                    f"cannot store runs: {error}. Is the disk full, or the folder not writable? "
                    "Stored runs are kept; the same command continues."
                )
            elif time.monotonic() < give_up_at:
                continue
            else:
                cause = "another program keeps it locked. End that; the same command continues."
        raise InputError(f"{path}: {cause}")


def damaged(path: Path, cause: object) -> InputError:
    return InputError(
        f"{path}: the store of runs is damaged ({cause}). It was left as it is; "
        "restore it from a copy, move it away to start anew, or choose another --out."
    )


def _lacks_locks(folder: Path) -> bool:
    """SQLite reports that as "locked" too, but nobody else can be holding a file that is new."""
    with suppress(OSError), tempfile.NamedTemporaryFile(dir=folder, prefix=".") as probe:
        try:
            with closing(sqlite3.connect(probe.name, timeout=0)) as db:
                db.execute("PRAGMA schema_version")
        except sqlite3.Error as error:
            return error.sqlite_errorname.endswith(("BUSY", "PERM", "LOCK"))
    return False
