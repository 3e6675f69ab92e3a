"""Keeps compiled kernels, ours and users', in place of Numba's own cache.

Numba's misses an edit to a callee or a constant in another file, keeps one version only, and
fails on a damaged file. Here a kernel is stored under a hash of all that went into it, so a changed
kernel is simply not found.
"""

import pickle
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any, NamedTuple

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize

from noidle.runtime import disk_cache
from noidle.runtime.syntax_hash import digest_of

_LONGEST_WAIT = 300  # seconds, for another process that is compiling the same kernel
_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")

# Machine code that a process has loaded for its forks, by name. A fork takes what it needs.
preloaded: dict[str, Any] = {}
# What this process has had to load or compile, by name, each with its key's `recipe`.
used: dict[str, object] = {}


class Key(NamedTuple):
    """What tells one compiled kernel from all others."""

    text: str
    suffix: str = ".kernel"
    # For code that holds addresses of this process, and so cannot be stored: how to compile it.
    recipe: object = None
    starts_threads: bool = False  # a process that has loaded it cannot safely fork


class KernelCache(caching.NullCache):  # type: ignore[misc]
    """The cache of one kernel. `key_for` maps a signature to its key, or to None for no caching."""

    def __init__(self, key_for: Callable[[Any], Key | None], *, take_turns: bool = True) -> None:
        self._key_for, self._take_turns = key_for, take_turns
        self._missed: dict[Any, tuple[str, Key]] = {}
        # Of the processes that miss a kernel within `with turn`, one compiles and the rest wait.
        self.turn = ExitStack()

    def load_overload(self, signature: Any, context: Any) -> Any:
        self._missed.pop(signature, None)
        if (key := self._key_for(signature)) is None:
            return None
        name = name_of(key, context)
        if name in preloaded:
            return preloaded.pop(name)
        found = None if key.recipe else load(name, context)
        if found is None and self._take_turns:
            self._wait_for_turn(name)
            found = load(name, context)
        if found is None:
            self._missed[signature] = name, key
        else:
            _note_use(name, key, found)
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if signature not in self._missed or compiled.objectmode:
            return
        name, key = self._missed.pop(signature)
        _note_use(name, key, compiled)
        if not (key.recipe or compiled.lifted or compiled.library.has_dynamic_globals):
            with suppress(Exception):  # what cannot be pickled is compiled again
                disk_cache.save(name, serialize.dumps(compiled._reduce()))
                disk_cache.trim()

    def _wait_for_turn(self, name: str) -> None:
        import filelock  # late: most processes never compile

        if folder := disk_cache.folder():
            with suppress(OSError, NotImplementedError):  # without locks, each compiles for itself
                self.turn.enter_context(filelock.FileLock(folder / f"{name}.lock", _LONGEST_WAIT))


def name_of(key: Key, context: Any) -> str:
    versions = (numba.__version__, llvmlite.__version__, np.__version__, sys.version)
    settings = [getattr(numba.config, name, None) for name in _SETTINGS]
    target = repr((context.codegen().magic_tuple(), settings))
    return digest_of(key.text, *versions, target) + key.suffix


def load(name: str, context: Any) -> Any:
    """The stored kernel, ready to run, or None."""
    if stored := disk_cache.load(name):
        context.refresh()
        with suppress(Exception):  # it may name a class or a module that is gone
            return compiler.CompileResult._rebuild(context, *pickle.loads(stored))
    return None


def _note_use(name: str, key: Key, compiled: Any) -> None:
    if not (key.starts_threads or compiled.reload_init):
        used[name] = key.recipe
