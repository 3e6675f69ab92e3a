"""Hashes of the code that a module can reach, which tell when a kernel or a stored run is stale.

A module reaches whatever it imports, anywhere in its file, and any module that it names in a
string. The unit is the file: to rebuild without need is far better than to reuse stale code.
"""

import hashlib
import json
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import NamedTuple

from noidle.runtime import disk_cache, sources
from noidle.runtime.syntax_hash import SyntaxHash, digest_of, syntax_hash

_STUB = "noidle.__init__.pyi"
_FRONT_ENDS = ("noidle.cli.", "noidle.files.", "noidle.gantt.")  # they cannot change a solve


class Reach(NamedTuple):
    """Files of this package, by their names in `sources`, and other packages."""

    files: frozenset[str]
    libraries: frozenset[str]

    def fingerprint(self) -> str:
        return digest_of(*(f"{file} {_hash_of(file).digest}" for file in sorted(self.files)))

    def joined(self, other: "Reach") -> "Reach":
        return Reach(self.files | other.files, self.libraries | other.libraries)


def reach(targets: Iterable[str], *, by_name_too: bool = True) -> Reach:
    """All that these imports lead to. A target is "a.b", or "a:b" for `from a import b`."""
    followed: set[str] = set()
    libraries: set[str] = set()
    pending = list(targets)
    while pending:
        target = pending.pop()
        top = target.replace(":", ".").partition(".")[0]
        if top != "noidle":
            libraries.add(top)
            continue
        for file in set(_files_of(target)) - followed:
            followed.add(file)
            pending += _imports_of(file)
            if by_name_too:
                named = set(_hash_of(file).names) - {_STUB}
                pending += [f"{name}:*" for name in named if _file_of(name)]
    # Packages run before their modules do, but what only they import is not used.
    packages = {own for file in followed for name in _packages(file) if (own := _file_of(name))}
    return Reach(frozenset(followed | packages), frozenset(libraries - sys.stdlib_module_names))


@cache
def solver_fingerprint() -> str:
    """Of all the methods together."""
    files = (file for file in sources.AT_START if not file.startswith(_FRONT_ENDS))
    return Reach(frozenset(files), frozenset()).fingerprint()


def source_fingerprint(folder: Path) -> str:
    """Of all the Python in any folder, as it is now."""
    files = sorted(sources.source_files(str(folder), ""))
    return digest_of(
        *(f"{name} {remembered_syntax_hash(sources.read(path)).digest}" for name, path in files)
    )


def edited_since_start(files: Iterable[str]) -> list[str]:
    """Those of the files whose code in memory may not be what the fingerprints describe."""
    return [
        file
        for file in files
        if (now := sources.read(sources.PATHS[file])) != sources.AT_START[file]
        and syntax_hash(now).digest != _hash_of(file).digest
    ]


def loaded_files() -> list[str]:
    modules = [name for name in list(sys.modules) if not name.startswith(_FRONT_ENDS)]
    return [file for name in modules if name.startswith("noidle.") and (file := _file_of(name))]


def _files_of(target: str) -> Iterator[str]:
    module, _, name = target.partition(":")
    if not name:  # `import a.b` hands out a too
        candidates = [module, *_packages(module)]
    elif _file_of(f"{module}.{name}"):
        candidates = [f"{module}.{name}"]
    elif module == "noidle" and name != "*":
        origins = (each.partition(":") for each in _imports_of(_STUB))
        candidates = [origin for origin, _, public in origins if public == name]
    else:
        candidates = [module]
    yield from filter(None, map(_file_of, candidates))
    if "noidle" in candidates:
        yield _STUB


def _file_of(module: str) -> str | None:
    return next((file for file in (f"{module}.__init__", module) if file in sources.PATHS), None)


def _packages(name: str) -> list[str]:
    parts = name.removesuffix(".pyi").split(".")
    return [".".join(parts[:length]) for length in range(1, len(parts))]


@cache
def _imports_of(file: str) -> list[str]:
    package = _packages(file)[-1]
    targets = (target.partition(":") for target in _hash_of(file).imports)
    return [resolve_name(module, package) + colon + name for module, colon, name in targets]


@cache
def _hash_of(file: str) -> SyntaxHash:
    return remembered_syntax_hash(sources.AT_START[file])


def remembered_syntax_hash(source: bytes) -> SyntaxHash:
    """From the disk cache: parsing the package takes a process longer than loading its kernels."""
    reader = sources.AT_START["noidle.runtime.syntax_hash"]
    name = f"{hashlib.sha256(reader + source).hexdigest()[:32]}.syntax"
    if stored := disk_cache.load(name):
        return SyntaxHash(*json.loads(stored))
    hashed = syntax_hash(source)
    if reader == sources.read(sources.PATHS["noidle.runtime.syntax_hash"]):
        disk_cache.save(name, json.dumps(hashed).encode())
    return hashed
