"""Arcs of the network, written out for the LP and the MIP."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from noidle.arrays import Flags, Ints

NO_TYPE = -1


class Arcs(NamedTuple):
    """A unit of flow uses `amount` jobs of type `uses`, and as many fewer of type `spares`."""

    tail: Ints
    head: Ints
    cost: Ints
    amount: Ints
    uses: Ints
    spares: Ints

    def where(self, chosen: Flags | Ints) -> "Arcs":
        return Arcs(*(column[chosen] for column in self))


def new_arcs(
    tail: Ints,
    head: Ints,
    cost: ArrayLike = 0,
    amount: ArrayLike = 0,
    uses: ArrayLike = NO_TYPE,
    spares: ArrayLike = NO_TYPE,
) -> Arcs:
    columns = np.empty((len(Arcs._fields), len(tail)), dtype=np.int64)
    for index, values in enumerate((tail, head, cost, amount, uses, spares)):
        columns[index] = values
    return Arcs(*columns)


def joined(parts: Iterable[Arcs]) -> Arcs:
    return Arcs(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))
