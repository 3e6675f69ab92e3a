"""Compiling or loading kernels ahead of time, for callers that time a method from outside."""

from collections.abc import Iterable, Mapping

from noidle.runtime.announcing import announcer
from noidle.solving.methods import canonical_name, load


def warm_up(methods: Iterable[str | tuple[str, Mapping[str, object]]]) -> None:
    """Each method is a name, or a name with parameters."""
    for method in methods:
        typed, parameters = (method, {}) if isinstance(method, str) else method
        announcer.method = name = canonical_name(typed)
        getattr(load(name, parameters), "warm_up", lambda: None)()
