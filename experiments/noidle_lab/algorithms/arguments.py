"""Finds the keywords that a user's function takes, so that a misspelt one is refused at once."""

import ast
import inspect
import json
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from noidle_lab.algorithms.user_code import UserCode

_IMPORT_SECONDS = 60
# A wrapper may add keywords to those of the function inside it, so every layer is asked.
_ASK = """
import inspect, json, os, pathlib, runpy, sys
answer = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)
sys.path.append(str(pathlib.Path(sys.argv[1]).parent))
function, names = runpy.run_path(sys.argv[1])[sys.argv[2]], []
while True:
    taken = list(inspect.signature(function, follow_wrapped=not inspect.isfunction(function))
                 .parameters.values())
    names += [p.name for p in taken[1:] if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    takes_any = any(p.kind is p.VAR_KEYWORD for p in taken)
    if not (takes_any and hasattr(function, "__wrapped__")):
        break
    function = function.__wrapped__
print(json.dumps([names, takes_any]), file=answer, flush=True)
os._exit(0)
"""


class Arguments(NamedTuple):
    """The keywords after the instance. What cannot be found out `takes_any`."""

    names: tuple[str, ...] = ()
    required: tuple[str, ...] = ()
    takes_any: bool = True


def arguments_of(function: str | Callable[..., Any], code: UserCode, must_know: bool) -> Arguments:
    """The file is imported only if one `must_know`, and its text does not tell."""
    if callable(function):
        return _signed(function)
    text = next(each.text for each in code.sources.values() if each.path == str(code.file))
    if written := _written(text or b"", code.name):
        return written
    return _imported(str(code.file), code.name, text) if must_know else Arguments()


def _signed(function: Callable[..., Any]) -> Arguments:
    if hasattr(function, "__wrapped__"):  # a wrapper may take keywords of its own
        return Arguments()
    taken = list(inspect.signature(function).parameters.values())[1:]
    named = [each for each in taken if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)]
    return Arguments(
        tuple(each.name for each in named),
        tuple(each.name for each in named if each.default is each.empty),
        any(each.kind is each.VAR_KEYWORD for each in taken),
    )


def _written(source: bytes, function: str) -> Arguments | None:
    """Read from a plain `def`. None if only running the module can tell."""
    tree = ast.parse(source)
    definitions = [
        node
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef) and node.name == function
    ]
    rebound = any(
        (isinstance(node, ast.Name) and node.id == function and isinstance(node.ctx, ast.Store))
        or (isinstance(node, ast.alias) and (node.asname or node.name) in (function, "*"))
        for node in ast.walk(tree)
    )
    if rebound or len(definitions) != 1 or definitions[0].decorator_list:
        return None
    given = definitions[0].args
    positional = [*given.posonlyargs, *given.args]
    by_name = positional[max(len(given.posonlyargs), 1) :]
    optional = {each.arg for each in positional[len(positional) - len(given.defaults) :]}
    optional |= {
        each.arg
        for each, default in zip(given.kwonlyargs, given.kw_defaults, strict=True)
        if default
    }
    names = tuple(each.arg for each in (*by_name, *given.kwonlyargs))
    return Arguments(
        names, tuple(name for name in names if name not in optional), bool(given.kwarg)
    )


@cache
def _imported(path: str, function: str, _text: bytes) -> Arguments:
    """Asked of another process, which may crash or hang. The text only keeps edits apart."""
    command = [sys.executable, "-BPc", _ASK, path, function]
    with suppress(subprocess.SubprocessError, OSError, ValueError):
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_IMPORT_SECONDS
        )
        names, takes_any = json.loads(done.stdout)
        return Arguments(tuple(dict.fromkeys(names)), (), takes_any)
    return Arguments()
