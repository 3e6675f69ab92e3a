"""Chooses the width of each pass of the search: narrow to find orders, wide to prove one."""

from collections.abc import Iterator

from noidle.general.incumbent import Incumbent
from noidle.general.many_machines.sweep.passes import Sweep

_FIRST_WIDTH, _GROWTH = 256, 16


class Widening:
    """Narrow passes while they find better orders, then the widest that the memory allows."""

    def __init__(self, best: Incumbent) -> None:
        self.sweep, self._best = Sweep(best), best
        self._width, self._is_last = _FIRST_WIDTH, False

    def passes(self, *, just_one: bool = False) -> Iterator[float]:
        """Yields their work. A later call begins with the pass that this one did not finish."""
        context = self._best.context
        while self._width:
            if not context.affords(self.sweep.bytes_for(self._width)):
                self._width, self._is_last = self.sweep.widest(context.memory_limit), True
                if self._width == 0:
                    return
            before = self._best.objective
            try:
                yield from self.sweep.one_pass(self._width)
            except MemoryError:  # the system grants less than it seemed to have
                self._width, self._is_last = self._width // 4, True
                continue
            is_fruitful = self._best.objective < before
            if self._is_last:  # under a smaller upper bound, the same width may be enough
                self._width = self._width if is_fruitful or just_one else 0
            elif is_fruitful or self._width == _FIRST_WIDTH:
                self._width *= _GROWTH
            else:
                self._width = context.memory_limit  # more than fits
            if just_one or self._best.is_proved:
                return
