"""Random numbers and a hashing constant for kernels, which are the same on every platform."""

import numpy as np
from numpy.typing import NDArray

from noidle.runtime.jit import hot_kernel

RandomState = NDArray[np.uint64]  # one entry, which starts as the seed
HASH_FACTOR = -0x61C8864680B583EB  # 2^64 over the golden ratio, as a signed number


@hot_kernel
def uniform(random: RandomState) -> float:
    """A number in [0, 1), from the top bits of Knuth's 64-bit congruential generator."""
    random[0] = random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(random[0] >> np.uint64(24)) / 2.0**40


@hot_kernel
def random_below(random: RandomState, limit: int) -> int:
    return int(uniform(random) * limit)
