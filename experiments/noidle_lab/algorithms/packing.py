"""Packs the function that a config names, so that it can be sent to the workers.

A file travels with the modules beside it that it imports. So it reaches a cluster that shares no
file system, and an edit during a campaign changes none of its runs. What a run depends on is not
decided here: the worker watches what it loads.
"""

import ast
import importlib.util
import os
import symtable
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from noidle import InputError
from noidle_lab.algorithms.cells import pickled
from noidle_lab.algorithms.digests import digest_of_text
from noidle_lab.algorithms.protocol import Source
from noidle_lab.algorithms.user_code import UserCode
from noidle_lab.config.tree import Node


def packed(function: str | Callable[..., Any], node: Node) -> UserCode:
    """`function` is `FILE.py:NAME`, or the function itself. Faults are reported at `node`."""
    try:
        if callable(function):
            return pickled(function)
        file, _, name = function.rpartition(":")
        path = node.folder / file
        place = os.path.relpath(path.resolve(), node.folder.resolve())
        return from_file(path, name, digest_of_text(place))
    except InputError as error:
        raise node.fault(error) from None


def from_file(file: Path, name: str, digest: str) -> UserCode:
    sources = with_its_imports(file)
    main = sources[file.stem]
    text = importlib.util.decode_source(main.text or b"")
    defined = symtable.symtable(text, main.path, "exec").get_identifiers()
    if name not in defined and "import *" not in text:
        raise InputError(f"{file} defines no {name!r}")
    return UserCode(name, digest, Path(main.path), sources)


def with_its_imports(file: Path, text: bytes | None = None) -> dict[str, Source]:
    """A Python file and the modules beside it that it may import, by their names.

    With `text`, the file need not exist.
    """
    main, beside = Source(str(file.resolve()), text or _source(file).text), file.parent.resolve()
    sources, pending = {file.stem: main}, [file.stem]
    while pending:
        importer = pending.pop()
        for module in _imports(importer, sources[importer]):
            if module not in sources and (found := _beside(beside, module)):
                sources[module] = found
                pending.append(module)
    for module, source in list(sources.items()):  # a folder without __init__.py is a package too
        while source is not main and (module := module.rpartition(".")[0]):
            folder = beside.joinpath(*module.split("."))
            sources.setdefault(module, Source(str(folder), None))
    return sources


def _source(file: Path) -> Source:
    try:
        text = file.read_bytes()
        compile(text, str(file), "exec", dont_inherit=True)
    except OSError as error:
        raise InputError(f"{file}: cannot be read: {error.strerror}") from None
    except SyntaxError as error:
        raise InputError(f"{file}, line {error.lineno or 1}: {error.msg}") from None
    except ValueError as error:
        raise InputError(f"{file}: not Python source: {error}") from None
    return Source(str(file.parent.resolve() / file.name), text)


def _beside(folder: Path, module: str) -> Source | None:
    path = folder.joinpath(*module.split("."))
    files = (path / "__init__.py", path.with_suffix(".py"))
    return next((_source(file) for file in files if file.is_file()), None)


def _imports(module: str, source: Source) -> Iterator[str]:
    """Every dotted name that the module's import statements may load, parents first."""
    package = module.split(".")[: None if source.path.endswith("__init__.py") else -1]
    for node in ast.walk(ast.parse(source.text or b"")):
        if isinstance(node, ast.Import):
            targets = [alias.name.split(".") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else []
            base += node.module.split(".") if node.module else []
            targets = [[*base, alias.name] for alias in node.names]
        else:
            continue
        for parts in targets:
            yield from (".".join(parts[:length]) for length in range(1, len(parts) + 1))
