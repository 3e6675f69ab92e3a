"""What the command has to say about one instance, in the words that every output shares."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from noidle.benchmarks.taillard import best_known
from noidle.cli.orders import labels
from noidle.result import Result
from noidle.schedule import Schedule
from noidle.structure import notation

AMONG_PERMUTATIONS = "among permutation schedules"


@dataclass(frozen=True)
class Answer:
    """A schedule with the result of solving for it, or with what checking it found."""

    schedule: Schedule
    scale: int
    result: Result | None = None
    violations: tuple[str, ...] = ()
    certificate: dict[str, Any] | None = None

    @cached_property
    def labels(self) -> Sequence[str]:
        return labels(self.schedule.instance)

    @cached_property
    def machines(self) -> Sequence[str]:
        instance = self.schedule.instance
        return instance.machine_names or [f"M{machine}" for machine in range(1, instance.m + 1)]

    @cached_property
    def best_known(self) -> int | None:
        return best_known(self.schedule.instance)

    @property
    def deviation(self) -> float | None:
        """From the best known value, in percent."""
        best = self.best_known
        return None if best is None else 100 * (self.schedule.objective - best) / best

    @property
    def problem(self) -> str:
        instance = self.schedule.instance
        return (
            f"{notation(instance)}: {_count(instance.n, 'job')}, {_count(instance.m, 'machine')}, "
            + ("no idle time" if instance.no_idle else "idle time allowed")
        )

    @property
    def status(self) -> str:
        if self.result is None:
            return "infeasible" if self.violations else "feasible"
        status = self.result.status
        if not self.result.permutation_only:
            return str(status)
        return f"{status}{'' if status in ('optimal', 'feasible') else ','} {AMONG_PERMUTATIONS}"

    @property
    def notes(self) -> tuple[str, ...]:
        scaled = (f"All times are multiplied by {self.scale}.",) if self.scale > 1 else ()
        return (*(self.result.notes if self.result else ()), *scaled)

    @cached_property
    def blocking(self) -> dict[int, int]:
        """The blocking position by machine. Where idle time is allowed, nothing blocks."""
        if not self.schedule.instance.no_idle:
            return {}
        positions = enumerate(self.schedule.blocking_positions)
        return {machine: position for machine, position in positions if position is not None}


def _count(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"
