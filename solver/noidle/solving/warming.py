"""Compiling or loading kernels ahead of time, for callers that time a method from outside."""

import os
from collections.abc import Iterable, Mapping

from noidle.runtime.announcing import announcer
from noidle.solving.methods import canonical_name, load


def warm_up(methods: Iterable[str | tuple[str, Mapping[str, object]]]) -> None:
    """Each method is a name, or a name with parameters.

    A user's bound or rule among the parameters is compiled, and is not called.
    """
    for method in methods:
        typed, parameters = (method, {}) if isinstance(method, str) else method
        announcer.method = name = canonical_name(typed)
        solver = load(name, parameters)
        # With the JIT off there is nothing to compile, and the trial solves would take minutes.
        if hasattr(solver, "warm_up") and os.environ.get("NUMBA_DISABLE_JIT", "0") == "0":
            solver.warm_up()
        if hasattr(solver, "prepare"):
            solver.prepare(parameters)
