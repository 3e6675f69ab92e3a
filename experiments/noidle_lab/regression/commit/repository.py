"""What the check asks of git. Nothing here writes to the repository or its working tree."""

import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from noidle import InputError

# A hook that runs the check has these set, and they would make every folder its repository.
_INHERITED = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_PREFIX")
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

    def find(self, commit: str, path: str = "") -> str | None:
        """The id of a file or folder in the commit, which depends only on its content."""
        try:
            return _git(self.root, "rev-parse", "--verify", "--quiet", f"{commit}:{path}")
        except _GitError:
            return None

    def export(self, tree: str, folder: Path) -> None:
        """Through an index of our own. `git archive` would drop files marked `export-ignore`."""
        settings = [word for setting in _PLAIN_INDEX for word in ("-c", f"core.{setting}")]
        with tempfile.TemporaryDirectory() as scratch:
            for command in (["read-tree", tree], ["checkout-index", "-a", f"--prefix={folder}/"]):
                _git(self.root, *settings, *command, GIT_INDEX_FILE=f"{scratch}/index")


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
