"""Mutable state that kernels receive as one pointer: a NumPy record, declared as a class.

A tuple of arrays is passed as seven words an array, which is slow to compile and to run.
"""

from functools import cache
from typing import Any, TypeVar, cast, get_type_hints

import numpy as np

Layout = TypeVar("Layout")


def new_record(layout: type[Layout]) -> Layout:
    """All zeros. A field of the class is an `int`, or `Annotated[Ints, shape]`."""
    return cast(Layout, np.zeros(1, _dtype(layout))[0])


@cache
def _dtype(layout: Any) -> np.dtype[Any]:
    hints = get_type_hints(layout, include_extras=True)
    if taken := [name for name in hints if hasattr(np.record, name)]:
        raise TypeError(f"Python would read NumPy's own {taken[0]!r} in the place of that field")
    fields = [(name, np.int64, getattr(hint, "__metadata__", ())) for name, hint in hints.items()]
    return np.dtype((np.record, fields), align=True)
