"""Lets a class describe mutable state for kernels, which get it as one NumPy record.

A tuple of arrays is passed as seven words an array, which is slow to compile and to run.
"""

from functools import cache
from operator import itemgetter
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
def _dtype(layout: type) -> np.dtype[Any]:
    fields, attributes = [], {}
    for name, hint in get_type_hints(layout, include_extras=True).items():
        kind, *shape = get_args(hint) or [hint]
        fields.append((name, np.uint8 if kind == Indices else np.int64, tuple(shape)))
        attributes[name] = _attribute(name)
    # Not np.record: it is slow, and would hide a field behind an attribute of its own, like `size`.
    return np.dtype((type(layout.__name__, (np.void,), attributes), fields), align=True)


def _attribute(name: str) -> property:
    return property(itemgetter(name), lambda record, value: record.__setitem__(name, value))
