"""Random processing times that stay the same on every platform and NumPy version."""

import hashlib

import numpy as np

from noidle.arrays import Ints

TAILLARD_MODULUS = 2**31 - 1


def thesis_times(n: int, a: int, b: tuple[int, int], seed: int, repeat: int) -> Ints:
    """Chapter 6: `b`, in SPT order, has both ends of its range, and the rest is uniform."""
    low, high = b
    inner = _draw(max(n - 2, 0), low, high, "thesis", n, a, seed, repeat)
    second = np.concatenate([[low], np.sort(inner), [high]])[:n]
    return np.array([np.full(n, a), second])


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


def taillard_times(n: int, m: int, seed: int) -> Ints:
    """Taillard's benchmark generator; the seeds are in the headers of his files."""
    times = np.empty(m * n, dtype=np.int64)
    for operation in range(m * n):
        seed = seed * 16807 % TAILLARD_MODULUS
        times[operation] = 1 + 99 * seed // TAILLARD_MODULUS
    return times.reshape(m, n)


def _draw(count: int, low: int, high: int, *identity: str | int) -> Ints:
    """NumPy promises that the raw stream never changes; `Generator`'s methods may."""
    label = " ".join(map(str, (*identity, low, high)))
    entropy = int.from_bytes(hashlib.sha256(label.encode()).digest()[:16], "big")
    raw = np.random.PCG64(entropy).random_raw(count)
    # The remainder's bias is below 1e-7 even on the widest range allowed.
    return low + (raw % np.uint64(high - low + 1)).astype(np.int64)
