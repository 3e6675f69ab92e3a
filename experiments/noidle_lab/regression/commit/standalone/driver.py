"""The script of a timed process. It answers the requests of `side.py`, in plain data."""

import gc
import importlib.util
import math
import os
import random
import statistics
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

Message = dict[str, Any]
_HERE = Path(__file__).parent
_EXECUTION = _HERE.parents[2] / "execution"
_LEAST_SECONDS = 0.002  # a quicker solve is repeated within its turn
_SECONDS_BETWEEN_CREDITS = 0.1  # for scoring reported orders
_LONG_SECONDS = 1.0  # a cold start is no more than noise in such a solve


class Driver:
    """For the functions of `file`, or without one for the methods of noidle."""

    def __init__(self, connection: Connection, setup: Message) -> None:
        self._connection, self._process, self._lock = connection, os.getpid(), threading.Lock()
        self._noidle = importlib.import_module("noidle")
        stopwatch, solvers = (_by_path(_HERE / name) for name in ("stopwatch.py", "solvers.py"))
        self._stopwatch = stopwatch.Stopwatch(lambda active: self._send({"compiling": active}))
        self._solvers = solvers.Methods()
        if file := setup["file"]:
            _by_path(_EXECUTION / "own_cache.py").guard_own_kernels(*setup["kernel_cache"])
            forgetter = _by_path(_EXECUTION / "forgetting.py").Forgetter()
            self._solvers = solvers.Functions(file, setup["root"], forgetter)

    def load(self, request: Message) -> Message:
        gc.disable()
        try:
            lacks = self._solvers.lacks(request["entry"], request["parameters"])
        finally:
            gc.freeze()  # or a collection in a timed call would go through all that was imported
            gc.enable()
        return {"lacks": lacks} if lacks else {}

    def answer(self, task: Message) -> Message:
        """Orders go back as arrays, for the other end to evaluate with its own code."""
        stopwatch, instance = self._stopwatch, self._instance(task)
        best, told = math.inf, 0.0

        def report(order: Any) -> None:
            nonlocal best, told
            began, orders = time.perf_counter(), None
            if best == math.inf or stopwatch.elapsed <= (task["time_limit"] or math.inf):
                schedule = self._evaluate(instance, order)
                if schedule.objective < best:
                    best, orders = schedule.objective, schedule.orders
            untold = stopwatch.paused - told
            if orders is not None or untold > _SECONDS_BETWEEN_CREDITS:
                told += untold
                self._send({"reported": orders, "pause": untold})
            if threading.current_thread() is threading.main_thread():
                stopwatch.paused += time.perf_counter() - began

        returned, seconds, _ = stopwatch.time(self._call(task, report))
        reply = {"seconds": seconds, "compile_seconds": stopwatch.compiling, "orders": None}
        reply["scoring_seconds"] = stopwatch.paused
        if isinstance(returned, self._noidle.Result):
            counts = {key: getattr(returned, key) for key in ("objective", "lower_bound", "nodes")}
            claims = {key: count if count is None else int(count) for key, count in counts.items()}
            reply["claims"] = claims | {"status": str(returned.status), "method": returned.method}
        if returned is not None:
            try:
                reply["orders"] = self._evaluate(instance, returned).orders
            except self._noidle.InputError as error:
                return {"raised": f"it returned {repr(returned)[:60]}, but {error}"}
        return reply

    def turn(self, task: Message) -> Message:
        """The time of a solve. One that had to import or load something is made again."""
        if task["core"] is not None:
            self._stopwatch.keep_to(task["core"])
        modules = len(sys.modules)
        times = self._times(task)
        if (len(sys.modules) > modules or self._stopwatch.compiling) and times[0] < _LONG_SECONDS:
            gc.freeze()
            times = self._times(task)
        return {"seconds": statistics.median(times)}

    def _times(self, task: Message) -> list[float]:
        times: list[float] = []
        until = time.perf_counter() + _LEAST_SECONDS
        while not times or time.perf_counter() < until:
            times.append(self._stopwatch.time(self._call(task, lambda _: None)).own)
        return times

    def _call(self, task: Message, report: object) -> Any:
        return self._solvers.call(self._instance(task), task, report)

    def _instance(self, task: Message) -> Any:
        return self._noidle.Instance(task["times"], task["no_idle"])

    def _evaluate(self, instance: Any, order: Any) -> Any:
        if isinstance(order, self._noidle.Result):
            order = order.schedule.orders
        order = list(order) if isinstance(order, Iterator) else order
        return self._noidle.evaluate(instance, order)

    def _send(self, message: Message) -> None:
        if os.getpid() == self._process:  # not from a fork
            with self._lock:
                self._connection.send(message)


def _by_path(file: Path) -> Any:
    spec: Any = importlib.util.spec_from_file_location(file.stem, file)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _described(error: BaseException, root: Path) -> Message:
    """It names the last line of the code that is being compared."""
    frames = traceback.extract_tb(error.__traceback__)
    message = " ".join(f"{type(error).__name__}: {error}".split())[:500]
    for frame in [each for each in frames if Path(each.filename).is_relative_to(root)][-1:]:
        message += f" ({Path(frame.filename).name}, line {frame.lineno})"
    return {"raised": message, "kind": type(error).__name__}


def main() -> None:
    gc.disable()  # until all is loaded, which makes many objects and no garbage
    connection = Connection(int(sys.argv[1]))
    os.set_inheritable(connection.fileno(), False)
    os.dup2(2, 1)  # what algorithms print is no result
    # Where its data lie changes the speed of a process. That must be chance, and not the length
    # of a path, or one version would have the same luck in every pair.
    _padding = [bytearray(random.SystemRandom().randrange(1 << 16)) for _ in range(16)]
    with suppress(EOFError, ConnectionError):
        setup = connection.recv()
        sys.path[:] = setup["import_path"]
        driver = None
        while True:
            request = connection.recv()
            try:
                driver = driver or Driver(connection, setup)
                reply = getattr(driver, request["do"])(request)
            except BaseException as error:  # sys.exit in a user's function too
                reply = _described(error, setup["root"])
            connection.send({"reply": reply})


if __name__ == "__main__":
    main()
