"""Makes `cache=True` safe for a user's own Numba kernels, in a process that we started.

Numba looks only at a kernel's own file, so it keeps old code after an edit to a callee or a
constant in another. Here a kernel's file is named after the source and the constants of all
modules that are not installed libraries. It imports nothing of noidle, since other versions of
noidle are timed with it too.
"""

import hashlib
import linecache
import os
import pickle
import sys
import sysconfig
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, serialize

_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
_STANDARD_LIBRARY = sysconfig.get_path("stdlib") + os.sep
_OURS = ("noidle", "noidle_lab", "__main__", "__mp_main__")
_FROZEN_INTO_KERNELS = (int, float, complex, str, bytes, tuple, np.generic, np.ndarray)


def guard_own_kernels(folder: Path | None, salt: str) -> None:
    """Call once, before the user's code is imported. With no folder, nothing is kept.

    `salt` stands for the version of noidle, whose kernels theirs may call.
    """
    numbas_load, numbas_save = caching.Cache._load_overload, caching.Cache._save_overload

    def file_for(cache: Any, signature: Any, codegen: Any) -> Path:
        function, key = cache._py_func, cache._index_key(signature, codegen)
        place = (function.__module__, cache._impl.filename_base, type(cache).__name__)
        text = repr((salt, numba.__version__, np.__version__, place, key, _own_state()))
        return Path(folder or "", f"{hashlib.sha256(text.encode()).hexdigest()[:32]}.own")

    def load(cache: Any, signature: Any, context: Any) -> Any:
        if not _is_own(cache._py_func.__code__.co_filename):
            return numbas_load(cache, signature, context)
        file = file_for(cache, signature, context.codegen())
        with suppress(Exception):  # missing, or cut off
            if folder and cache._enabled:
                return cache._impl.rebuild(context, pickle.loads(file.read_bytes()))
        return None

    def save(cache: Any, signature: Any, compiled: Any) -> None:
        if not _is_own(cache._py_func.__code__.co_filename):
            numbas_save(cache, signature, compiled)
        elif folder and cache._enabled and cache._impl.check_cachable(compiled):
            file = file_for(cache, signature, compiled.codegen)
            with suppress(OSError):
                unfinished = folder / f"{uuid.uuid4().hex}.part"
                unfinished.write_bytes(serialize.dumps(cache._impl.reduce(compiled)))
                unfinished.replace(file)

    caching.Cache._load_overload, caching.Cache._save_overload = load, save
    caching.CacheImpl._locator_classes = [_Unplaced, *caching.CacheImpl._locator_classes]


class _Unplaced:
    """Numba's own locators refuse a source file that does not exist, as on a cluster."""

    def __init__(self, function: Any, file: str) -> None:
        self._py_file, self._line = file, function.__code__.co_firstlineno

    @classmethod
    def from_function(cls, function: Any, file: str) -> "_Unplaced | None":
        return cls(function, file) if _is_own(file) else None

    def get_cache_path(self) -> str:
        return os.devnull

    def get_source_stamp(self) -> None:
        return None

    def get_disambiguator(self) -> str:
        return str(self._line)


def _is_own(file: str) -> bool:
    return not (file.startswith(_STANDARD_LIBRARY) or _LIBRARY_FOLDERS & set(Path(file).parts))


def _own_state() -> str:
    digest = hashlib.sha256()
    for name, module in sorted(sys.modules.items()):
        namespace = getattr(module, "__dict__", {})
        file = namespace.get("__file__")
        if name.partition(".")[0] in _OURS or not (isinstance(file, str) and _is_own(file)):
            continue
        # The importer has put the copy that really runs into linecache.
        digest.update(repr((name, linecache.getlines(file))).encode())
        for key, value in list(namespace.items()):
            if isinstance(value, _FROZEN_INTO_KERNELS) and not key.startswith("__"):
                with suppress(Exception):  # what cannot be pickled cannot be cached either
                    digest.update(pickle.dumps((key, value)))
    return digest.hexdigest()
