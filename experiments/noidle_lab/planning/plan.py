"""A config spelled out as runs."""

from collections.abc import Iterable
from dataclasses import dataclass

from noidle import InputError
from noidle_lab.config.loading import LoadedConfig
from noidle_lab.config.schema import Config, OwnAlgorithm, names_of
from noidle_lab.planning.cases import Case, make_cases
from noidle_lab.planning.own_code import collect
from noidle_lab.planning.tasks import Algorithm, Task, question_hash

_SHARE_KEPT_FOR_LAST = 0.3


@dataclass(frozen=True, slots=True, eq=False)
class Run:
    case: Case
    task: Task

    @property
    def label(self) -> str:
        return f"{self.task.algorithm.name} on {self.case.id}"


@dataclass(frozen=True)
class Plan:
    """`runs` go instance by instance, and within one in the config's order of algorithms."""

    loaded: LoadedConfig
    cases: list[Case]
    algorithms: list[Algorithm]
    runs: list[Run]

    @property
    def config(self) -> Config:
        return self.loaded.config


def make_plan(loaded: LoadedConfig) -> Plan:
    config = loaded.config
    algorithms = _algorithms(loaded)
    cases = make_cases(config.instances, loaded.tree.at(["instances"]), len(algorithms))
    runs = [
        make_run(case, algorithm, config.time_limit, config.memory_limit)
        for case in cases
        for algorithm in algorithms
    ]
    return Plan(loaded, cases, algorithms, runs)


def make_run(
    case: Case, algorithm: Algorithm, time_limit: float | None, memory_limit: int | None
) -> Run:
    asked = (algorithm, case.repeat, time_limit, memory_limit)
    return Run(case, Task(question_hash(case.digest, *asked), case.instance, *asked))


def sharing_runs(plans: Iterable[Plan]) -> list[list[Plan]]:
    """The groups of plans that shared runs tie together. A plan that may give up goes alone."""
    groups: list[tuple[list[Plan], set[tuple[str, str]]]] = []
    for plan in plans:
        if not plan.config.give_up:
            members, keys = [plan], {run.task.key for run in plan.runs}
            for others, theirs in groups:
                if not keys.isdisjoint(theirs):
                    members, keys = others + members, keys | theirs
            groups = [group for group in groups if keys.isdisjoint(group[1])] + [(members, keys)]
    return [members for members, _ in groups if len(members) > 1]


def by_case(runs: Iterable[Run]) -> list[list[Run]]:
    groups: dict[str, list[Run]] = {}
    for run in runs:
        groups.setdefault(run.case.id, []).append(run)
    return list(groups.values())


def execution_order(runs: Iterable[Run]) -> list[Run]:
    """Instances shuffled, with the algorithms taking turns to go first on them.

    So drift favours no algorithm or size, and the time remaining can be told early. Some of the
    smaller instances come last, to keep the other workers busy while the last long run ends.
    """
    groups = sorted(by_case(runs), key=lambda group: group[0].case.digest)
    largest = max((group[0].case.instance.n for group in groups), default=0)
    kept_from = (1 - _SHARE_KEPT_FOR_LAST) * len(groups)

    def place(position: int) -> int:
        return largest - groups[position][0].case.instance.n if position >= kept_from else 0

    groups = [groups[position] for position in sorted(range(len(groups)), key=place)]
    return [
        group[(turn + step) % len(group)]
        for turn, group in enumerate(groups)
        for step in range(len(group))
    ]


def _algorithms(loaded: LoadedConfig) -> list[Algorithm]:
    algorithms = {}
    for index, entry in enumerate(loaded.config.algorithms):
        if isinstance(entry, OwnAlgorithm):
            node = loaded.tree.at(["algorithms", index, "function"])
            file, _, function = entry.function.rpartition(":")
            try:
                code = collect(node.folder / file, function)
            except InputError as error:
                raise node.fault(error) from None
            algorithms[entry.name] = Algorithm(entry.name, code, entry.parameters)
        else:
            algorithms |= {name: Algorithm(name) for name in names_of(entry)}
    return list(algorithms.values())
