"""Notes the files that an algorithm uses, so that its runs are made again if one changes.

It wraps the few functions through which Python opens a file or starts a program. An audit hook
would see the same, but slows unrelated code: `copy.deepcopy` takes four times as long.
"""

import builtins
import functools
import io
import itertools
import json
import os
import re
import shlex
import shutil
import stat
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from typing import Any
from urllib.parse import unquote, urlsplit

from noidle_lab.execution.worker.messages import Note

# pathlib would call the wrapped functions, and is slower.
# ruff: noqa: PTH100, PTH109, PTH118, PTH120
NOTES_FILE = "notes"
_stat = os.stat
_IN_A_LIBRARY = re.compile(r"/(?:site|dist)-packages/(\w+)")
_CACHED = re.compile(r"/__pycache__/|/noidle/kernels/|\.nb[ic]$")
_SYSTEM = tuple(
    os.path.join(folder, "")
    for folder in (
        *("/dev", "/etc", "/lib", "/lib64", "/proc", "/sys", "/System", "/usr/lib", "/usr/lib64"),
        *("/usr/share", sysconfig.get_path("stdlib")),
        os.path.dirname(os.path.dirname(os.path.dirname(__file__))),  # the runner
    )
)
_CLOCK_TICK = 10**7  # nanoseconds by which a file's time may lag


def library_of(path: str) -> str | None:
    """The installed package that holds the file, "" for Python or the system, None for neither."""
    if found := _IN_A_LIBRARY.search(path):
        return found[1]
    return "" if path.startswith(_SYSTEM) else None


def signature_of(path: str) -> list[int] | None:
    """What changes whenever a regular file does. Empty for a folder or a device."""
    try:
        status = _stat(path)
    except (OSError, ValueError):
        return None
    is_file = stat.S_ISREG(status.st_mode)
    return [status.st_ctime_ns, status.st_mtime_ns, status.st_size] if is_file else []


def shared_libraries(process: int) -> set[str]:
    """The files that a process has mapped, however they were loaded. Only Linux tells."""
    with suppress(OSError), io.FileIO(f"/proc/{process}/maps") as maps:
        found = set(re.findall(rb"^\S+ ..x. \S+ \S+ \d+ +(/.*)", maps.readall(), re.MULTILINE))
        return {os.fsdecode(path).removesuffix(" (deleted)") for path in found}
    return set()


def _size_of_libraries() -> bytes:
    try:
        with io.FileIO("/proc/self/status") as status:
            return status.readall().partition(b"VmLib:")[2][:12]
    except OSError:
        return b""


class Watcher:
    """Its notes are lasting, except between `begin_run` and the end of that process."""

    def __init__(self, scratch: str, *, is_on: bool) -> None:
        self.scratch, self.is_on, self.has_written = scratch, is_on, False
        self.is_lasting, self._since = True, time.time_ns() - _CLOCK_TICK
        self._seen: set[object] = set()
        self._libraries: set[str] = set()
        # The solver reads all its source to fingerprint it. Only the modules that it imports count.
        solver = os.path.dirname(getattr(find_spec("noidle"), "origin", None) or scratch)
        kernels = os.path.join(os.environ.get("NUMBA_CACHE_DIR", scratch), "kernels")
        self._ignored = tuple(os.path.join(folder, "") for folder in (scratch, solver, kernels))
        if is_on:
            flags = os.O_WRONLY | os.O_APPEND | os.O_CREAT
            self._notes = os.open(os.path.join(scratch, NOTES_FILE), flags)
            self._mapped, self._mapped_size = shared_libraries(os.getpid()), b""
            self._wrap_all()

    def begin_run(self) -> None:
        self.is_lasting, self._since = False, time.time_ns() - _CLOCK_TICK
        # The old set is kept, as freeing it would make a fork copy every page that it lies on.
        self._seen_before, self._seen, self.has_written = self._seen, set(), False

    def note_shared_libraries(self) -> None:
        """Listing them takes milliseconds, so it is done only if their total size has changed."""
        if self.is_on and (size := _size_of_libraries()) != self._mapped_size:
            self._mapped_size = size
            for path in shared_libraries(os.getpid()) - self._mapped:
                self._mapped.add(path)
                self._used(path, "read")

    def note(self, kind: str, path: str, detail: str = "") -> None:
        if not self.is_on:
            return
        if kind not in ("copy", "noidle", "program") and (library := library_of(path)) is not None:
            if not library or kind == "sought" or library in self._libraries:
                return
            self._libraries.add(library)
            kind, detail = "library", library
        signature = signature_of(path)
        is_new = signature and self._since <= signature[0] <= time.time_ns()
        if is_new and kind in ("read", "sought"):
            kind = "written"  # just now, so by a child process or by compiled code
        if signature != []:
            note = Note(kind, path, detail, signature, self.is_lasting)
            with suppress(OSError):
                os.write(self._notes, json.dumps(note).encode() + b"\n")

    def _used(self, file: Any, kind: str, folder: str | None = None) -> None:
        try:
            folder = folder or os.getcwd()
            if (use := (kind, folder, file)) in self._seen:
                return
            name = os.fsdecode(file)
        except (TypeError, OSError):  # a descriptor, or a working folder that is gone
            return
        self._seen.add(use)
        self.has_written |= kind == "written"
        path = os.path.abspath(os.path.join(folder, name))
        if not (path.startswith(self._ignored) or _CACHED.search(path)):
            self.note(kind, path, "" if name[:1] == "/" else "relative")

    def _opened(self, file: Any = None, mode: Any = "r", *_: object, **__: object) -> None:
        self.has_written |= "+" in str(mode)  # with "r+", a change shows whether it was written
        self._used(file, "read" if "r" in str(mode) else "written")

    def _opened_by_flags(self, path: Any, flags: int, *_: object, **options: object) -> None:
        if options.get("dir_fd") is None:
            self._used(path, "written" if flags & (os.O_WRONLY | os.O_RDWR) else "read")

    def _looked_for(self, path: Any, **options: object) -> None:
        if options.get("dir_fd") is None:
            self._used(path, "sought")

    def _started(self, command: Any, folder: Any = None) -> None:
        """A program counts, and so does each file that its command names."""
        with suppress(TypeError, ValueError, IndexError):
            is_line = isinstance(command, str | bytes | os.PathLike)
            words = (
                shlex.split(os.fsdecode(command)) if is_line else list(map(os.fsdecode, command))
            )
            folder = os.fsdecode(folder or os.getcwd())
            if "/" in words[0]:
                self.note("program", os.path.abspath(os.path.join(folder, words[0])))
            elif program := shutil.which(words[0]):
                self.note("program", os.path.abspath(program))
            for flag, word in itertools.pairwise(words):
                for part in {word, word.partition("=")[2]} - {""}:
                    if flag in ("-o", ">", ">>"):
                        self._used(part, "target", folder)
                    elif signature_of(os.path.join(folder, part)):
                        self._used(part, "read", folder)

    def _wrap_all(self) -> None:
        for owner, name, before in self._wrapped():
            original = getattr(owner, name)
            setattr(owner, name, wrapper := _Wrapper(original, before))
            for able in (os.supports_fd, os.supports_dir_fd, os.supports_follow_symlinks):
                able.update([wrapper] if original in able else [])
        start = subprocess.Popen.__init__

        @functools.wraps(start)
        def start_watched(process: Any, args: Any, *rest: Any, **options: Any) -> None:
            self._started(args, options.get("cwd"))
            start(process, args, *rest, **options)

        subprocess.Popen.__init__ = start_watched  # type: ignore[method-assign, assignment]

    def _wrapped(self) -> Iterator[tuple[object, str, Callable[..., None]]]:
        original = builtins.open
        for owner in list(sys.modules.values()):  # some keep it under another name, as bz2 does
            for name, value in list(getattr(owner, "__dict__", {}).items()):
                if value is original:
                    yield owner, name, self._opened
        yield os, "open", self._opened_by_flags
        yield os, "stat", self._looked_for
        yield os, "system", self._started
        for name in ("rename", "replace"):
            yield os, name, lambda src, dst, **_: self._used(dst, "written")
        for module, name in (("_sqlite3", "connect"), ("_ctypes", "dlopen")):
            with suppress(ImportError):  # these open their file in C
                yield import_module(module), name, self._opened_in_c

    def _opened_in_c(self, database: Any = None, *_: object, **__: object) -> None:
        if isinstance(database, str) and database.startswith("file:"):  # SQLite takes a URI too
            database = unquote(urlsplit(database).path)
        self._used(database, "read")


class _Wrapper:
    """Calls `before` first. Like the built-in that it wraps, it does not turn into a method."""

    def __init__(self, original: Callable[..., Any], before: Callable[..., None]) -> None:
        functools.update_wrapper(self, original)
        self._original, self._before = original, before

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        try:  # noqa: SIM105 (this is quicker)
            self._before(*arguments, **options)
        except TypeError:  # wrong arguments, which the original is to complain of
            pass
        return self._original(*arguments, **options)
