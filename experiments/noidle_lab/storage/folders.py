"""Where results may be written."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path

from noidle import InputError
from noidle_lab.config.shipped import CHECKOUT

STORE_FILE = "runs.sqlite"
RUNS_FILE = "runs.csv"
ORDERS_FILE = "orders.txt"
LOGS_FILE = "logs.txt"
PROVENANCE_FILE = "provenance.json"


def check_experiment_folder(out: Path, name: str) -> None:
    folder = out / name
    if ("results", "reference") in pairwise(part.lower() for part in folder.resolve().parts):
        raise InputError(
            f"{folder}: runs never write to results/reference; choose another --out or name, "
            "and copy the folder there to make it the reference"
        )
    if name.lower().startswith(STORE_FILE):
        raise InputError(f"the name {name!r} is taken by the store of runs; choose another")


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    """Turn a full disk or a refused write into a message."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"cannot write to {error.filename or folder}: {error.strerror or error}. "
            "Stored runs are kept; mend that, or choose another --out, and run again."
        ) from None


def make_out_folder(out: Path) -> None:
    place = out.resolve()
    is_new = not out.exists()
    out.mkdir(parents=True, exist_ok=True)
    # The checkout ignores its own results/; a folder made elsewhere in it ignores itself.
    in_checkout = (CHECKOUT / "configs").is_dir() and place.is_relative_to(CHECKOUT)
    if is_new and in_checkout and place != CHECKOUT / "results":
        (out / ".gitignore").write_text("*\n")


@contextmanager
def exclusively(out: Path, lock_name: str, on_wait: Callable[[], None]) -> Iterator[None]:
    """Keep other commands on this `out` away. The lock ends with the process, however it ends."""
    from filelock import FileLock, Timeout  # late: a call with nothing to do takes no lock

    with writing_to(out):
        make_out_folder(out)
        (out / ".locks").mkdir(exist_ok=True)
    lock = FileLock(out / ".locks" / lock_name)
    try:
        with suppress(OSError, NotImplementedError):  # the store has locks of its own
            try:
                lock.acquire(timeout=0)
            except Timeout:
                on_wait()
                lock.acquire()
        yield
    finally:
        lock.release()
