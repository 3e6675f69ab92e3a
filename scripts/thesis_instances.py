"""Random instances in the manner of Chapter 6, for the benchmarks."""

import numpy as np

import noidle


def thesis_instance(n: int, a: int, low: int = 30, high: int = 59) -> noidle.Instance:
    draws = np.random.PCG64([n, a, low, high]).random_raw(n - 2) % (high - low + 1)
    return noidle.Instance.equal_first(a, np.append([low, high], low + draws.astype(np.int64)))
