"""Answers the supervisor's requests, and gives each run of a user's code a process of its own."""

import fcntl
import gc
import os
import pickle
import random
import signal
import sys
import threading
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NoReturn

import noidle
from noidle_lab.algorithms.protocol import Algorithm, Job
from noidle_lab.execution.worker import isolation, running
from noidle_lab.execution.worker.generators import Generators
from noidle_lab.execution.worker.importing import Importer
from noidle_lab.execution.worker.kernels import user_kernels
from noidle_lab.execution.worker.messages import Ended, Failure, Load, Loaded, Reported, Solve
from noidle_lab.execution.worker.stopwatch import Stopwatch
from noidle_lab.execution.worker.watching import Watcher

_FORK_HAS_ANSWERED = 77  # its exit status


class Server:
    def __init__(self, connection: Connection, watcher: Watcher, importer: Importer) -> None:
        self._connection, self._watcher, self._importer = connection, watcher, importer
        self._speaker, self._lock = os.getpid(), threading.Lock()
        scratch = Path(os.environ["NOIDLE_SCRATCH"])
        self._lock_file = os.open(scratch / "lock", os.O_WRONLY | os.O_CREAT)
        self._algorithms: dict[str, Algorithm] = {}
        self._stopwatch = Stopwatch(self._send)
        self._generators = Generators()
        self._state: isolation.StateAfterImport | None = None
        self._descriptors = isolation.descriptors()
        self._preloaded: set[str] = set()
        self._wishes = scratch / "wishes"
        self._modules_vetted = 0
        importer.off_the_clock = lambda: self._stopwatch
        user_kernels.watch_compiling(self._stopwatch.__enter__, self._stopwatch.__exit__)
        user_kernels.cache_user_kernels(lambda: noidle.__version__)
        isolation.adopt_orphans()
        isolation.watch_exit_handlers()
        # Where its data lie changes the speed of a process. That must be chance, and not the length
        # of a path, or one side of a comparison would have the same luck every time.
        self._padding = [bytearray(random.SystemRandom().randrange(1 << 16)) for _ in range(16)]

    def serve(self) -> None:
        while True:
            request: Load | Solve = self._connection.recv()
            if isinstance(request, Load):
                self._send(self._load(request))
                continue
            algorithm = self._algorithms[request.handle]
            if algorithm.is_built_in:
                self._send(self._run_built_in(algorithm, request.job))
            elif self._ready_to_fork():
                self._run_in_fork(algorithm, request.job)
            else:  # then this process is the run's own, and ends as any Python program does
                assert self._state
                ended = self._run_isolated(algorithm, request.job)
                isolation.close(self._state.open_files)
                self._send(ended._replace(is_last=True))
                return

    def _send(self, message: object) -> None:
        """A fork that the run has made may report orders, and nothing else."""
        if os.getpid() == self._speaker or isinstance(message, Reported):
            with self._lock:
                fcntl.lockf(self._lock_file, fcntl.LOCK_EX)
                self._connection.send_bytes(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
                fcntl.lockf(self._lock_file, fcntl.LOCK_UN)

    def _load(self, request: Load) -> Loaded | Failure:
        algorithm, self._state = request.algorithm, None
        try:
            if not self._algorithms:
                with suppress(OSError):  # a cluster may not have it
                    os.chdir(algorithm.working_folder)
            self._importer.use_copies(algorithm.sources)
            with self._generators.noting_unseeded():
                fingerprint = algorithm.load()
        except BaseException as error:  # sys.exit in a user's module too
            return running.failure(error, algorithm)
        finally:
            self._watcher.note_shared_libraries()
        self._algorithms[request.handle] = algorithm
        gc.freeze()  # or a collection in a timed run would go through all that was imported
        return Loaded(fingerprint)

    def _run_built_in(self, algorithm: Algorithm, job: Job) -> Ended:
        ended = running.run(algorithm, job, self._stopwatch, self._send)
        if len(sys.modules) > self._modules_vetted:
            # Methods load on first use, which may be long after their fingerprint was taken.
            with suppress(ImportError):
                from noidle.for_runner import edited_since_start, loaded_files

                if edited_since_start(loaded_files()):
                    return ended._replace(failure=Failure("solver edited", ""))
            self._modules_vetted = len(sys.modules)
            gc.freeze()
        return ended

    def _ready_to_fork(self) -> bool:
        if self._state is None:
            with self._stopwatch:
                self._state = isolation.StateAfterImport(self._descriptors)
        return self._state.can_be_forked

    def _run_in_fork(self, algorithm: Algorithm, job: Job) -> None:
        assert self._state
        self._importer.libraries.clear()
        if (fork := os.fork()) == 0:
            try:
                self._speaker = os.getpid()
                isolation.forget_parent()
                ended = self._run_isolated(algorithm, job)
                self._wish_for_preloading()
                self._send(ended)
                os._exit(_FORK_HAS_ANSWERED)
            finally:
                os._exit(1)
        if (status := os.waitstatus_to_exitcode(os.waitpid(fork, 0)[1])) != _FORK_HAS_ANSWERED:
            _end_likewise(status)
        self._state.rewind_files()
        self._preload()

    def _run_isolated(self, algorithm: Algorithm, job: Job) -> Ended:
        files = self._state.open_files if self._state else []
        isolation.flush_when_stopped(files)
        self._generators.seed(job.seed)
        self._watcher.begin_run()
        ended = running.run(algorithm, job, self._stopwatch, self._send)
        self._watcher.note_shared_libraries()
        isolation.finish(files, has_new_files=self._watcher.has_written or "shelve" in sys.modules)
        own_cpu = 0.0 if algorithm.runs_outside else ended.times.cpu
        times = ended.times._replace(cpu=own_cpu + self._stopwatch.cpu_of_children())
        return ended._replace(times=times)

    def _wish_for_preloading(self) -> None:
        """The libraries and kernels that a fork loads are lost with it, so it tells its parent."""
        libraries = [name for name in self._importer.libraries if name not in self._preloaded]
        kernels = [each for each in user_kernels.kernels_used() if each[0] not in self._preloaded]
        if libraries or kernels:
            with suppress(Exception):
                self._wishes.write_bytes(pickle.dumps((libraries, kernels)))

    def _preload(self) -> None:
        if not os.access(self._wishes, os.F_OK):
            return
        with self._stopwatch:
            libraries, kernels = pickle.loads(self._wishes.read_bytes())
            self._wishes.unlink()
            self._preloaded |= {*libraries, *(name for name, _ in kernels)}
            for name in libraries:
                with suppress(Exception):
                    import_module(name)
            user_kernels.preload_kernels(kernels)
            self._watcher.note_shared_libraries()
            self._state = None


def _end_likewise(status: int) -> NoReturn:
    """A fork has died, perhaps halfway through a message. The supervisor reads why from us."""
    if status < 0:
        with suppress(OSError):
            signal.signal(-status, signal.SIG_DFL)
        os.kill(os.getpid(), -status)
    os._exit(abs(status))
