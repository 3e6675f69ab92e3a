"""Starts a worker, and sets its import path before anything imports noidle."""

import os
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from noidle_lab.execution.worker.importing import Importer
from noidle_lab.execution.worker.messages import Setup
from noidle_lab.execution.worker.watching import Watcher


def main() -> None:
    connection, scratch = Connection(int(sys.argv[1])), sys.argv[2]
    del sys.argv[1:]  # a user's module may parse them
    os.set_inheritable(connection.fileno(), False)
    os.dup2(2, 1)  # what algorithms print is no result
    signal.signal(signal.SIGINT, signal.default_int_handler)  # or programs might inherit "ignore"
    with suppress(OSError):  # if the machine runs out of memory, Linux should take a worker
        Path("/proc/self/oom_score_adj").write_text("1000")
    with suppress(EOFError, ConnectionError):
        setup: Setup = connection.recv()
        sys.path[:] = setup.import_path
        del os.environ["PYTHONPATH"]
        os.environ.update({"PYTHONPATH": setup.python_path} if setup.python_path else {})
        os.environ["NOIDLE_SCRATCH"] = scratch
        watcher = Watcher(scratch, is_on=setup.watches)
        importer = Importer(watcher, setup.moved)

        from noidle_lab.execution.worker.serving import Server

        Server(connection, watcher, importer).serve()


main()
