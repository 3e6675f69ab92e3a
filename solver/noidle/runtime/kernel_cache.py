"""Keeps compiled kernels, in place of Numba's own cache.

Numba's misses an edit to a callee or a constant in another file, keeps one version only, and
fails on a damaged file. Here a kernel's file is named after all the code that its module reaches.
"""

import pickle
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from types import FunctionType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize

from noidle.runtime import disk_cache
from noidle.runtime.fingerprint import edited_since_start, reach
from noidle.runtime.meaning import digest_of

_LONGEST_WAIT = 300  # seconds, for another process that is compiling the same kernel
_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")


@cache
def module_fingerprint(module: str) -> str | None:
    """Call this while the module is imported. None if its kernels cannot safely be kept."""
    reached = reach([f"{module}:*"])
    if not reached.files or edited_since_start(reached.files):
        return None
    return reached.fingerprint()


class KernelCache(caching.NullCache):  # type: ignore[misc]
    def __init__(self, function: FunctionType, fingerprint: str) -> None:
        self._identity = (fingerprint, function.__module__, function.__qualname__)
        self._turn = ExitStack()

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        name = self._name(signature, context.codegen())
        if (stored := disk_cache.load(name)) is None:
            self._wait_for_turn(name)
            stored = disk_cache.load(name)
        return stored and compiler.CompileResult._rebuild(context, *pickle.loads(stored))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not compiled.library.has_dynamic_globals:  # those are addresses in this process
            content = serialize.dumps(compiled._reduce())
            disk_cache.save(self._name(signature, compiled.codegen), content)
            disk_cache.trim()

    @contextmanager
    def turn(self) -> Iterator[None]:
        """Of the processes that miss a kernel within this block, one compiles and the rest wait."""
        with self._turn:
            yield

    def _wait_for_turn(self, name: str) -> None:
        import filelock  # late: most processes never compile

        if folder := disk_cache.folder():
            with suppress(OSError, NotImplementedError):  # without locks, each compiles for itself
                self._turn.enter_context(filelock.FileLock(folder / f"{name}.lock", _LONGEST_WAIT))

    def _name(self, signature: Any, codegen: Any) -> str:
        versions = (numba.__version__, llvmlite.__version__, np.__version__, sys.version)
        settings = [getattr(numba.config, name, None) for name in _SETTINGS]
        target = repr((codegen.magic_tuple(), settings))
        return f"{digest_of(*self._identity, *versions, target, _spelled(signature))}.kernel"


def _spelled(kind: Any) -> str:
    """Numba's name for a named tuple leaves out its fields."""
    if isinstance(kind, tuple | list):
        return f"({', '.join(map(_spelled, kind))})"
    if isinstance(kind, numba.types.BaseTuple):
        return f"{kind} {getattr(kind, 'fields', '')} {_spelled(kind.types)}"
    return str(kind)
