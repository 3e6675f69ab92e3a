"""The files of a commit, kept between checks together with the kernels compiled from them."""

import fcntl
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from noidle_lab.regression.commit.repository import Repository

MOST_KEPT = 6
MOST_BYTES = 1 << 30


@contextmanager
def exported(repository: Repository, tree: str) -> Iterator[Path]:
    """A folder with the files of this git tree. No other check removes it meanwhile."""
    with ExitStack() as stack:
        try:
            entry = _cache() / tree
            stack.enter_context(_in_use(entry))
        except OSError:  # no cache can be written
            entry = Path(stack.enter_context(tempfile.TemporaryDirectory())).resolve()
        files = entry / "files"
        if not files.is_dir():
            with tempfile.TemporaryDirectory(dir=entry) as scratch:
                unfinished = Path(scratch, "files")
                unfinished.mkdir()
                repository.export(tree, unfinished)
                with suppress(OSError):  # another check was quicker
                    unfinished.rename(files)
        yield files


def _cache() -> Path:
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    return Path(home, "noidle", "commits").resolve()


@contextmanager
def _in_use(entry: Path) -> Iterator[None]:
    entry.parent.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        with _locked(entry.parent, fcntl.LOCK_EX):
            entry.mkdir(exist_ok=True)
            os.utime(entry)
            stack.enter_context(_locked(entry, fcntl.LOCK_SH))
            _trim(entry.parent)
        yield


def _trim(cache: Path) -> None:
    """The least recently used go first."""
    held = 0
    entries = sorted(cache.iterdir(), key=lambda entry: -entry.stat().st_mtime_ns)
    for count, entry in enumerate(entries, start=1):
        with suppress(OSError):  # one that is in use stays
            held += sum(file.lstat().st_size for file in entry.rglob("*"))
            if count > MOST_KEPT or held > MOST_BYTES:
                with _locked(entry, fcntl.LOCK_EX | fcntl.LOCK_NB):
                    with suppress(FileNotFoundError):  # a kill must not leave half of it in place
                        (entry / "files").rename(tempfile.mkdtemp(dir=entry))
                    shutil.rmtree(entry)


@contextmanager
def _locked(folder: Path, kind: int) -> Iterator[None]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, kind)
        yield
    finally:
        os.close(descriptor)
