"""Mutable state that kernels receive as one pointer: a NumPy record, declared as a class.

A tuple of arrays is passed as seven words an array, which is slow to compile and to run.
"""

from functools import cache
from typing import Any, TypeVar, cast, get_args, get_type_hints

import numpy as np
from numpy.typing import NDArray

Layout = TypeVar("Layout")
# Numba tests every signed index for being negative, which is a tenth of an inner loop.
Indices = NDArray[np.uint8]


def new_record(layout: type[Layout]) -> Layout:
    """All zeros. A field of the class is an `int`, or `Annotated[Ints or Indices, *shape]`."""
    return cast(Layout, np.zeros(1, _dtype(cast(type, layout)))[0])


@cache
def _dtype(layout: Any) -> np.dtype[Any]:
    hints = get_type_hints(layout, include_extras=True)
    if taken := [name for name in hints if hasattr(np.record, name)]:
        raise TypeError(f"Python would read NumPy's own {taken[0]!r} in the place of that field")
    fields = []
    for name, hint in hints.items():
        kind, *shape = get_args(hint) or [hint]
        fields.append((name, np.uint8 if kind == Indices else np.int64, tuple(shape)))
    return np.dtype((np.record, fields), align=True)
