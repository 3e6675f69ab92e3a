"""A fixed piece of work that shows how fast the machine is just now. It uses none of noidle.

Stored timings are multiples of this work, so any change to it needs a new `VERSION`.
"""

import heapq
import time
import zlib

import numpy as np

VERSION = 1


class Calibration:
    """About 5 ms of what a search does: hard-to-predict branches, a heap, and scattered reads."""

    def __init__(self) -> None:
        random = np.random.PCG64(1998).random_raw(1 << 19)
        self._text = (random[:16_000] % 7).astype(np.uint8).tobytes()
        self._keys = (random[:4_000] >> 40).tolist()
        self._table = random
        self._places = (random[:100_000] % len(random)).astype(np.intp)

    def seconds(self) -> float:
        started = time.perf_counter()
        zlib.compress(self._text, 6)
        heap: list[int] = []
        for key in self._keys:
            heapq.heappush(heap, key)
        while heap:
            heapq.heappop(heap)
        self._table.take(self._places).sum()
        return time.perf_counter() - started
