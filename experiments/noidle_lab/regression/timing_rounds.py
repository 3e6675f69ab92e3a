"""`timing_rounds`: times an experiment's finished runs again and again, for a later `--against`."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from noidle import InputError
from noidle.for_runner import free_memory
from noidle_lab.execution.executor import memory_share
from noidle_lab.execution.supervisor import Supervisor
from noidle_lab.planning.plan import Run
from noidle_lab.planning.tasks import FINISHED, Answer, RunStatus
from noidle_lab.regression.comparison import NEARLY_ALL
from noidle_lab.regression.exact import run_label
from noidle_lab.regression.timings import record_timings


def time_in_rounds(folder: Path, rounds: int, answers: Mapping[Run, Answer]) -> None:
    memory = memory_share(free_memory(), 1)
    with _on_one_core(), closing(Supervisor()) as supervisor:
        timeables = [
            (
                run_label(run.case.id, run.case.repeat, run.task.seed),
                run.task.algorithm.name,
                partial(timed, supervisor, run, memory),
            )
            for run, answer in answers.items()
            if _is_worth_timing(run, answer)
        ]
        record_timings(folder, rounds, timeables)


def timed(
    supervisor: Supervisor, run: Run, memory: int, cancelled: Callable[[], bool] = bool
) -> float:
    """The seconds that a run takes, without those in which other programs had its core."""
    answer, _, times = supervisor.run(run.task, memory, cancelled)
    if answer.status == RunStatus.ERROR or not times.own:
        raise InputError(f"{run.label} failed when it was run again for timing: {answer.message}")
    return times.own


@contextmanager
def _on_one_core() -> Iterator[None]:
    """The workers inherit it, so the calibration measures the core that they run on."""
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    try:
        if cores:
            os.sched_setaffinity(0, {max(cores)})
        yield
    finally:
        if cores:
            os.sched_setaffinity(0, cores)


def _is_worth_timing(run: Run, answer: Answer) -> bool:
    if answer.status == RunStatus.FEASIBLE and run.task.time_limit:
        return (answer.seconds or 0) < NEARLY_ALL * run.task.time_limit
    return answer.status in FINISHED
