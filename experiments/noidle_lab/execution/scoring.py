"""Turns what a run sends into its answer. No order is taken on trust, and none counts if late."""

from typing import Any

import noidle
from noidle import InputError
from noidle.for_runner import Trace
from noidle_lab.algorithms.protocol import latest_arrival
from noidle_lab.config.columns import COLUMNS
from noidle_lab.execution.worker.messages import Ended
from noidle_lab.planning.tasks import FINISHED, Answer, RunStatus, Task


class Scorer:
    """Scores one run: first each order that it reports, and then how it ended."""

    def __init__(self, task: Task) -> None:
        self._task, self._deadline = task, latest_arrival(task.time_limit)
        self._trace = Trace()  # of the orders in time
        self._schedule: noidle.Schedule | None = None
        self._late: int | None = None

    def add(self, orders: Any, seconds: float) -> int:
        """Evaluate an order that arrived after so many seconds, and return its objective."""
        schedule = noidle.evaluate(self._task.instance, orders)
        objective = schedule.objective
        if seconds > self._deadline:
            self._late = objective if self._late is None else min(self._late, objective)
        elif objective <= self._trace.best:
            self._trace.add(seconds, objective)
            self._schedule = schedule
        return objective

    def ended(self, ended: Ended) -> Answer:
        """The answer of a run that returned or raised."""
        times, claims, limit = ended.times, ended.claims, self._task.time_limit
        answer = Answer(RunStatus.FEASIBLE, seconds=times.seconds, cpu_seconds=round(times.cpu, 6))
        answer = answer._replace(log=ended.log)
        if ended.failure:
            status, message = ended.failure
            return self.stopped(Answer(RunStatus(status), message=message, log=ended.log))
        try:
            if claims:
                answer = self._with_claims(answer, ended.orders, claims)
            elif ended.orders is not None:
                self.add(ended.orders, times.seconds)
        except InputError as error:
            returned = "a Result" if claims else repr(ended.orders)[:60]
            return Answer(RunStatus.ERROR, message=f"it returned {returned}, but {error}")
        # A function's own clock does not stand still while we score what it reports.
        ran_out = limit and (answer.seconds or 0) + times.reporting > limit
        is_late = (answer.seconds or 0) > self._deadline
        if answer.status in FINISHED and (is_late or (ran_out and answer.status != "optimal")):
            answer = answer._replace(status=RunStatus.TIME_LIMIT, proof="")
        return self.stopped(answer)

    def stopped(self, answer: Answer) -> Answer:
        """The answer, with the best order that the run had in time."""
        if answer.status in (RunStatus.ERROR, RunStatus.SKIPPED):
            return answer
        best = int(self._trace.best) if self._trace.points else None
        late = self._late if self._late is not None and self._late < self._trace.best else None
        rows: Any = [] if self._schedule is None else self._schedule.orders
        orders_differ = len({order.tobytes() for order in rows}) > 1
        rows = rows[: None if orders_differ else 1]
        points = self._trace.points
        # One schedule that came at the end needs no trace: the other columns say it all.
        points = [] if len(points) == 1 and points[0][0] == answer.seconds else points
        return answer._replace(
            objective=best,
            late_objective=late,
            orders_differ=orders_differ,
            order=" | ".join(" ".join(map(str, row.tolist())) for row in rows),
            trace=" ".join(f"{seconds:.4g}:{objective}" for seconds, objective in points),
        )

    def _with_claims(self, answer: Answer, orders: Any, claims: dict[str, Any]) -> Answer:
        """A `Result` also says what it proved. One of our methods' says when, too."""
        found_at = answer.seconds or 0.0
        if self._task.algorithm.method:
            *earlier, (found_at, _) = claims["trace"] or [(claims["seconds"], 0)]
            answer = answer._replace(seconds=claims["seconds"])
            for seconds, objective in earlier:
                if seconds <= self._deadline:
                    self._trace.add(seconds, objective)
        objective = self.add(orders, found_at)
        status, message = RunStatus(claims["status"]), claims["message"]
        bound = objective if status == RunStatus.OPTIMAL else claims["lower_bound"]
        if claims["objective"] != objective:
            status = RunStatus.WRONG
            message = f"it reports {claims['objective']}, but its order gives {objective}"
        return answer._replace(
            status=status,
            lower_bound=bound,
            nodes=claims.get("nodes"),
            generated=claims.get("generated"),
            method=claims["method"],
            message=message,
            proof=claims["proof"],
            search_seconds=claims["search_seconds"],
            stats=claims["stats"] and _columns(claims["stats"]),
        )


def _columns(stats: dict[str, Any]) -> dict[str, int | str]:
    return {
        name: " ".join(map(str, value)) if COLUMNS[name] == "str" else int(value)
        for name, value in stats.items()
        if name in COLUMNS
    }
