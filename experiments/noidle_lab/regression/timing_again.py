"""Hand the finished runs to the regression check, as calls that it can time again and again."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from noidle import InputError
from noidle.for_runner import warm_up
from noidle_lab.execution.answering import Solver, failure, make_solver
from noidle_lab.planning.plan import Run
from noidle_lab.planning.tasks import FINISHED, Answer
from noidle_lab.regression import record_timings


def time_again(folder: Path, rounds: int, answers: Mapping[Run, Answer]) -> None:
    finished = [run for run, answer in answers.items() if answer.status in FINISHED]
    algorithms = {run.task.algorithm.name: run.task.algorithm for run in finished}
    warm_up([name for name, algorithm in algorithms.items() if algorithm.code is None])
    solvers = {name: make_solver(algorithm) for name, algorithm in algorithms.items()}
    timeables = [
        (run.case.id, name, partial(_seconds, solvers[name], run))
        for run in finished
        for name in [run.task.algorithm.name]
    ]
    record_timings(folder, rounds, timeables)


def _seconds(solver: Solver, run: Run) -> float:
    try:
        answer = solver(run.task)
    except (Exception, SystemExit) as error:
        answer = failure(error, run.task.algorithm)
    if answer.seconds is None:
        raise InputError(f"{run.label} failed when it was run again for timing: {answer.message}")
    return answer.seconds
