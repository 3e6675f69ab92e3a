"""`published:` is a table of values from a paper. They are quoted beside the runs; nothing runs."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from noidle_lab.algorithms.protocol import Algorithm, Call, Job, Relocate, Reporter

if TYPE_CHECKING:
    from noidle_lab.config.algorithms import AlgorithmSpec
    from noidle_lab.config.tree import Node


@dataclass(eq=False, kw_only=True)
class Published(Algorithm):
    name: str
    table: Path | None

    def __post_init__(self) -> None:
        self.entry = self.identity = self.process = self.name
        self.parameters, self.version = {}, {}

    def prepared(self, job: Job, report: Reporter) -> AbstractContextManager[Call]:
        raise TypeError("an algorithm with a table is planned no runs")

    def relocated(self, relocate: Relocate) -> "Published":
        return self


def from_config(spec: "AlgorithmSpec", node: "Node") -> Published:
    return Published(name=spec.name, table=node.at(["published"]).folder / str(spec.published))
