"""Turn whatever an algorithm returns or raises into an answer. No order is taken on trust."""

import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import noidle
from noidle import InputError, Instance, Result, SearchStats
from noidle_lab.planning.tasks import Algorithm, Answer, RunStatus

_LONGEST_MESSAGE = 500


def scored(instance: Instance, returned: Any) -> Answer:
    if isinstance(returned, Result) and returned.status == noidle.Status.INTERRUPTED:
        raise KeyboardInterrupt
    order = returned.schedule.orders if isinstance(returned, Result) else returned
    try:
        answer = answer_for(noidle.evaluate(instance, order))
    except InputError as error:
        message = f"it returned {repr(returned)[:60]}, but {error}"
        return Answer(status=RunStatus.ERROR, message=message)
    if not isinstance(returned, Result):
        return answer

    status, message = RunStatus(returned.status), " ".join(returned.notes)
    lower_bound = answer.objective if status == RunStatus.OPTIMAL else int(returned.lower_bound)
    if returned.objective != answer.objective:
        status = RunStatus.WRONG
        message = f"it reports {returned.objective}, but its order gives {answer.objective}"
    return answer._replace(
        status=status,
        lower_bound=_int64(lower_bound),
        nodes=_int64(returned.nodes),
        generated=_int64(returned.generated),
        seconds=returned.seconds,
        method=str(returned.method),
        message=message,
        stats=_columns(returned.stats) if returned.stats else None,
        trace=trace_text(returned.trace, returned.seconds),
        proof=str(returned.proof or ""),
    )


def answer_for(schedule: noidle.Schedule) -> Answer:
    orders_differ = len({order.tobytes() for order in schedule.orders}) > 1
    rows = schedule.orders[: None if orders_differ else 1].tolist()
    return Answer(
        status=RunStatus.FEASIBLE,
        objective=schedule.objective,
        orders_differ=orders_differ,
        order=" | ".join(" ".join(map(str, row)) for row in rows),
    )


def trace_text(points: Sequence[tuple[float, int]], ended: float | None) -> str:
    """Empty if the only schedule came at the end, which the run's other columns say."""
    if len(points) == 1 and points[0][0] == ended:
        return ""
    return " ".join(f"{seconds:.4g}:{objective}" for seconds, objective in points)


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


def _columns(stats: SearchStats) -> dict[str, int | str]:
    by_depth = ("nodes_by_depth", "pruned_by_bound", "pruned_by_rule", "pruned_by_infeasibility")
    counts = {"peak_active": int(stats.peak_active), "lp_solves": int(stats.lp_solves)}
    return counts | {name: " ".join(map(str, getattr(stats, name))) for name in by_depth}


def _int64(count: int | None) -> int | None:
    if count is not None and abs(count) >= 2**63:
        raise OverflowError(f"the result holds the number {count}, which is beyond 64 bits")
    return None if count is None else int(count)
