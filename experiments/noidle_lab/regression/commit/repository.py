"""What the check asks of git. Nothing here writes to the repository or its working tree."""

import os
import subprocess
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from noidle import InputError

# A hook that runs the check has these set, and they would make every folder its repository.
_INHERITED = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PREFIX")
_SUBMODULE = "160000"  # its mode in a tree
_PLAIN_INDEX = ("splitIndex=false", "sparseCheckout=false", "fsmonitor=", "hooksPath=/dev/null")


class _GitError(InputError):
    """Git ran, and refused."""


@dataclass(frozen=True)
class Repository:
    root: Path

    def commit(self, revision: str) -> str:
        try:
            named = _git(self.root, "rev-parse", "--verify", "--end-of-options", revision)
            return _git(self.root, "rev-parse", "--verify", "--quiet", f"{named}^{{commit}}")
        except _GitError:
            raise InputError(
                f"--against-commit: {revision!r} is not a commit of the repository {self.root}; "
                "name one as git does, such as HEAD, main or a hash"
            ) from None

    def export(self, commit: str, folder: Path) -> None:
        """Write the commit's files, with those of its submodules that are at hand.

        It goes through an index of our own: `git archive` drops files marked `export-ignore`.
        """
        folder.mkdir(parents=True, exist_ok=True)
        settings = [word for setting in _PLAIN_INDEX for word in ("-c", f"core.{setting}")]
        with tempfile.TemporaryDirectory() as scratch:
            for command in (["read-tree", commit], ["checkout-index", "-a", f"--prefix={folder}/"]):
                _git(self.root, *settings, *command, GIT_INDEX_FILE=f"{scratch}/index")
        for entry in _git(self.root, "ls-tree", "-rz", commit).split("\0"):
            about, _, path = entry.partition("\t")
            if about.startswith(_SUBMODULE) and (self.root / path / ".git").exists():
                with suppress(_GitError):  # the check refuses if a run then misses its files
                    Repository(self.root / path).export(about.split()[2], folder / path)


def repository_around(folder: Path) -> Repository | None:
    try:
        return Repository(Path(_git(folder, "rev-parse", "--show-toplevel")).resolve())
    except _GitError as error:
        if "not a git repository" in str(error):
            return None
        raise


def _git(folder: Path, *words: str, **settings: str) -> str:
    environment = {name: value for name, value in os.environ.items() if name not in _INHERITED}
    try:
        done = subprocess.run(
            ["git", "-C", folder, *words],
            env=environment | {"LC_ALL": "C"} | settings,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            check=False,
        )
    except OSError as error:
        raise InputError(f"--against-commit needs git, which did not start: {error}") from None
    if done.returncode:
        raise _GitError(f"--against-commit: git says: {os.fsdecode(done.stderr).strip()}")
    return os.fsdecode(done.stdout).removesuffix("\n")
