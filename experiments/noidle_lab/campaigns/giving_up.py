"""`give_up`: an algorithm is not run at sizes past the one where it stops finishing."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import groupby

from noidle_lab.planning.plan import Run
from noidle_lab.planning.tasks import FINISHED, Answer, RunStatus, Side, is_heuristic

_Series = tuple[str, int, int, Side | None]


def by_size(runs: Iterable[Run]) -> list[list[Run]]:
    ordered = sorted(runs, key=_size)
    return [list(stage) for _, stage in groupby(ordered, _size)]


class GivingUp:
    """Learns from one size after another, for each entry of `instances` and each m apart."""

    def __init__(self) -> None:
        self._stopped_at: dict[_Series, int] = {}

    def learn(self, stage: Mapping[Run, Answer]) -> None:
        finished: dict[tuple[_Series, int], list[bool]] = defaultdict(list)
        for run, answer in stage.items():
            if answer.status != RunStatus.SKIPPED:
                finished[_series(run), _size(run)].append(_finished(run, answer))
        for (series, size), outcomes in finished.items():
            if outcomes.count(False) > outcomes.count(True):
                self._stopped_at.setdefault(series, size)

    def skip(self, run: Run) -> Answer | None:
        if (size := self._stopped_at.get(_series(run))) is None:
            return None
        message = f"given up: most of its runs at n = {size} did not finish"
        return Answer(status=RunStatus.SKIPPED, message=message)


def _finished(run: Run, answer: Answer) -> bool:
    """A heuristic is meant to use its whole budget."""
    if answer.status == RunStatus.TIME_LIMIT and answer.objective is not None:
        return is_heuristic(run.task.algorithm, answer)
    return answer.status in FINISHED


def _size(run: Run) -> int:
    return run.case.instance.n


def _series(run: Run) -> _Series:
    return run.task.algorithm.name, run.case.source, run.case.instance.m, run.task.side
