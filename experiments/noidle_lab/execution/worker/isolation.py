"""Makes a forked copy of the worker behave like a new process, before and after its run."""

import atexit
import ctypes
import fcntl
import gc
import io
import os
import signal
import stat
import sys
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from importlib import import_module
from typing import Any

from noidle_lab.execution.worker.watching import library_of

STOP_SIGNAL = signal.SIGUSR2  # asks a run to save its files, just before it is killed
_PR_SET_CHILD_SUBREAPER = 36
_PLAIN_FILES = (io.TextIOWrapper, io.BufferedWriter, io.BufferedReader, io.FileIO)
_libc = ctypes.CDLL(None)
_prctl, _fflush = getattr(_libc, "prctl", None), _libc.fflush
_multiprocessing: Any = import_module("multiprocessing.util")
_users_exit_handlers: list[object] = []


class StateAfterImport:
    """Examines this process, once the algorithm is imported and before it is first forked."""

    def __init__(self, own_descriptors: set[int]) -> None:
        gc.unfreeze()
        self.open_files = _open_files()
        self._offsets: dict[int, int] = {}
        _flush(self.open_files)  # or every fork would write what is buffered once more
        self.can_be_forked = (
            sys.platform == "linux"  # the system libraries of macOS do not survive a fork
            and not _users_exit_handlers
            and all(type(file) in _PLAIN_FILES for file in self.open_files)
            and all(map(self._can_be_shared, descriptors() - own_descriptors))
            and not (_has_children() or _has_threads())
        )
        gc.freeze()

    def rewind_files(self) -> None:
        """Forks share their parent's place in each file that is open for reading."""
        for descriptor, offset in self._offsets.items():
            os.lseek(descriptor, offset, os.SEEK_SET)

    def _can_be_shared(self, descriptor: int) -> bool:
        """Not a database, a socket or a pipe: the parent's idea of those would go stale."""
        access = fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE
        kind = os.fstat(descriptor).st_mode
        if stat.S_ISREG(kind) and access == os.O_RDONLY:
            self._offsets[descriptor] = os.lseek(descriptor, 0, os.SEEK_CUR)
        return access == os.O_WRONLY or (access == os.O_RDONLY and not stat.S_ISFIFO(kind))


def adopt_orphans() -> None:
    """So that a process whose parent has ended is still found, counted and stopped."""
    if _prctl:
        _prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def watch_exit_handlers() -> None:
    """A user's handler belongs to one import, so that import cannot serve several runs."""
    register = atexit.register

    def register_noted(handler: Callable[..., Any], /, *arguments: Any, **options: Any) -> Any:
        if library_of(sys._getframe(1).f_code.co_filename) is None:
            _users_exit_handlers.append(handler)
        return register(handler, *arguments, **options)

    atexit.register = register_noted
    # It would wait for ever for the idle workers of a pool. `finish` does the rest of its work.
    atexit.unregister(_multiprocessing._exit_function)


def forget_parent() -> None:
    """In a new fork. What libraries registered to run at exit may remove what later runs need."""
    atexit._clear()
    adopt_orphans()


def flush_when_stopped(files: list[Any]) -> None:
    process = os.getpid()

    def stop(*_: object) -> None:
        if os.getpid() == process:
            close(_open_files())
            _flush(files)
        os._exit(1)

    signal.signal(STOP_SIGNAL, stop)


def finish(files: list[Any], *, has_new_files: bool) -> None:
    """Do for a run what Python does at exit, and end the processes that it left behind."""
    atexit._run_exitfuncs()
    if _multiprocessing._finalizer_registry:  # in a new fork, even an idle call is slow
        _multiprocessing._run_finalizers(1)  # ends the pools
        for helper in _multiprocessing.process.active_children():
            with suppress(OSError):
                os.kill(helper.pid, signal.SIGKILL)
        _multiprocessing._run_finalizers(0)  # removes the semaphores, which would outlast us
    if "logging.handlers" in sys.modules:  # only these hold records back
        sys.modules["logging"].shutdown()
    close(_open_files() if has_new_files else [])
    _flush(files)
    while _has_children():
        import psutil  # late: most runs start no process

        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
        with suppress(ChildProcessError):
            os.wait()


def _open_files() -> list[Any]:
    """Those not frozen that may hold unwritten data. Each comes before the file that it wraps."""
    kinds = (sys.modules["_io"]._IOBase, getattr(sys.modules.get("shelve"), "Shelf", io.FileIO))
    found = []
    for each in gc.get_objects():
        if issubclass(type(each), kinds) and type(each) not in (io.BytesIO, io.StringIO):
            with suppress(Exception):  # closed, or half built
                found += [each] if _is_open_for_writing(each) else []
    return sorted(found, key=lambda f: (type(f) is not io.TextIOWrapper, type(f) in _PLAIN_FILES))


def _is_open_for_writing(file: Any) -> bool:
    if not hasattr(file, "writable"):  # a shelf; a closed one has no keys to ask for
        return file.dict.keys() is not None
    return bool(file.writable() and file.fileno() > 2)


def _flush(files: Iterable[Any]) -> None:
    for file in files:
        with suppress(Exception):
            file.flush() if hasattr(file, "flush") else file.sync()
    _fflush(None)


def close(files: Iterable[Any]) -> None:
    for file in files:
        with suppress(Exception):
            file.close()


def descriptors() -> set[int]:
    names = os.listdir("/dev/fd")  # noqa: PTH208 (it lists the one that it reads through, too)
    return {int(name) for name in names if os.access(f"/dev/fd/{name}", os.F_OK)}


def _has_children() -> bool:
    try:
        while os.waitpid(-1, os.WNOHANG)[0]:  # those that have ended
            pass
    except ChildProcessError:
        return False
    return True


def _has_threads() -> bool:
    """A fork copies no threads. Some libraries end theirs at a fork, so one is made first."""
    with suppress(KeyError, ValueError):
        return bool(sys.modules["numba"].threading_layer())  # it raises until they are launched
    if threading.active_count() > 1:
        return True
    if (fork := os.fork()) == 0:
        os._exit(0)
    os.waitpid(fork, 0)
    return len(os.listdir("/proc/self/task")) > 1  # noqa: PTH208
