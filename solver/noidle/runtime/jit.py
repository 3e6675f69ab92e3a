"""The decorators that compile kernels, and the cache that keeps them.

Numba's own cache misses an edit to a callee in another file, so ours lives in a folder named
after a hash of the whole solver.
"""

import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from noidle.runtime.clock import clock
from noidle.runtime.fingerprint import PACKAGE, solver_fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function on its first call. Division by zero is not checked, nor is indexing."""
    return _compiled(function)


def hot_kernel(function: Function) -> Function:
    """A kernel for inner loops: inlined into its callers, and unable to allocate arrays.

    Without Numba's runtime, passing arrays costs no atomic reference counts.
    """
    return _compiled(function, _nrt=False, forceinline=True)


def _compiled(function: Function, **options: bool) -> Function:
    folder = _cache_folder()
    users_setting = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")  # read once, when the function is decorated
    try:
        options |= {"cache": folder is not None, "nogil": True, "no_cfunc_wrapper": True}
        decorate = numba.njit(error_model="numpy", **options)
        return cast(Function, decorate(function))
    finally:
        numba.config.CACHE_DIR = users_setting


@cache
def _cache_folder() -> Path | None:
    name = f"kernels-{solver_fingerprint()}"
    beside_source = PACKAGE / "__pycache__"
    in_home = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    chosen = [Path(numba.config.CACHE_DIR)] if numba.config.CACHE_DIR else []
    for parent in (*chosen, beside_source, in_home / "noidle"):
        folder = parent / name
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            if parent == beside_source:
                for outdated in set(parent.glob("kernels-*")) - {folder}:
                    shutil.rmtree(outdated, ignore_errors=True)
            for file in folder.glob("*/*.nb[ic]"):
                if file.stat().st_size == 0:  # left by a crash; Numba would raise EOFError
                    file.unlink(missing_ok=True)
            return folder
    return None


class _PauseClock(event.Listener):  # type: ignore[misc]
    def on_start(self, _: Any) -> None:
        clock.pause()

    def on_end(self, _: Any) -> None:
        clock.resume()


class _AnnounceCompiling(event.Listener):  # type: ignore[misc]
    announced = False

    def on_start(self, compiling: Any) -> None:
        module = compiling.data["dispatcher"].py_func.__module__ or ""
        if module.startswith("noidle.") and not self.announced:
            self.announced = True
            when = "once per installation" if _cache_folder() else "no cache folder is writable"
            print(f"noidle: compiling kernels ({when}; not counted as solve time)", file=sys.stderr)

    def on_end(self, _: Any) -> None:
        pass


# Numba holds this lock both to compile a kernel and to load one from the cache.
event.register("numba:compiler_lock", _PauseClock())
event.register("numba:compile", _AnnounceCompiling())
