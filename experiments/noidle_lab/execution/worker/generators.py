"""Sets the random generators of a process from a run's seed, so that the run can be repeated."""

import gc
import random
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from noidle_lab.execution.worker.kernels import user_kernels


class Generators:
    """Those of Python, NumPy and Numba, and any that a module made at import without a seed.

    Every fork would otherwise draw the same numbers from the latter, whatever the run's seed.
    """

    def __init__(self) -> None:
        self._unseeded: list[random.Random | np.random.BitGenerator] = []

    @contextmanager
    def noting_unseeded(self) -> Iterator[None]:
        """Around the import of an algorithm, which also finds the shared generators at seed 0."""
        numpys: Any = np.random.bit_generator
        seed, draw, entropies = random.Random.seed, numpys.randbits, set()

        def seed_noted(generator: random.Random, a: Any = None, version: int = 2) -> None:
            self._unseeded = [each for each in self._unseeded if each is not generator]
            self._unseeded += [generator] if a is None else []
            seed(generator, a, version)

        def draw_noted(bits: int) -> int:
            entropies.add(entropy := int(draw(bits)))
            return entropy

        random.seed(0)
        np.random.seed(0)
        random.Random.seed, numpys.randbits = seed_noted, draw_noted  # type: ignore[method-assign, assignment]
        try:
            yield
        finally:
            random.Random.seed, numpys.randbits = seed, draw  # type: ignore[method-assign]
        for each in gc.get_objects() if entropies else ():
            if issubclass(type(each), np.random.BitGenerator):
                entropy = getattr(each.seed_seq, "entropy", None)
                self._unseeded += (
                    [each] if isinstance(entropy, int) and entropy in entropies else []
                )

    def seed(self, seed: int) -> None:
        random.seed(seed)
        np.random.seed(seed % 2**32)
        user_kernels.seed_numba(seed)
        for place, generator in enumerate(self._unseeded):
            if isinstance(generator, random.Random):
                generator.seed(f"{seed} {place}")
            else:
                generator.state = type(generator)([seed, place]).state
