"""A worker process that can be measured and killed at any moment, and never outlives its owner."""

import json
import os
import pickle
import re
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import psutil

from noidle_lab.execution.worker.isolation import STOP_SIGNAL
from noidle_lab.execution.worker.messages import Note, Setup
from noidle_lab.execution.worker.watching import (
    NOTES_FILE,
    library_of,
    shared_libraries,
    signature_of,
)
from noidle_lab.planning.tasks import Side

_UNLESS_SET = {
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    "PYTHONHASHSEED": "0",  # or sets of strings would have another order in each worker
}
_SECONDS_TO_SAVE = 0.3
_SECONDS_TO_EXIT = 1
_SYSTEM_PROGRAMS = ("/usr/bin/", "/usr/libexec/", "/bin/")
# Waits until its input closes. Some of the worker's descendants may have left its process group.
_GUARD = """
end() { for child in $(cat /proc/$1/task/*/children); do end $child; done; kill -s KILL $1; }
read line; kill -s STOP -- -$1; end $1; kill -s KILL -- -$1; rm -rf "$0"
"""


class WorkerProcess:
    """With `watches`, the worker notes the files that it uses."""

    def __init__(self, side: Side | None, *, watches: bool) -> None:
        import_path = [str(Path(entry).absolute()) for entry in sys.path]
        self._scratch = tempfile.mkdtemp(prefix="noidle-")
        self.watches, self._notes_read = watches, 0
        self._running_code: dict[str, Note] = {}
        ours, theirs = socket.socketpair()
        with theirs:
            # In a session of its own it gets no Ctrl-C, and can be killed with all its children.
            arguments = ["-Pum", "noidle_lab.execution.worker", str(theirs.fileno()), self._scratch]
            self._worker = subprocess.Popen(
                [sys.executable, *arguments],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=_UNLESS_SET | os.environ | _environment(side),
                start_new_session=True,
            )
        # The guard's input closes when we die, even by SIGKILL. A thread inside the worker could
        # not do its job, since compiled code may hold the interpreter's lock for ever.
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", _GUARD, self._scratch, str(self._worker.pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self._connection = Connection(ours.detach())
        self._incoming = select.poll()
        self._incoming.register(self._connection, select.POLLIN)
        self._usage = psutil.Process(self._worker.pid)
        self._children: list[psutil.Process] = []
        python_path, moved = os.environ.get("PYTHONPATH"), None
        if side:
            import_path = list(side.import_path)
            moved = (str(side.root), str(side.files)) if side.files != side.root else None
        if python_path:
            entries = [Path(entry).absolute() for entry in python_path.split(os.pathsep)]
            python_path = os.pathsep.join(str(side.relocate(e) if side else e) for e in entries)
        with suppress(OSError):  # the first request will say why
            self.send(Setup(import_path, python_path, moved, watches))

    def send(self, message: object) -> None:
        self._asked_at = time.time_ns()
        self._connection.send_bytes(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))

    def has_message(self, seconds: float) -> bool:
        return bool(self._incoming.poll(1000 * seconds))

    def receive(self) -> Any:
        return self._connection.recv()

    def is_alive(self) -> bool:
        return self._worker.poll() is None

    def keep_to(self, core: int) -> None:
        with suppress(OSError):
            os.sched_setaffinity(self._worker.pid, {core})

    def new_notes(self) -> list[Note]:
        notes, self._running_code = list(self._running_code.values()), {}
        with suppress(OSError), Path(self._scratch, NOTES_FILE).open("rb") as file:
            file.seek(self._notes_read)
            lines = [line for line in file if line.endswith(b"\n")]
            self._notes_read += sum(map(len, lines))
            notes += [Note(*json.loads(line)) for line in lines]
        return notes

    def note_running_code(self, *, programs_only: bool = False) -> None:
        """Note the binaries and shared libraries that the run's processes have mapped just now.

        That shows what a script has started, and what a run had loaded when it had to be killed.
        """
        python = os.path.realpath(sys.executable)
        for process in self._all():
            with suppress(psutil.Error):
                if programs_only and process.exe() == python:
                    continue
                for path in shared_libraries(process.pid) - {python, *self._running_code}:
                    is_own = library_of(path) is None and not path.startswith(_SYSTEM_PROGRAMS)
                    signature = signature_of(path) if is_own else None
                    if signature and signature[0] < self._asked_at:  # or the run has built it
                        self._running_code[path] = Note("read", path, "", signature, lasting=False)

    def find_children(self) -> None:
        """The measurements cover those found last. It means reading every process there is."""
        with suppress(psutil.Error):
            self._children = self._usage.children(recursive=True)

    def memory(self, *, with_children: bool = True, exact: bool = False) -> int:
        """Bytes allocated. Unless `exact`, a page that forks share counts for each of them."""
        total = 0
        for process in self._all() if with_children else [self._usage]:
            with suppress(psutil.Error):  # it may just have ended
                total += _allocated(process, exact=exact)
        return total

    def cpu_seconds(self) -> float:
        total = 0.0
        for process in self._all():
            with suppress(psutil.Error):
                total += sum(process.cpu_times()[:4])
        return total

    def cause_of_death(self) -> str:
        self.wait_for_exit()
        code = self._worker.returncode
        if code is None:
            return "the worker process closed its connection"
        if code >= 0:
            return f"the worker process exited with status {code}"
        hint = ", perhaps for lack of memory" if code == -signal.SIGKILL else ""
        return f"the worker process died of signal {-code} ({signal.strsignal(-code)}){hint}"

    def wait_for_exit(self) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._worker.wait(_SECONDS_TO_EXIT)

    def ask_to_stop(self) -> None:
        """Give the run a moment to save what it has written to its files."""
        self.find_children()
        until = time.monotonic() + _SECONDS_TO_SAVE
        with suppress(OSError):
            os.killpg(self._worker.pid, STOP_SIGNAL)
            while self.has_message(max(until - time.monotonic(), 0)) and time.monotonic() < until:
                if not os.read(self._connection.fileno(), 1 << 16):
                    break

    def kill(self) -> None:
        if self.is_alive():
            self.find_children()
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._worker.pid, signal.SIGKILL)
        for child in self._children:  # some may have left the group
            with suppress(psutil.Error):
                child.kill()
        self._guard.kill()
        self._guard.communicate()
        self._worker.wait()
        self._connection.close()
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _all(self) -> list[psutil.Process]:
        return [self._usage, *self._children]


def _environment(side: Side | None) -> dict[str, str]:
    settings = {"PYTHONPATH": str(Path(__file__).parents[2])}
    if side:  # kernels are filed under a hash of their code, so both sides can share a folder
        from noidle.for_runner import cache_folder

        settings |= {"NUMBA_CACHE_DIR": str(folder.parent)} if (folder := cache_folder()) else {}
    return settings


def _allocated(process: psutil.Process, *, exact: bool) -> int:
    if exact:
        with suppress(OSError):
            rollup = Path(f"/proc/{process.pid}/smaps_rollup").read_text()
            if shares := re.findall(r"Pss_(?:Anon|Shmem): +(\d+)", rollup):
                return 1024 * sum(map(int, shares))
    usage = process.memory_info()
    return int(usage.rss - getattr(usage, "shared", 0))
