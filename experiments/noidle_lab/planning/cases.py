"""The instances of a config, each with a stable and readable id."""

import glob
import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import noidle
from noidle import InputError, Instance
from noidle_lab.config.sources import Files, GeneratorGrid, RandomGrid, Source, ThesisGrid
from noidle_lab.config.tree import Node
from noidle_lab.config.values import MAX_RUNS
from noidle_lab.planning.generators import random_times, taillard_times, thesis_times

MAX_OPERATIONS = 200_000_000  # all instances are held in memory, at 8 bytes an operation

_Named = Iterator[tuple[str, Instance, int]]  # with the repeat


@dataclass(frozen=True, slots=True)
class Case:
    """An instance in an experiment. `source` is its entry's position under `instances`."""

    id: str
    instance: Instance
    digest: str
    repeat: int
    source: int


def make_cases(sources: list[Source], section: Node, algorithms: int) -> list[Case]:
    grids = [source for source in sources if not isinstance(source, Files)]
    _check_runs(sum(grid.count() for grid in grids), algorithms, section)
    if (operations := sum(grid.operations() for grid in grids)) > MAX_OPERATIONS:
        raise section.fault(
            f"the instances have {operations:,} operations in all; the limit is {MAX_OPERATIONS:,}"
        )
    cases: dict[str, Case] = {}
    for index, source in enumerate(sources):
        node = section.at([index])
        named = _read(source, node) if isinstance(source, Files) else _generated(source, node)
        for name, instance, repeat in named:
            case = Case(name, instance, _digest(instance), repeat, index)
            if cases.setdefault(name, case).digest != case.digest:  # two files of one name
                case = replace(case, id=f"{name}_{case.digest[:8]}")
                cases.setdefault(case.id, case)
            _check_runs(len(cases), algorithms, section)
    return list(cases.values())


def _check_runs(instances: int, algorithms: int, section: Node) -> None:
    if instances * algorithms > MAX_RUNS:
        raise section.fault(
            f"{instances:,} instances × {algorithms} algorithms are more than "
            f"the limit of {MAX_RUNS:,} runs"
        )


def _digest(instance: Instance) -> str:
    digest = hashlib.sha256(f"{instance.m} {instance.n} {instance.no_idle}".encode())
    digest.update(instance.times.astype("<i8", copy=False).tobytes())
    return digest.hexdigest()[:20]


def _generated(grid: GeneratorGrid, node: Node) -> _Named:
    repeats = range(grid.repeats)
    try:
        if isinstance(grid, ThesisGrid):
            for n, a, repeat in product(grid.n, grid.a, repeats):
                name = f"n{n}_a{a}_b{grid.b[0]}-{grid.b[1]}_s{grid.seed}_r{repeat}"
                yield name, Instance(thesis_times(n, a, grid.b, grid.seed, repeat)), repeat
            return
        kind = grid.generator + ("" if grid.no_idle else "_idle")
        if isinstance(grid, RandomGrid):
            for n, m, repeat in product(grid.n, grid.m, repeats):
                times = random_times(grid.generator, n, m, grid.times, grid.seed, repeat)
                name = f"{kind}_n{n}_m{m}_p{grid.times[0]}-{grid.times[1]}_s{grid.seed}_r{repeat}"
                yield name, Instance(times, grid.no_idle), repeat
            return
        for n, m, seed in product(grid.n, grid.m, grid.seeds):
            instance = Instance(taillard_times(n, m, seed), grid.no_idle)
            for repeat in repeats:
                yield f"{kind}_n{n}_m{m}_s{seed}_r{repeat}", instance, repeat
    except InputError as error:
        raise node.fault(error) from None


def _read(source: Files, node: Node) -> _Named:
    options = source.model_dump(exclude={"files", "repeats"})
    for index, pattern in enumerate(source.files):
        entry = node.at(["files", index])
        for path in _matching(pattern, entry):
            try:
                instances = noidle.read(path, **options)
            except InputError as error:
                raise entry.fault(error) from None
            for instance in instances:
                name = instance.name + ("" if instance.no_idle else "_idle")
                # Runs are stored by times alone, so an algorithm must not see any names.
                bare = Instance(instance.times, instance.no_idle)
                for repeat in range(source.repeats):
                    yield f"{name}_r{repeat}", bare, repeat


def _matching(pattern: str, entry: Node) -> list[Path]:
    if not pattern.isprintable():
        raise entry.fault(f"files: {pattern!r} is not a path")
    for escaped in (glob.escape(pattern), pattern):
        found = glob.glob(escaped, root_dir=entry.folder)  # noqa: PTH207 (it may be absolute)
        if found:
            return [entry.folder / name for name in sorted(found)]
    raise entry.fault(f"files: there is no {entry.folder / pattern}")
