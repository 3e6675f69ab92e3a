"""Compiling or loading kernels ahead of time, for callers that fork workers or set deadlines."""

from collections.abc import Iterable
from functools import cache

from noidle.equal_first.search.variants import Variant
from noidle.instance import Instance
from noidle.result import Status
from noidle.solving.methods import canonical_name
from noidle.solving.solve import solve

# Just large enough to reach every kernel.
_EQUAL_FIRST = Instance.equal_first(45, [30, 31, 42, 44, 53, 54, 56, 59])
_GENERAL = Instance([[8, 5, 9, 7, 1, 9, 4, 6, 2], [2, 1, 8, 8, 3, 3, 6, 9, 7]])


def warm_up(methods: Iterable[str]) -> None:
    for name in map(canonical_name, methods):
        if Variant.parse(name):
            _warm("L22")  # all variants are one kernel
        elif name == "auto":
            warm_up(["subsets", "levels", "two_machine", "heuristic", "mip"])
        elif name not in ("closed_form", "dominance"):
            _warm(name)


@cache
def _warm(name: str) -> None:
    instance = _GENERAL if name in ("two_machine", "heuristic") else _EQUAL_FIRST
    result = solve(instance, name, time_limit=0.05 if name == "heuristic" else None)
    if result.status is Status.INTERRUPTED:
        raise KeyboardInterrupt
