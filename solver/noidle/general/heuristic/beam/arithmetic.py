"""Sums and an exponential that give the same bits on every computer, unlike BLAS and libm."""

import numpy as np

from noidle.arrays import Floats, Ints
from noidle.general.simd import Singles
from noidle.runtime.jit import hot_kernel


def blend(weights: Floats, rows: Singles) -> Floats:
    """`weights @ rows`."""
    sums = np.zeros(rows.shape[1])
    _add_rows(weights, rows, sums)
    return sums


@hot_kernel
def _add_rows(weights: Floats, rows: Singles, sums: Floats) -> None:
    for i in range(len(weights)):
        for j in range(len(sums)):
            sums[j] += weights[i] * rows[i, j]


def mean(values: Floats) -> float:
    return float(values.cumsum()[-1]) / len(values)


def growth(exponent: Floats) -> Floats:
    """Like exp, but with tails that are only polynomial."""
    root: Floats = exponent / 2 + np.sqrt(1 + exponent * exponent / 4)
    return root * root


def ranks(order: Ints) -> Ints:
    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    return places
