"""Carry out a task in this process, and score whatever comes back."""

import copy
import inspect
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import noidle
from noidle import InputError, Result, SearchStats
from noidle.for_runner import clock, misfit
from noidle_lab.execution.importing import OwnImporter
from noidle_lab.planning.tasks import FINISHED, Algorithm, Answer, RunStatus, Task

Solver = Callable[[Task], Answer]
_LONGEST_MESSAGE = 500


def make_solver(algorithm: Algorithm) -> Solver:
    if algorithm.code is None:
        return _solve_by_method
    importer = OwnImporter(algorithm.code)
    function = importer.function()
    accepted = inspect.signature(function).parameters

    def solve_by_function(task: Task) -> Answer:
        offered = {"time_limit": task.time_limit, "seed": task.seed}
        arguments = {k: v for k, v in offered.items() if k in accepted and v is not None}
        # Copies, so that the function can spoil neither the scoring nor its next run.
        instance, parameters = copy.copy(task.instance), copy.deepcopy(algorithm.parameters)
        object.__setattr__(instance, "times", task.instance.times.copy())
        with importer.active():
            started = clock.now()
            returned = function(instance, **(arguments | parameters))
            returned = list(returned) if isinstance(returned, Iterator) else returned
            seconds = clock.now() - started
        answer = _scored(task, returned)._replace(seconds=seconds)
        if answer.status in FINISHED and task.time_limit and seconds > task.time_limit:
            return answer._replace(status=RunStatus.TIME_LIMIT)
        return answer

    return solve_by_function


def failure(error: BaseException, algorithm: Algorithm) -> Answer:
    """The answer of a run that raised. It names the last line of the user's own code."""
    own = {module.path for module in algorithm.code.modules.values()} if algorithm.code else set()
    frames = traceback.extract_tb(error.__traceback__)
    frames_to_blame = [frame for frame in frames if frame.filename in own or not own]
    message = " ".join(f"{type(error).__name__}: {error}".split())[:_LONGEST_MESSAGE]
    for frame in frames_to_blame[-1:]:
        message += f" ({Path(frame.filename).name}, line {frame.lineno})"
    status = RunStatus.MEMORY_LIMIT if isinstance(error, MemoryError) else RunStatus.ERROR
    return Answer(status=status, message=message)


def _solve_by_method(task: Task) -> Answer:
    name = task.algorithm.method_name
    if reason := misfit(name, task.instance):
        return Answer(status=RunStatus.SKIPPED, message=f"{name} does not fit: {reason}")
    result = noidle.solve(
        task.instance,
        name,
        task.time_limit,
        memory_limit=task.memory_limit,
        seed=task.seed,
        parameters=task.algorithm.parameters,
    )
    return _scored(task, result)


def _scored(task: Task, returned: Any) -> Answer:
    if isinstance(returned, Result) and returned.status == noidle.Status.INTERRUPTED:
        raise KeyboardInterrupt
    order = returned.schedule.orders if isinstance(returned, Result) else returned
    try:
        schedule = noidle.evaluate(task.instance, order)
    except InputError as error:
        message = f"it returned {repr(returned)[:60]}, but {error}"
        return Answer(status=RunStatus.ERROR, message=message)
    objective = schedule.objective
    orders_differ = len({order.tobytes() for order in schedule.orders}) > 1
    rows = schedule.orders[: None if orders_differ else 1].tolist()
    written = " | ".join(" ".join(map(str, row)) for row in rows)
    if not isinstance(returned, Result):
        return Answer(
            status=RunStatus.FEASIBLE,
            objective=objective,
            orders_differ=orders_differ,
            order=written,
        )

    status, message = RunStatus(returned.status), " ".join(returned.notes)
    lower_bound = objective if status == RunStatus.OPTIMAL else int(returned.lower_bound)
    if returned.objective != objective:
        status = RunStatus.WRONG
        message = f"it reports {returned.objective}, but its order gives {objective}"
    return Answer(
        status=status,
        objective=objective,
        lower_bound=_int64(lower_bound),
        nodes=_int64(returned.nodes),
        generated=_int64(returned.generated),
        seconds=returned.seconds,
        method=str(returned.method),
        message=message,
        stats=_columns(returned.stats) if returned.stats else None,
        orders_differ=orders_differ,
        order=written,
        trace=" ".join(f"{seconds:.4g}:{value}" for seconds, value in returned.trace),
        proof=returned.proof or "",
    )


def _columns(stats: SearchStats) -> dict[str, int | str]:
    by_depth = ("nodes_by_depth", "pruned_by_bound", "pruned_by_rule", "pruned_by_infeasibility")
    counts = {"peak_active": int(stats.peak_active), "lp_solves": int(stats.lp_solves)}
    return counts | {name: " ".join(map(str, getattr(stats, name))) for name in by_depth}


def _int64(count: int | None) -> int | None:
    if count is not None and abs(count) >= 2**63:
        raise OverflowError(f"the result holds the number {count}, which is beyond 64 bits")
    return None if count is None else int(count)
