"""Have both versions make every run once, turn and turn about, and score what they return."""

import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import noidle
from noidle_lab.planning.plan import Run
from noidle_lab.planning.tasks import FAILED, FINISHED, Algorithm, Answer, RunStatus, Task
from noidle_lab.regression.commit.side import Message, Side, Stopped
from noidle_lab.regression.commit.versions import Version, main_file

_SHARE_LOST_TO_COMPILING = 0.05  # of its limit; a function that lost more is run again


class Answerer:
    """Each of `jobs` threads keeps a process for each version and file."""

    def __init__(self, jobs: int, memory: int) -> None:
        self._pool = ThreadPoolExecutor(jobs)
        self._memory = memory
        self._sides: dict[tuple[int, Version, Path | None], Side] = {}
        self._closed = False

    def lacking(self, version: Version, algorithm: Algorithm) -> str | None:
        """Why the version cannot run the algorithm at all, if so."""

        def load() -> str | None:
            try:
                reply = self._side(version, algorithm).load(algorithm)
            except Stopped as stopped:
                return str(stopped)
            return reply.get("lacks") or reply.get("raised")

        return self._pool.submit(load).result()

    def answers(self, work: Sequence[tuple[Version, Run]]) -> Iterator[Answer]:
        return self._pool.map(lambda each: self._answer(each[0], each[1].task), work)

    def close(self) -> None:
        self._closed = True
        self._pool.shutdown(wait=False, cancel_futures=True)
        for side in list(self._sides.values()):
            side.close()

    def _side(self, version: Version, algorithm: Algorithm) -> Side:
        if self._closed:
            raise KeyboardInterrupt
        file = main_file(algorithm)
        key = (threading.get_ident(), version, file)
        return self._sides.setdefault(key, Side(version, file, self._memory))

    def _answer(self, version: Version, task: Task) -> Answer:
        side, limit = self._side(version, task.algorithm), task.time_limit
        try:
            reply = side.solve(task, do="answer")
            lost = reply.get("compile_seconds", 0) if task.algorithm.code else 0
            if limit and lost > _SHARE_LOST_TO_COMPILING * limit:
                reply = side.solve(task, do="answer")
        except Stopped as stopped:
            answer = Answer(status=stopped.status, message=str(stopped))
        else:
            answer = _failure(task, reply) if "raised" in reply else _scored(task, reply)
        if side.reported is not None and answer.status not in FAILED:
            best = noidle.evaluate(task.instance, side.reported).objective
            return answer._replace(objective=min(best, answer.objective or best))
        if answer.status in FINISHED and answer.objective is None:
            return Answer(status=RunStatus.ERROR, message="it returned None, and reported no order")
        return answer


def _scored(task: Task, reply: Message) -> Answer:
    """Orders are evaluated here, so that both versions are held to one evaluator."""
    # With our scoring of its reports, as on the clock by which a function uses up its limit.
    answer = Answer(status=RunStatus.FEASIBLE, seconds=reply["seconds"] + reply["scoring_seconds"])
    if (orders := reply["orders"]) is not None:
        objective = noidle.evaluate(task.instance, orders).objective
        answer = answer._replace(objective=objective, orders_differ=(orders != orders[0]).any())
    if claims := reply.get("claims"):
        if claims["objective"] != answer.objective:
            message = f"it reports {claims['objective']}, but its order gives {answer.objective}"
            return answer._replace(status=RunStatus.WRONG, message=message)
        answer = answer._replace(**claims)
        if answer.status == RunStatus.OPTIMAL:
            answer = answer._replace(lower_bound=answer.objective)
    is_late = task.algorithm.code and task.time_limit and reply["seconds"] > task.time_limit
    if is_late and answer.status in FINISHED:
        return answer._replace(status=RunStatus.TIME_LIMIT)
    return answer


def _failure(task: Task, reply: Message) -> Answer:
    status, message = RunStatus.ERROR, reply["raised"]
    if reply.get("kind") == "MemoryError":
        status = RunStatus.MEMORY_LIMIT
    elif not task.algorithm.code and reply.get("kind") == "InputError":
        status = RunStatus.SKIPPED if "does not fit" in message else status
    return Answer(status=status, message=message)
