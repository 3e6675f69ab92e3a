"""Compares what an algorithm loaded at a commit with what it loads today.

If that is the same, the algorithm cannot have regressed. If the old side loaded a file of today's,
or missed one, it was not the commit's algorithm that ran.
"""

import ast
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from noidle_lab.algorithms.digests import MISSING, digest_of_matches, digest_of_source
from noidle_lab.algorithms.protocol import Algorithm
from noidle_lab.execution.dependencies import OUTSIDE_EXPORT, STARTS_PROGRAMS, Record, path_of
from noidle_lab.planning.tasks import Side

_HARMLESS_DECORATORS = re.compile(r"(\w+\.)?(n?jit|cache|lru_cache)\b")
_WAYS_TO_REACH_ANY_NAME = {
    *("globals", "locals", "vars", "eval", "exec", "getattr", "attrgetter", "methodcaller"),
    *("__dict__", "__globals__", "__getattribute__", "f_globals", "inspect", "modules"),
}


class Loads(NamedTuple):
    """What all the runs of an algorithm loaded on one side."""

    algorithm: Algorithm
    side: Side
    record: Record

    def files(self) -> dict[Path, str]:
        """Their hashes, by their paths in the working tree. The solver's own are left out."""
        paths = {key: path_of(key, self.algorithm) for key in self.record if key[:7] != "noidle:"}
        back = self.side._replace(root=self.side.files, files=self.side.root)
        return {back.relocate(path): self.record[key] for key, path in paths.items() if path}


def why_not_the_commit(before: Loads, after: Loads, has_failed: bool) -> str | None:
    """`has_failed` says that the old side had errors."""
    for key in before.record:
        if key.startswith(OUTSIDE_EXPORT):
            return (
                f"it loaded {key.removeprefix(OUTSIDE_EXPORT)} from the working tree, and not from "
                "the commit. Name that file by a relative path, or from `__file__`"
            )
    old = before.files()
    for path, digest in after.files().items():
        is_absent = digest != MISSING and path.exists() and not before.side.relocate(path).exists()
        module = path.parent.name if path.stem == "__init__" else path.name.partition(".")[0]
        sought = (old.get(path), before.record.get(f"import:{module}"))
        if is_absent and (has_failed or MISSING in sought):
            return f"it needs {path.relative_to(before.side.root)}, which the commit does not hold"
    return None


def is_same_code(before: Loads, after: Loads) -> bool:
    if STARTS_PROGRAMS in before.record | after.record:
        return False
    kinds = ("solver:",) if after.algorithm.is_built_in else ("solver:", "noidle:")
    old, new = (
        {key: digest for key, digest in each.record.items() if key.startswith(kinds)}
        for each in (before, after)
    )
    patterns = after.algorithm.depends_on
    then = [str(before.side.relocate(Path(pattern))) for pattern in patterns]
    if (
        old != new
        or not all(old.values())
        or digest_of_matches(then) != digest_of_matches(patterns)
    ):
        return False
    return before.files() == after.files() or _in_use(before) == _in_use(after)


def _in_use(loads: Loads) -> dict[Path, str]:
    """The hashes without the functions that nothing names, such as another algorithm's."""
    files = loads.files()
    try:
        trees = {
            path: ast.parse(loads.side.relocate(path).read_bytes())
            for path, digest in files.items()
            if path.suffix == ".py" and digest != MISSING
        }
    except (OSError, SyntaxError, ValueError):
        return files
    statements = [statement for tree in trees.values() for statement in tree.body]
    unused = [statement for statement in statements if _only_defines(statement)]
    names = _words(
        [loads.algorithm.identity, *(ast.unparse(s) for s in statements if s not in unused)]
    )
    while used := [each for each in unused if getattr(each, "name", "") in names]:
        unused = [each for each in unused if each not in used]
        names |= _words(map(ast.unparse, used))
    if names & _WAYS_TO_REACH_ANY_NAME:
        return files
    for path, tree in trees.items():
        tree.body = [statement for statement in tree.body if statement not in unused]
        files[path] = digest_of_source(ast.unparse(tree).encode())
    return files


def _only_defines(statement: ast.stmt) -> bool:
    """A plain `def`, which runs nothing when its module is imported."""
    return (
        isinstance(statement, ast.FunctionDef)
        and not statement.name.startswith("__")
        and all(_HARMLESS_DECORATORS.match(ast.unparse(each)) for each in statement.decorator_list)
        and not any(isinstance(node, ast.Call) for node in ast.walk(statement.args))
    )


def _words(texts: Iterable[str]) -> set[str]:
    return {word for text in texts for word in re.findall(r"\w+", text)}
