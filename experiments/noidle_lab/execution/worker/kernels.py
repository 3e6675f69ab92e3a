"""Caches a user's Numba kernels through the solver, or does without if the solver is too old."""

import random
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any


def _stand_in() -> Any:
    """For the old side of --against-commit. It keeps no kernel, but compiling is not timed."""
    import numba
    import numpy as np
    from numba.core import event

    def watch_compiling(on_start: Callable[[], None], on_end: Callable[[], None]) -> None:
        methods = {"on_start": lambda *_: on_start(), "on_end": lambda *_: on_end()}
        event.register("numba:compiler_lock", type("Listener", (event.Listener,), methods)())

    def seed_both(seed: int) -> None:
        random.seed(seed % 2**32)
        np.random.seed(seed % 2**32)

    return SimpleNamespace(
        watch_compiling=watch_compiling,
        seed_numba=numba.njit(seed_both),
        cache_user_kernels=lambda _: None,
        preload_kernels=lambda _: None,
        kernels_used=list,
    )


try:
    from noidle.runtime import user_kernels
except ImportError:
    user_kernels = _stand_in()

__all__ = ["user_kernels"]
