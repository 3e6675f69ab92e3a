"""Lets the experiment runner look after the Numba kernels in a user's own function.

The runner makes each run in a fresh fork, so whatever a run compiles is lost with it. These
functions keep the machine code on disk, and load it once in the parent of the forks. None of them
imports Numba for a function that does not use it: they take effect when it is imported.
"""

import importlib.util
import random
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import cache
from importlib.machinery import ModuleSpec
from typing import Any

from noidle.runtime import numba_private

KernelsUsed = list[tuple[str, object]]


def watch_compiling(on_start: Callable[[], None], on_end: Callable[[], None]) -> None:
    """Call these before and after Numba compiles or loads any kernel, ours or a user's.

    They are called on the thread that compiles, and not again for the kernel's callees.
    """
    _when_numba_is_imported(lambda: numba_private.watch_compiling(on_start, on_end))


def cache_user_kernels(salt: Callable[[], str]) -> None:
    """Keep users' kernels in our cache, with or without `cache=True`. Call it before their import.

    A kernel is found again only if its bytecode, its options and every value that Numba builds into
    it are the same, in its callees too, and if `salt()` is. That is asked at every look-up.
    """

    def install() -> None:
        if numba_private.is_usable():
            from noidle.runtime.numba_private import user_cache

            user_cache.install(salt)
        else:  # Numba's own cache misses edits to other files, so let it start empty
            sys.modules["numba"].config.CACHE_DIR = _scratch_folder().name

    _when_numba_is_imported(install)


def kernels_used() -> KernelsUsed:
    """What this process had to load or compile since it was forked, as plain, picklable data."""
    module = sys.modules.get(f"{numba_private.__name__}.kernel_cache")
    return list(module.used.items()) if module else []


def preload_kernels(kernels: Sequence[tuple[str, object]]) -> None:
    """Load what a fork of this process reported, so that later forks start with the machine code.

    A kernel that cannot be stored is compiled here. None of the user's code runs, and no thread is
    started: a kernel that would need either is left to the forks.
    """
    if kernels and numba_private.is_usable():
        from noidle.runtime.numba_private import user_cache

        user_cache.preload(kernels)


def seed_numba(seed: int) -> None:
    """Seed the `random` and `np.random` that kernels see on this thread. A fork must do it anew."""

    def apply() -> None:
        if numba_private.is_usable():
            from noidle.runtime.numba_private import user_cache

            user_cache.seed(seed % 2**32)
        else:
            _seeding_kernel()(seed % 2**32)

    _when_numba_is_imported(apply)


@cache
def _seeding_kernel() -> Any:
    import numba
    import numpy as np

    def seed_both(seed: int) -> None:
        random.seed(seed)
        np.random.seed(seed)

    return numba.njit(seed_both)


@cache
def _scratch_folder() -> "tempfile.TemporaryDirectory[str]":
    return tempfile.TemporaryDirectory(prefix="noidle-kernels-")


def _when_numba_is_imported(action: Callable[[], None]) -> None:
    if "numba" in sys.modules:
        action()
        return
    if _after_import not in sys.meta_path:
        sys.meta_path.insert(0, _after_import)
    _after_import.actions.append(action)


class _AfterImport:
    """An import hook that lets Numba load as usual, and then does what was put off."""

    def __init__(self) -> None:
        self.actions: list[Callable[[], None]] = []
        self._is_searching = False

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        if name != "numba" or self._is_searching:
            return None
        self._is_searching = True
        try:
            spec: Any = importlib.util.find_spec(name)
        finally:
            self._is_searching = False
        execute = spec.loader.exec_module

        def execute_then_act(module: Any) -> None:
            execute(module)
            while self.actions:
                self.actions.pop(0)()

        spec.loader.exec_module = execute_then_act
        return spec  # type: ignore[no-any-return]


_after_import = _AfterImport()
