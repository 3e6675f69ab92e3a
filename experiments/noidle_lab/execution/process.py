"""A worker process that can be killed at any moment, and never outlives its owner."""

import os
import pickle
import select
import signal
import socket
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

import psutil

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class WorkerProcess:
    def __init__(self, program: Sequence[str] = ("-m", "noidle_lab.execution.worker")) -> None:
        ours, theirs = socket.socketpair()
        with theirs:
            # In a session of its own it gets no Ctrl-C, and can be killed with all its children.
            self._worker = subprocess.Popen(
                [sys.executable, "-Pu", *program, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=_ONE_THREAD | os.environ | {"PYTHONPATH": _import_path()},
                start_new_session=True,
            )
        # The guard's input closes when we die, even by SIGKILL. A thread inside the worker could
        # not do its job, since compiled code may hold the interpreter's lock for ever.
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", f"read line; kill -s KILL -- -{self._worker.pid}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self._connection = Connection(ours.detach())
        self._incoming = select.poll()
        self._incoming.register(self._connection, select.POLLIN)
        self._usage = psutil.Process(self._worker.pid)

    def send(self, message: object) -> None:
        self._connection.send_bytes(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))

    def has_message(self, seconds: float) -> bool:
        return bool(self._incoming.poll(1000 * seconds))

    def receive(self) -> Any:
        return self._connection.recv()

    def is_alive(self) -> bool:
        return self._worker.poll() is None

    def memory(self, *, with_children: bool = False) -> int:
        """Resident bytes. Pages that a child shares with its parent are not counted again."""
        total = 0
        with suppress(psutil.Error):
            total += self._usage.memory_info().rss
            for child in self._usage.children(recursive=True) if with_children else ():
                with suppress(psutil.Error):  # it may just have ended
                    total += _own_bytes(child)
        return total

    def cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._worker.wait(1)
        code = self._worker.returncode
        if code is None:
            return "the worker process closed its connection"
        if code >= 0:
            return f"the worker process exited with status {code}"
        hint = ", perhaps for lack of memory" if code == -signal.SIGKILL else ""
        return f"the worker process died of signal {-code} ({signal.strsignal(-code)}){hint}"

    def kill(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._worker.pid, signal.SIGKILL)
        self._guard.kill()
        self._guard.communicate()
        self._worker.wait()
        self._connection.close()


def _own_bytes(process: psutil.Process) -> int:
    try:
        return int(process.memory_full_info().uss)
    except psutil.AccessDenied:  # as on macOS
        return int(process.memory_info().rss)


def _import_path() -> str:
    return os.pathsep.join(filter(None, sys.path))
