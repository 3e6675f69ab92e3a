"""The two sides of a comparison with a commit: a copy of that commit, and the working tree."""

import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from noidle import InputError
from noidle_lab.algorithms.protocol import Algorithm
from noidle_lab.planning.tasks import Side
from noidle_lab.regression.commit.repository import Repository, repository_around

_SOLVER = "solver"
_SIGN_OF_NOIDLE = f"{_SOLVER}/noidle/instance.py"


def find_commit(revision: str, algorithms: Sequence[Algorithm]) -> tuple[Repository, str]:
    """In the repository of the current folder, or else in that of an algorithm of the config."""
    folders = [Path.cwd(), *(file.parent for each in algorithms for file in each.files)]
    found = [each for each in map(repository_around, dict.fromkeys(folders)) if each]
    if not found:
        raise InputError(
            f"--against-commit: {Path.cwd()} is not in a git repository; run this in a checkout "
            "of noidle, or in the repository that holds your algorithms"
        )
    for repository in found:
        if not all(_why_outside(each, repository.root) for each in algorithms):
            return repository, repository.commit(revision)
    raise InputError(
        f"--against-commit: the repository {found[0].root} holds neither noidle nor a function "
        "or program of this config, so there is nothing to compare"
    )


@contextmanager
def two_sides(revision: str, algorithms: Sequence[Algorithm]) -> Iterator[tuple[Side, Side]]:
    """Before and after. The copy is new each time, since runs may write to it."""
    repository, commit = find_commit(revision, algorithms)
    root = repository.root
    label = commit[:7] if commit.startswith(revision) else f"{revision}, {commit[:7]}"
    with tempfile.TemporaryDirectory(prefix="noidle-") as scratch:
        files = Path(scratch).resolve() / root.name
        repository.export(commit, files)
        if (root / _SIGN_OF_NOIDLE).is_file() and not (files / _SIGN_OF_NOIDLE).is_file():
            raise InputError(f"--against-commit: {label} has no {_SOLVER}/noidle to run")
        before = _side(label, root, files)
        for algorithm in algorithms:  # git keeps no folder without a file
            if (folder := before.relocate(algorithm.working_folder)).is_relative_to(files):
                folder.mkdir(parents=True, exist_ok=True)
        yield before, _side("the working tree", root, root)


def why_not_held(algorithm: Algorithm, before: Side) -> str | None:
    """Why the commit does not hold the algorithm, if its files show that."""
    absent = [file.name for file in algorithm.files if not before.relocate(file).is_file()]
    lacks = f"at {before.label}, there is no {absent[0]}" if absent else None
    return _why_outside(algorithm, before.root) or lacks


def _why_outside(algorithm: Algorithm, root: Path) -> str | None:
    if any(file.is_relative_to(root) for file in algorithm.files):
        return None
    if algorithm.method and (root / _SIGN_OF_NOIDLE).is_file():
        return None
    what = algorithm.files[0].name if algorithm.files else algorithm.method and "noidle"
    return f"{what or 'its program'} is not part of this repository"


def _side(label: str, root: Path, files: Path) -> Side:
    """Its import path is ours, but what is installed from the repository comes from its files."""
    side = Side(label, root, files, ())
    folders = [files / _SOLVER] if (root / _SIGN_OF_NOIDLE).is_file() else []
    for entry in (Path(entry).resolve() for entry in sys.path):
        is_tracked = side.relocate(entry).is_dir()  # not a virtual environment
        folders.append(side.relocate(entry) if is_tracked else entry)
    return side._replace(import_path=tuple(map(str, [*folders, files])))
