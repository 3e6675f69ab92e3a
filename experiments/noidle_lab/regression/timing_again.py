"""Hand the finished runs to the regression check, as calls that it can time again and again."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from noidle import InputError
from noidle.for_runner import warm_up
from noidle_lab.execution.answering import Solver, make_solver
from noidle_lab.execution.scoring import failure
from noidle_lab.planning.plan import Run
from noidle_lab.planning.tasks import FINISHED, Answer, RunStatus
from noidle_lab.regression.comparison import NEARLY_ALL
from noidle_lab.regression.exact import run_label
from noidle_lab.regression.timings import record_timings


def time_again(folder: Path, rounds: int, answers: Mapping[Run, Answer]) -> None:
    finished = [run for run, answer in answers.items() if _is_worth_timing(run, answer)]
    algorithms = {run.task.algorithm.name: run.task.algorithm for run in finished}
    warm_up([(each.method_name, each.parameters) for each in algorithms.values() if not each.code])
    solvers = {name: make_solver(algorithm) for name, algorithm in algorithms.items()}
    timeables = [
        (
            run_label(run.case.id, run.case.repeat, run.task.seed),
            name,
            partial(_seconds, solvers[name], run),
        )
        for run in finished
        for name in [run.task.algorithm.name]
    ]
    record_timings(folder, rounds, timeables)


def _is_worth_timing(run: Run, answer: Answer) -> bool:
    if answer.status == RunStatus.FEASIBLE and run.task.time_limit:
        return (answer.seconds or 0) < NEARLY_ALL * run.task.time_limit
    return answer.status in FINISHED


def _seconds(solver: Solver, run: Run) -> float:
    try:
        answer = solver(run.task)
    except (Exception, SystemExit) as error:
        answer = failure(error, run.task.algorithm)
    if answer.seconds is None:
        raise InputError(f"{run.label} failed when it was run again for timing: {answer.message}")
    return answer.seconds
