"""The version of an algorithm: a stored run counts only while this stays the same.

It reads "solver library=version ... /own": a fingerprint of the part of the solver that the
algorithm uses, its libraries, and for a user's function a fingerprint of their source.
"""

from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from typing import Any

from noidle.for_runner import method_reach, reach
from noidle_lab.planning.own_code import OwnCode

_DECIDE_NOTHING = {"filelock", "lazy_loader", "psutil"}
_KNOWN_AS = {"highspy": "HiGHS (highspy)"}


def version_of(method_name: str, parameters: Mapping[str, Any], code: OwnCode | None) -> str:
    if code is None:
        reached = method_reach(method_name, parameters)
    else:
        reached = reach(["noidle:evaluate", *code.imports])
    libraries = sorted(
        {found for name in reached.libraries - _DECIDE_NOTHING for found in _installed(name)}
    )
    return " ".join([reached.fingerprint(), *libraries]) + (f"/{code.digest}" if code else "")


def why_changed(old: str, new: str, label: str) -> str:
    """The cause of a new version, to follow "because"."""
    (old_solver, before, old_own), (new_solver, after, new_own) = _parts(old), _parts(new)
    causes = [
        f"{_KNOWN_AS.get(name, name)} changed from {before[name]} to {after[name]}"
        for name in sorted(before.keys() & after.keys())
        if before[name] != after[name]
    ]
    if old_own != new_own:
        causes.append(f"the source of {label} changed")
    elif old_solver != new_solver:
        causes.append("the solver's code changed")
    return " and ".join(causes) or "other libraries are installed"


def _parts(version: str) -> tuple[str, dict[str, str], str]:
    shared, _, own = version.partition("/")
    solver, *libraries = shared.split(" ")
    return solver, dict(library.split("=", 1) for library in libraries), own


@cache
def _installed(package: str) -> list[str]:
    """The distributions that provide a package, without importing it."""
    with suppress(metadata.PackageNotFoundError, ValueError):
        return [f"{package}={metadata.version(package)}"]
    return [f"{name}={metadata.version(name)}" for name in _distributions().get(package, [])]


@cache
def _distributions() -> Mapping[str, list[str]]:
    return metadata.packages_distributions()
