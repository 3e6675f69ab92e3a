"""One version's process, for the methods of noidle or for the functions of one file."""

import math
import time
from pathlib import Path
from typing import Any

from noidle.for_runner import cache_folder
from noidle_lab.execution.process import WorkerProcess
from noidle_lab.planning.tasks import Algorithm, RunStatus, Task
from noidle_lab.regression.commit.versions import Version

Message = dict[str, Any]
_DRIVER = Path(__file__).parent / "standalone" / "driver.py"
_POLL_SECONDS = 0.05
_LOADING_SECONDS = 600
_COMPILER_BYTES = 1 << 30


class Stopped(Exception):
    """The process died, or had to be killed."""

    def __init__(self, status: RunStatus, message: str) -> None:
        super().__init__(message)
        self.status = status


class Side:
    """After `Stopped`, the next request starts a new process."""

    def __init__(self, version: Version, file: Path | None, memory: int) -> None:
        self.reported: Any = None
        self._version = version
        self._file = file and version.place_of(file)
        self._memory = memory
        self._process: WorkerProcess | None = None
        self._loaded: dict[str, Message] = {}

    def load(self, algorithm: Algorithm) -> Message:
        """Empty if the algorithm is ready. It has `lacks` if this version does not have it."""
        if algorithm.name not in self._loaded:
            request = {"do": "load", **_call_of(algorithm)}
            self._loaded[algorithm.name] = self._ask(request, _LOADING_SECONDS, math.inf)
        return self._loaded[algorithm.name]

    def solve(self, task: Task, **request: object) -> Message:
        """`reported` then has the best order passed to `report`, even if the run was stopped."""
        self.reported = None
        if trouble := self.load(task.algorithm):
            return {"raised": f"while loading: {trouble.get('lacks') or trouble['raised']}"}
        memory = min(task.memory_limit or self._memory, self._memory)
        request |= _call_of(task.algorithm) | {"seed": task.seed}
        request |= {"times": task.instance.times, "no_idle": task.instance.no_idle}
        request |= {"time_limit": task.time_limit, "memory_limit": memory}
        # Code that watches the clock gets a little longer, to hand in its best schedule.
        seconds = 1.1 * (task.time_limit or math.inf) + (1 if self._file else 5)
        return self._ask(request, seconds, 1.1 * memory + (32 << 20))

    def close(self) -> None:
        process, self._process, self._loaded = self._process, None, {}
        if process:
            process.kill()

    def _ask(self, request: Message, seconds: float, memory: float) -> Message:
        is_new = self._process is None
        process = self._process = self._process or WorkerProcess([str(_DRIVER)])
        try:
            if is_new:
                process.send(self._setup())
            process.send(request)
            return self._reply(process, time.monotonic() + seconds, memory)
        except (EOFError, OSError):
            cause = process.cause_of_death()
            self.close()
            raise Stopped(RunStatus.ERROR, cause) from None
        except BaseException:
            self.close()
            raise

    def _setup(self) -> Message:
        version = self._version
        return {
            "import_path": version.import_path(),
            "file": self._file,
            "root": version.files if self._file else version.solver or version.files,
            "kernel_cache": (cache_folder(), version.fingerprint),
        }

    def _reply(self, process: WorkerProcess, deadline: float, memory: float) -> Message:
        began, held = time.monotonic(), process.memory()
        ceiling = held + memory
        while "reply" not in (message := _next(process, deadline, ceiling)):
            if "reported" in message:
                if message["reported"] is not None:
                    self.reported = message["reported"]
                deadline += message["pause"]
            elif message["compiling"]:  # that is not charged to a run
                began, held = time.monotonic(), process.memory()
                deadline, ceiling = deadline + _LOADING_SECONDS, ceiling + _COMPILER_BYTES
            else:
                deadline += time.monotonic() - began - _LOADING_SECONDS
                ceiling += max(process.memory() - held, 0) - _COMPILER_BYTES
        reply: Message = message["reply"]
        return reply


def _call_of(algorithm: Algorithm) -> Message:
    entry = algorithm.code.function if algorithm.code else algorithm.method_name
    return {"entry": entry, "parameters": algorithm.parameters}


def _next(process: WorkerProcess, deadline: float, ceiling: float) -> Message:
    while time.monotonic() < deadline:
        if process.has_message(_POLL_SECONDS):
            message: Message = process.receive()
            return message
        if not process.is_alive():
            raise EOFError
        if process.memory() > ceiling:
            raise Stopped(RunStatus.MEMORY_LIMIT, "it went over the memory limit, and was stopped")
    raise Stopped(RunStatus.TIME_LIMIT, "it ignored the time limit, and was stopped")
