"""Random processing times that stay the same on every platform and NumPy version."""

import hashlib
from typing import Any

import numpy as np
from numpy.random.bit_generator import ISeedSequence
from numpy.typing import DTypeLike, NDArray

Ints = NDArray[np.int64]


def thesis_times(n: int, a: int, b: tuple[int, int], seed: int, repeat: int) -> Ints:
    """Chapter 6: `b`, in SPT order, has both ends of its range, and the rest is uniform."""
    low, high = b
    times = np.empty((2, n), dtype=np.int64)
    times[0] = a
    times[1] = _draw(n, low, high, "thesis", n, a, seed, repeat)
    times[1, 0], times[1, -1] = low, high
    times[1].sort()
    return times


def random_times(kind: str, n: int, m: int, times: tuple[int, int], seed: int, repeat: int) -> Ints:
    """Uniform times. For idm and ddm each machine draws from its own m-th of the range."""
    low, high = times
    edges = [low + (high - low) * machine // m for machine in range(m + 1)]
    rows = []
    for machine in range(m):
        band = m - 1 - machine if kind == "ddm" else machine
        ends = times if kind == "uniform" else (edges[band], edges[band + 1])
        rows.append(_draw(n, *ends, kind, n, m, machine, seed, repeat))
    return np.array(rows)


class _HashedSeed(ISeedSequence):
    """Seeds a stream with the SHA-256 of a label, which is quicker than NumPy's own mixing."""

    def __init__(self, label: str) -> None:
        self._digest = hashlib.sha256(label.encode()).digest()

    def generate_state(self, n_words: int, dtype: DTypeLike = np.uint32) -> Any:
        return np.frombuffer(self._digest, np.dtype(dtype).newbyteorder("<"), n_words).astype(dtype)


def _draw(count: int, low: int, high: int, *identity: str | int) -> Ints:
    """NumPy promises that the raw stream never changes; `Generator`'s methods may."""
    seed: Any = _HashedSeed(" ".join(map(str, (*identity, low, high))))
    raw = np.random.PCG64(seed).random_raw(count)
    # The remainder's bias is below 1e-7 even on the widest range allowed.
    return low + (raw % (high - low + 1)).astype(np.int64)
