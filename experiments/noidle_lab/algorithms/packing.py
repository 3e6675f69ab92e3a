"""Packs the function that a config names, so that it can be sent to the workers.

A file travels with the modules beside it that it imports. So it reaches a cluster that shares no
file system, and an edit during a campaign changes none of its runs. What a run depends on is not
decided here: the worker watches what it loads.
"""

import ast
import functools
import hashlib
import importlib.machinery
import io
import os
import pkgutil
import symtable
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from types import CodeType
from typing import Any

import cloudpickle
import numpy as np

from noidle import InputError
from noidle_lab.algorithms.digests import digest_of_text
from noidle_lab.algorithms.protocol import Source
from noidle_lab.algorithms.user_code import UserCode, with_empty_cache
from noidle_lab.config.tree import Node

_SHARED_GENERATORS = (("random", "_inst"), ("numpy.random.mtrand", "_rand"))


def packed(function: str | Callable[..., Any], node: Node) -> UserCode:
    """`function` is `FILE.py:NAME`, or the function itself. Faults are reported at `node`."""
    try:
        if callable(function):
            return _pickled(function)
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


def with_its_imports(file: Path) -> dict[str, Source]:
    """A Python file and the modules beside it that it may import, by their names."""
    main, beside = _source(file)._replace(path=str(file.resolve())), file.parent.resolve()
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


def _pickled(function: Callable[..., Any]) -> UserCode:
    """cloudpickle takes along the globals that a function of a cell uses, and its helpers'."""
    name = getattr(getattr(function, "func", function), "__name__", type(function).__name__)
    module = sys.modules.get(getattr(function, "__module__", None) or "")
    with ExitStack() as stack:
        if module and not importlib.machinery.PathFinder.find_spec(module.__name__.split(".")[0]):
            cloudpickle.register_pickle_by_value(module)  # a worker could not import it
            stack.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            pickled, essence = io.BytesIO(), io.BytesIO()
            _Pickler(pickled).dump(function)
            _EssencePickler(essence).dump(function)
        except Exception as error:
            raise InputError(
                f"{name} cannot be sent to a worker process, because of a value that it uses "
                f"({error}). Make that value inside the function, or move the function to a file."
            ) from None
    digest = hashlib.sha256(essence.getbuffer()).hexdigest()[:16]
    return UserCode(name, digest, pickled=pickled.getvalue())


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Sends what a file's import would make anew, and not the state that it is in here."""

    def reducer_override(self, value: Any) -> Any:
        for module, name in _SHARED_GENERATORS:  # as behind `from random import shuffle`
            if value is getattr(sys.modules.get(module), name, self):
                return pkgutil.resolve_name, (f"{module}:{name}",)
        if isinstance(value, np.random.BitGenerator):
            entropy = getattr(value.seed_seq, "entropy", None)
            if isinstance(entropy, int) and entropy >> 64:  # it was given no seed
                return type(value), ()
        if isinstance(value, functools._lru_cache_wrapper) and value.__module__ == "__main__":
            return with_empty_cache, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


class _EssencePickler(_Pickler):
    """Leaves out what differs when the same cell is run again: line numbers, file names, ids."""

    def persistent_id(self, value: Any) -> object:
        if type(value) is str:  # as new bytes, or it would matter which equal strings are shared
            class_ids = getattr(cloudpickle.cloudpickle, "_DYNAMIC_CLASS_TRACKER_BY_ID", ())
            return b"" if value in class_ids else value.encode(errors="backslashreplace")
        if isinstance(value, CodeType):
            names = (value.co_names, value.co_varnames, value.co_freevars, value.co_cellvars)
            counts = (value.co_argcount, value.co_kwonlyargcount, value.co_flags)
            return [value.co_code, value.co_exceptiontable, value.co_consts, names, counts]
        if type(value) in (set, frozenset):
            return [type(value).__name__, sorted(value, key=repr)]
        if type(value).__module__.startswith("numba.") and hasattr(value, "py_func"):
            return [value.py_func, repr(getattr(value, "targetoptions", None))]
        return None
