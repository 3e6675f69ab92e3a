"""Carry out a task in this process, and time it."""

import copy
import inspect
from collections.abc import Callable, Iterator
from typing import Any

import noidle
from noidle.for_runner import clock, misfit
from noidle_lab.execution.importing import OwnImporter
from noidle_lab.execution.messages import Reported
from noidle_lab.execution.reporting import Reporter
from noidle_lab.execution.scoring import scored
from noidle_lab.planning.own_code import OwnCode
from noidle_lab.planning.tasks import FINISHED, Algorithm, Answer, RunStatus, Task

Solver = Callable[[Task], Answer]
_SHORT_SECONDS = 0.5  # a first call costs some milliseconds more, which only a short run shows


def make_solver(algorithm: Algorithm, tell: Callable[[Reported], None] = lambda _: None) -> Solver:
    """`tell` hears what a user's function reports while it runs."""
    return MethodSolver() if algorithm.code is None else FunctionSolver(algorithm.code, tell)


class MethodSolver:
    """Compiles only what a run comes to use, and makes a short run again if it met anything new."""

    def __init__(self) -> None:
        self._has_run = False

    def __call__(self, task: Task) -> Answer:
        algorithm, name = task.algorithm, task.algorithm.method_name
        if reason := misfit(name, task.instance):
            return Answer(status=RunStatus.SKIPPED, message=f"{name} does not fit: {reason}")
        stops = clock.stops
        result = self._solve(task)
        was_cold = clock.stops > stops or not self._has_run
        is_short = result.seconds < _SHORT_SECONDS and result.status != noidle.Status.INTERRUPTED
        if was_cold and is_short and algorithm.timed:
            result = self._solve(task)
        self._has_run = True
        return scored(task.instance, result)

    @staticmethod
    def _solve(task: Task) -> noidle.Result:
        return noidle.solve(
            task.instance,
            task.algorithm.method_name,
            task.time_limit,
            memory_limit=task.memory_limit,
            seed=task.seed,
            parameters=task.algorithm.parameters,
        )


class FunctionSolver:
    """Calls a user's function once for each run, since a call may have effects of its own."""

    def __init__(self, code: OwnCode, tell: Callable[[Reported], None]) -> None:
        self._importer, self._tell = OwnImporter(code), tell
        self._function = self._importer.function()
        accepted = inspect.signature(self._function).parameters
        self._accepted = set(accepted)
        if "report" in accepted and isinstance(accepted["report"].default, int | float | str):
            self._accepted.remove("report")  # a setting of their own
        self.had_to_forget = self._has_run = False

    def __call__(self, task: Task) -> Answer:
        self.had_to_forget = self._importer.forgetter.forget() and self._has_run
        self._has_run = True
        # Copies, so that the function can spoil neither the scoring nor its next run.
        instance, parameters = copy.copy(task.instance), copy.deepcopy(task.algorithm.parameters)
        object.__setattr__(instance, "times", task.instance.times.copy())
        with self._importer.active():
            reporter = Reporter(task, self._tell)
            offered = {"time_limit": task.time_limit, "seed": task.seed, "report": reporter}
            arguments = {k: v for k, v in offered.items() if k in self._accepted and v is not None}
            try:
                returned, seconds = _timed(self._function, instance, arguments | parameters)
            finally:
                reporter.end()
        if returned is None and reporter.best.answer:
            answer = Answer(status=RunStatus.FEASIBLE)
        else:
            answer = scored(task.instance, returned)
        answer = answer._replace(seconds=seconds, trace="")  # a Result's is on another clock
        if reporter.best.answer:
            answer = reporter.best.joined(answer)
        if answer.status in FINISHED and task.time_limit and seconds > task.time_limit:
            return answer._replace(status=RunStatus.TIME_LIMIT)
        return answer


def _timed(
    function: Callable[..., Any], instance: noidle.Instance, arguments: dict[str, Any]
) -> tuple[Any, float]:
    """Nothing of ours stands between the readings: a run may take only microseconds."""
    now = clock.now
    now()  # brings the clock's own code into the processor's cache
    started = now()
    returned = function(instance, **arguments)
    seconds = now() - started
    if isinstance(returned, Iterator):  # its work is still to come
        started = now()
        returned = list(returned)
        seconds += now() - started
    return returned, seconds
