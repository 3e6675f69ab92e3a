"""Generates or reads the instances that a config names, and gives each a stable, readable id."""

import glob
import hashlib
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import NamedTuple

import noidle
from noidle import InputError, Instance
from noidle.for_runner import notes_said_once, taillard_times
from noidle_lab.config.loading import LoadedConfig
from noidle_lab.config.sources import (
    Benchmark,
    Files,
    GeneratorGrid,
    RandomGrid,
    SourceSection,
    ThesisGrid,
)
from noidle_lab.config.tree import Node
from noidle_lab.config.values import MAX_RUNS
from noidle_lab.planning.generators import random_times, thesis_times

MAX_OPERATIONS = 200_000_000  # all instances are held in memory, at 8 bytes an operation
READING_LOG = logging.getLogger("noidle.files")


@dataclass(frozen=True, slots=True, eq=False)
class Case:
    """An instance in an experiment, and the seeds to run it with.

    `source` is its entry's position under `instances`. `other_names` serve a table of values.
    """

    id: str
    instance: Instance
    digest: str
    repeat: int
    source: int
    seeds: range
    best_known: int | None
    other_names: tuple[str, ...]


class _Found(NamedTuple):
    """An instance of a source. `copy` counts the earlier repeats that have the same times."""

    id: str
    instance: Instance
    repeat: int
    copy: int = 0
    other_names: tuple[str, ...] = ()


@notes_said_once()
def make_cases(loaded: LoadedConfig, algorithms: int) -> list[Case]:
    config, section = loaded.config, loaded.tree.at(["instances"])
    each = config.runs_per_instance

    def check_runs(instances: int) -> None:
        if instances * algorithms * (each or 1) > MAX_RUNS:
            factors = f"{instances:,} instances × {algorithms} algorithms"
            factors += f" × {each:,} runs_per_instance" if each else ""
            raise section.fault(f"{factors} are more than the limit of {MAX_RUNS:,} runs")

    grids = [source for source in config.instances if isinstance(source, GeneratorGrid)]
    check_runs(sum(grid.count() for grid in grids))
    if (operations := sum(grid.operations() for grid in grids)) > MAX_OPERATIONS:
        raise section.fault(
            f"the instances have {operations:,} operations in all; the limit is {MAX_OPERATIONS:,}"
        )
    cases: dict[str, Case] = {}
    for index, source in enumerate(config.instances):
        node = section.at([index])
        for name, instance, repeat, copy, other_names in _instances(source, node):
            seeds = range(copy * each, (copy + 1) * each) if each else range(repeat, repeat + 1)
            known = noidle.best_known(instance)
            case = Case(name, instance, _digest(instance), repeat, index, seeds, known, other_names)
            if cases.setdefault(name, case).digest != case.digest:  # two files of one name
                case = replace(case, id=f"{name}_{case.digest[:8]}")
            first = config.instances[cases.setdefault(case.id, case).source]
            if first.time_limit != source.time_limit:
                raise node.fault(
                    f"{name} is also in an earlier source, with another time_limit; "
                    "to compare limits, list an algorithm twice, with a time_limit each"
                )
            check_runs(len(cases))
    return list(cases.values())


@contextmanager
def overheard_notes() -> Iterator[list[str]]:
    """What `noidle.read` says that it assumed. It is still logged."""
    notes: list[str] = []

    def overhear(record: logging.LogRecord) -> bool:
        notes.append(record.getMessage())
        return True

    READING_LOG.addFilter(overhear)
    try:
        yield notes
    finally:
        READING_LOG.removeFilter(overhear)


def instance_files(source: Files, node: Node) -> Iterator[tuple[Path, Node]]:
    """The files of a source, each with the entry that names it."""
    for index, pattern in enumerate(source.files):
        entry = node.at(["files", index])
        yield from ((path, entry) for path in _matching(pattern, entry))


def _instances(source: GeneratorGrid | Benchmark | Files, node: Node) -> Iterator[_Found]:
    if isinstance(source, Benchmark):
        return _of_benchmark(source)
    return _read(source, node) if isinstance(source, Files) else _generated(source, node)


def _repeated(name: str, instance: Instance, repeats: int, *other_names: str) -> Iterator[_Found]:
    # Runs are stored by times alone, so an algorithm must not see any names.
    bare = Instance(instance.times, instance.no_idle)
    return (_Found(f"{name}_r{k}", bare, k, k, (name, *other_names)) for k in range(repeats))


def _digest(instance: Instance) -> str:
    digest = hashlib.sha256(f"{instance.m} {instance.n} {instance.no_idle}".encode())
    digest.update(instance.times.astype("<i8", copy=False).tobytes())
    return digest.hexdigest()[:20]


def _generated(grid: GeneratorGrid, node: Node) -> Iterator[_Found]:
    repeats = range(grid.repeats)
    try:
        if isinstance(grid, ThesisGrid):
            for n, a, repeat in product(grid.n, grid.a, repeats):
                name = f"n{n}_a{a}_b{grid.b[0]}-{grid.b[1]}_s{grid.seed}_r{repeat}"
                yield _Found(name, Instance(thesis_times(n, a, grid.b, grid.seed, repeat)), repeat)
            return
        kind = grid.generator + ("" if grid.no_idle else "_idle")
        if isinstance(grid, RandomGrid):
            for n, m, repeat in product(grid.n, grid.m, repeats):
                times = random_times(grid.generator, n, m, grid.times, grid.seed, repeat)
                name = f"{kind}_n{n}_m{m}_p{grid.times[0]}-{grid.times[1]}_s{grid.seed}_r{repeat}"
                yield _Found(name, Instance(times, grid.no_idle), repeat)
            return
        for n, m, seed in product(grid.n, grid.m, grid.seeds):
            instance = Instance(taillard_times(n, m, seed), grid.no_idle)
            yield from _repeated(f"{kind}_n{n}_m{m}_s{seed}", instance, grid.repeats)
    except InputError as error:
        raise node.fault(error) from None


def _of_benchmark(source: Benchmark) -> Iterator[_Found]:
    for name in source.names:
        stem = name + ("_no_idle" if source.no_idle else "")
        for found in _repeated(stem, noidle.benchmark(name, source.no_idle), source.repeats, name):
            yield found if source.repeats > 1 else found._replace(id=stem)


def _read(source: Files, node: Node) -> Iterator[_Found]:
    options = source.model_dump(exclude={"files", *SourceSection.model_fields})
    for path, entry in instance_files(source, node):
        try:
            instances = noidle.read(path, **options)
        except InputError as error:
            raise entry.fault(error) from None
        for instance in instances:
            name = instance.name + ("" if instance.no_idle else "_idle")
            yield from _repeated(name, instance, source.repeats, instance.name, path.name)


def _matching(pattern: str, entry: Node) -> list[Path]:
    if not pattern.isprintable():
        raise entry.fault(f"files: {pattern!r} is not a path")
    for escaped in (glob.escape(pattern), pattern):
        found = glob.glob(escaped, root_dir=entry.folder)  # noqa: PTH207 (it may be absolute)
        if found:
            return [entry.folder / name for name in sorted(found)]
    raise entry.fault(f"files: there is no {entry.folder / pattern}")
