"""The two versions of the code: where each one's noidle and functions are, and what they share."""

import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from noidle import InputError
from noidle.for_runner import solver_fingerprint, source_fingerprint
from noidle_lab.planning.tasks import Algorithm
from noidle_lab.regression.commit.exports import exported
from noidle_lab.regression.commit.repository import Repository, repository_around

_SOLVER = "solver"
_SIGN_OF_NOIDLE = f"{_SOLVER}/noidle/instance.py"
_KERNELS = "noidle/__pycache__/kernels"


@dataclass(frozen=True)
class Version:
    """`files` stands in for the repository's `root`. Without `solver`, noidle is as installed."""

    label: str
    root: Path
    files: Path
    solver: Path | None

    @cached_property
    def fingerprint(self) -> str:
        return source_fingerprint(self.solver / "noidle") if self.solver else solver_fingerprint()

    def place_of(self, path: Path) -> Path:
        inside = path.is_relative_to(self.root)
        return self.files / path.relative_to(self.root) if inside else path

    def import_path(self) -> list[str]:
        """Ours, but a package that is installed from the repository comes from this version."""
        folders = [self.solver] if self.solver else []
        for entry in (Path(entry).resolve() for entry in sys.path if entry):
            is_tracked = any(self.place_of(entry).glob("*"))  # not a .venv, nor a submodule
            folders.append(self.place_of(entry) if is_tracked else entry)
        return [str(folder) for folder in (*folders, self.files)]


@dataclass(frozen=True)
class Versions:
    """`left_out` has the reason for each algorithm that the repository does not hold."""

    before: Version
    after: Version
    left_out: dict[str, str]


def main_file(algorithm: Algorithm) -> Path | None:
    return Path(algorithm.code.modules[algorithm.code.main].path) if algorithm.code else None


def find_commit(revision: str, algorithms: Sequence[Algorithm]) -> tuple[Repository, str]:
    """In the repository of the current folder, or else in that of a function of the config."""
    folders = [Path.cwd(), *(file.parent for file in map(main_file, algorithms) if file)]
    found = [each for each in map(repository_around, dict.fromkeys(folders)) if each]
    if not found:
        raise InputError(
            f"--against-commit: {Path.cwd()} is not in a git repository; run this in a checkout "
            "of noidle, or in the repository that holds your functions"
        )
    for repository in found:
        if len(_not_held(repository, algorithms)) < len(algorithms):
            return repository, repository.commit(revision)
    raise InputError(
        f"--against-commit: the repository {found[0].root} holds neither noidle nor a function "
        "of this config, so there is nothing to compare"
    )


@contextmanager
def two_versions(revision: str, algorithms: Sequence[Algorithm]) -> Iterator[Versions]:
    repository, commit = find_commit(revision, algorithms)
    root = repository.root
    label = commit[:7] if commit.startswith(revision) else f"{revision}, {commit[:7]}"
    left_out = _not_held(repository, algorithms)
    files, solver, old_solver = root, None, None
    with ExitStack() as stack:
        if (root / _SIGN_OF_NOIDLE).is_file():
            if not repository.find(commit, _SIGN_OF_NOIDLE):
                raise InputError(f"--against-commit: {label} has no {_SOLVER}/noidle to run")
            # Apart from the rest, so that its kernels outlast commits that leave it alone.
            tree = str(repository.find(commit, _SOLVER))
            solver, old_solver = root / _SOLVER, stack.enter_context(exported(repository, tree))
            _lend_kernels(solver, old_solver)
        if any(each.code and each.name not in left_out for each in algorithms):
            files = stack.enter_context(exported(repository, str(repository.find(commit))))
        yield Versions(
            Version(label, root, files, old_solver),
            Version("the working tree", root, root, solver),
            left_out,
        )


def _not_held(repository: Repository, algorithms: Sequence[Algorithm]) -> dict[str, str]:
    reasons = {}
    for algorithm in algorithms:
        if file := main_file(algorithm):
            if repository_around(file.parent) != repository:
                reasons[algorithm.name] = f"{file.name} is not part of this repository"
        elif not (repository.root / _SIGN_OF_NOIDLE).is_file():
            reasons[algorithm.name] = "noidle is not part of this repository"
    return reasons


def _lend_kernels(solver: Path, old_solver: Path) -> None:
    """Kernels are filed under a hash of their code, so the commit need compile only its own."""
    if not (old_solver / _KERNELS).exists():
        with suppress(OSError):
            shutil.copytree(solver / _KERNELS, old_solver / _KERNELS)
