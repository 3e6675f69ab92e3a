"""Spells a config out as a plan: every run that it asks for, in the order to make them."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from noidle import InputError
from noidle_lab.algorithms.kinds import ConfiguredAlgorithm, configured_algorithms
from noidle_lab.algorithms.protocol import Algorithm
from noidle_lab.config.loading import LoadedConfig
from noidle_lab.config.outputs import check_axes
from noidle_lab.config.schema import Config
from noidle_lab.config.sources import Files
from noidle_lab.config.time_limits import seconds_for
from noidle_lab.planning.best_known import published_values, with_table
from noidle_lab.planning.cases import Case, instance_files, make_cases, overheard_notes
from noidle_lab.planning.tasks import Key, Task, question_hash

_SHARE_KEPT_FOR_LAST = 0.3


@dataclass(frozen=True, slots=True, eq=False)
class Run:
    case: Case
    task: Task

    @property
    def label(self) -> str:
        seed = f", seed {self.task.seed}" if len(self.case.seeds) > 1 else ""
        return f"{self.task.algorithm.name} on {self.case.id}{seed}"


@dataclass(frozen=True)
class Plan:
    """`runs` are in the order of instances, then of seeds, then of the config's algorithms.

    `quotes` has the published values of each algorithm that is only quoted, by instance digest.
    """

    loaded: LoadedConfig
    cases: list[Case]
    algorithms: list[Algorithm]
    runs: list[Run]
    reading_notes: list[str]
    quotes: dict[Algorithm, dict[str, float]]

    @property
    def config(self) -> Config:
        return self.loaded.config


def make_plan(loaded: LoadedConfig) -> Plan:
    entries = configured_algorithms(loaded)
    with overheard_notes() as notes:
        cases = make_cases(loaded, len(entries))
    if table := _best_known_file(loaded):
        try:
            cases = with_table(cases, table)
        except InputError as error:
            raise loaded.tree.at(["best_known"]).fault(f"best_known: {error}") from None
    _check_figures_and_tables(loaded, [entry.algorithm for entry in entries])
    quotes: dict[Algorithm, dict[str, float]] = {}
    for algorithm, _, node in entries:
        try:
            quotes |= (
                {algorithm: published_values(cases, algorithm.table)} if algorithm.table else {}
            )
        except InputError as error:
            raise node.at(["published"]).fault(f"published: {error}") from None
    if not (entries := [entry for entry in entries if entry.algorithm not in quotes]):
        raise loaded.tree.at(["algorithms"]).fault("algorithms: add one to run beside these values")
    memory_limit = loaded.config.memory_limit
    runs = [
        make_run(case, entry.algorithm, seed, _time_limit(loaded, case, entry), memory_limit)
        for case in cases
        for seed in case.seeds
        for entry in entries
    ]
    unlimited = {run.task.algorithm for run in runs if run.task.time_limit is None}
    for algorithm, _, node in entries:
        if algorithm in unlimited and algorithm.needs_time_limit:
            raise node.fault(f"{algorithm.name} needs a time_limit; set one")
    return Plan(loaded, cases, [entry.algorithm for entry in entries], runs, notes, quotes)


def data_files(loaded: LoadedConfig) -> list[Path]:
    """The instance files and the table of best known values that a plan reads."""
    files = [
        path
        for index, source in enumerate(loaded.config.instances)
        if isinstance(source, Files)
        for path, _ in instance_files(source, loaded.tree.at(["instances", index]))
    ]
    return [*files, table] if (table := _best_known_file(loaded)) else files


def _check_figures_and_tables(loaded: LoadedConfig, algorithms: list[Algorithm]) -> None:
    parameters = {name for algorithm in algorithms for name in algorithm.parameters}
    for key in ("figures", "tables"):
        for index, spec in enumerate(getattr(loaded.config, key)):
            node = loaded.tree.at([key, index])
            try:
                check_axes(spec, parameters)
            except InputError as error:
                raise node.fault(error) from None
            if spec.kind == "comparison" and len(spec.algorithms or algorithms) < 2:
                raise node.fault(f"{key}: a comparison needs at least two algorithms")


def _best_known_file(loaded: LoadedConfig) -> Path | None:
    name = loaded.config.best_known
    return None if name is None else loaded.tree.at(["best_known"]).folder / name


def make_run(
    case: Case, algorithm: Algorithm, seed: int, time_limit: float | None, memory_limit: int | None
) -> Run:
    asked = (algorithm, seed, time_limit, memory_limit)
    return Run(case, Task(question_hash(case.digest, *asked), case.instance, *asked))


def _time_limit(loaded: LoadedConfig, case: Case, entry: ConfiguredAlgorithm) -> float | None:
    """The algorithm's own limit, or else the source's, or else the config's."""
    of_source = loaded.config.instances[case.source].time_limit
    limit = entry.time_limit or of_source or loaded.config.time_limit
    try:
        return None if limit is None else seconds_for(limit, case.instance.n, case.instance.m)
    except ValueError as error:
        section = loaded.tree.at(["instances", case.source] if of_source else [])
        section = entry.node if entry.time_limit else section
        raise section.at(["time_limit"]).fault(f"time_limit: {error}") from None


def sharing_runs(plans: Iterable[Plan]) -> list[list[Plan]]:
    """The groups of plans that shared runs tie together. A plan that may give up goes alone."""
    groups: list[tuple[list[Plan], set[Key]]] = []
    for plan in plans:
        if not plan.config.give_up:
            members, keys = [plan], {run.task.key for run in plan.runs}
            for others, theirs in groups:
                if not keys.isdisjoint(theirs):
                    members, keys = others + members, keys | theirs
            groups = [group for group in groups if keys.isdisjoint(group[1])] + [(members, keys)]
    return [members for members, _ in groups if len(members) > 1]


def execution_order(runs: Iterable[Run]) -> list[Run]:
    """Seed by seed, instances shuffled, with the algorithms taking turns to go first on them.

    So drift favours no algorithm or size, and the time remaining can be told early. Some of the
    smaller instances come last, to keep the other workers busy while the last long run ends.
    """
    rivals: dict[tuple[int, str, str], list[Run]] = {}
    for run in runs:
        turn = run.task.seed - run.case.seeds.start
        rivals.setdefault((turn, run.case.digest, run.case.id), []).append(run)
    groups = [rivals[key] for key in sorted(rivals)]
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
