"""What a run really loaded, as a record that is stored with it and compared before it is reused.

A record maps `kind:name` to a hash or a version. Names hold no folder of this machine, so a project
can be moved or copied with its results.

    file:lib/rule.py    from the algorithm's folder     package:numpy   an installed version
    cwd:order.txt       from the working folder         import:rule     where the import path leads
    noidle:schedule.py  from the solver's folder        solver:I22      a method's fingerprint
"""

import importlib
import os
import sys
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.machinery import PathFinder
from pathlib import Path

import noidle
from noidle_lab.algorithms.digests import MISSING, digest_of_file, digest_of_source, digest_of_text
from noidle_lab.algorithms.protocol import Algorithm
from noidle_lab.execution.worker.messages import Note
from noidle_lab.execution.worker.watching import signature_of
from noidle_lab.planning.tasks import Side

Record = dict[str, str]

WRITTEN = "written"
_EDITED = "edited meanwhile"  # code that changed after the run had loaded it
_MODIFIED = "modified meanwhile"  # likewise data, which the run itself may have done
STARTS_PROGRAMS = "starts:programs"  # whose own files we cannot see
OUTSIDE_EXPORT = "today:"  # a file of the working tree, in a run of an old commit
_DECIDE_NOTHING = {"filelock", "lazy_loader", "psutil"}
_CODE_SUFFIXES = {".py", ".sh", ".jar", ".class", ".java", ".jl", ".R", ".c", ".cpp"}
_CODE_SIGNATURES = (b"#!", b"\x7fELF", b"\xcf\xfa\xed\xfe")  # a script, Linux, macOS
_SOLVER = Path(noidle.__file__).parent


def record_of(notes: Collection[Note], algorithm: Algorithm, side: Side | None) -> Record:
    """Call this right after the run, on the machine that made it."""
    record: Record = {}
    used = {note.path for note in notes if note.kind in ("program", "target", "written")}
    sent_along = {source.path for source in algorithm.sources.values()}
    for note in notes:
        if note.kind == "sought" and note.path in sent_along:
            continue  # the copy has run, whatever has become of the file
        if note.kind == "sought" and note.signature and note.path in used:
            continue  # it may have been built in between
        if note.kind == "library":
            record |= packages_of(note.detail)
            continue
        if note.kind == "absent":
            is_still_absent = side or _origin(note.detail, algorithm) is None
            record |= {f"import:{note.detail}": MISSING} if is_still_absent else {}
            continue
        path = Path(note.path)
        of_today = _in_working_tree(path, side)
        if of_today and note.kind == "sought":  # as the finder of an editable install does
            continue
        key, digest = _key(note, algorithm), _digest(note, algorithm)
        if record.get(key, digest) != digest:
            digest = WRITTEN if WRITTEN in (digest, record[key]) else _EDITED
        record[key] = digest
        if note.kind == "program":
            record[STARTS_PROGRAMS] = ""
        if note.kind == "module" and not side and _origin(note.detail, algorithm) == path:
            record[f"import:{note.detail}"] = digest
        if of_today and digest not in (MISSING, WRITTEN):
            record[f"{OUTSIDE_EXPORT}{of_today}"] = digest
    return record


def _in_working_tree(path: Path, side: Side | None) -> Path | None:
    """Its place there, if an old commit is running. A Python environment is no part of it."""
    if side is None or side.files == side.root:
        return None
    python = Path(sys.prefix, "bin" if side.root.is_relative_to(sys.prefix) else "")
    real = Path(os.path.realpath(path))
    is_inside = real.is_relative_to(side.root) and not real.is_relative_to(side.files)
    return real.relative_to(side.root) if is_inside and not path.is_relative_to(python) else None


def _key(note: Note, algorithm: Algorithm) -> str:
    if note.kind == "noidle":
        depth = note.detail.count(".") + note.path.endswith("__init__.py")
        return "noidle:" + "/".join(Path(note.path).parts[-depth:])
    if note.detail == "relative" and algorithm.working_folder != algorithm.folder:
        return f"cwd:{os.path.relpath(note.path, algorithm.working_folder)}"
    return f"file:{os.path.relpath(note.path, algorithm.folder)}"


def _digest(note: Note, algorithm: Algorithm) -> str:
    if note.kind == "copy":
        text = next(each.text for each in algorithm.sources.values() if each.path == note.path)
        return digest_of_source(text or b"")
    digest = digest_of_file(Path(note.path))  # first, so that no edit can slip in between
    if note.kind != "written" and (signature_of(note.path) or None) == note.signature:
        return digest
    if note.kind in ("written", "target") or note.signature is None:
        return WRITTEN
    is_code = note.kind not in ("read", "sought") or _holds_code(Path(note.path))
    return _EDITED if is_code else _MODIFIED


def _holds_code(file: Path) -> bool:
    """Its permissions do not tell: on a Windows drive under WSL, every file is executable."""
    with suppress(OSError), file.open("rb") as content:
        return file.suffix in _CODE_SUFFIXES or content.read(4).startswith(_CODE_SIGNATURES)
    return False


def path_of(key: str, algorithm: Algorithm) -> Path | None:
    """The file that a key stands for, if it stands for one."""
    kind, _, name = key.partition(":")
    folders = {"file": algorithm.folder, "cwd": algorithm.working_folder, "noidle": _SOLVER}
    return Path(os.path.normpath(folders[kind] / name)) if kind in folders else None


def outputs_among(records: Collection[Record]) -> set[str]:
    """The files that an algorithm writes: it was seen to, or they changed in each run."""
    seen = Counter(key for record in records for key in record)
    modified = Counter(key for record in records for key in record if record[key] == _MODIFIED)
    written = {key for record in records for key in record if record[key] == WRITTEN}
    return written | {key for key, count in modified.items() if 1 < count == seen[key]}


def changes(
    record: Record, algorithm: Algorithm, versions_of: Callable[[str], Collection[str]]
) -> dict[str, str]:
    """The keys that no longer hold, each with a cause that can follow "because"."""
    found = {}
    for key, digest in record.items():
        kind, _, name = key.partition(":")
        if kind == "package" and digest not in (now := versions_of(name)):
            found[key] = f"{name} changed from {digest} to {' or '.join(sorted(now))}"
        elif kind == "import" and digest != digest_of_file(_origin(name, algorithm) or Path()):
            found[key] = f"the module {name} changed"
        elif (path := path_of(key, algorithm)) and digest not in (WRITTEN, digest_of_file(path)):
            found[key] = "the solver's code changed" if kind == "noidle" else f"{name} changed"
    return found


def _origin(module: str, algorithm: Algorithm) -> Path | None:
    """The file that importing a top-level module would run, with the usual import path."""
    folders = [*sys.path, str(algorithm.folder)]
    spec = None if "." in module else PathFinder.find_spec(module, folders)
    return Path(spec.origin).absolute() if spec and spec.origin else None


def packages_of(library: str) -> Record:
    """The installed distributions that provide a top-level package."""
    if library in _DECIDE_NOTHING:
        return {}
    names = [library] if version_of(library) != MISSING else _distributions().get(library, [])
    return {f"package:{name}": version_of(name) for name in names}


def look_afresh() -> None:
    """Forget what is installed: a notebook or a Dask worker outlives many calls."""
    version_of.cache_clear()
    _distributions.cache_clear()
    importlib.invalidate_caches()


@cache
def version_of(distribution: str) -> str:
    """With a hash of its files if it came from a folder or git, where a number says little."""
    with suppress(metadata.PackageNotFoundError, ValueError):
        found = metadata.distribution(distribution)
        if (
            '"url": "file:' in (origin := found.read_text("direct_url.json") or "")
            or "vcs" in origin
        ):
            files = [line for line in (found.read_text("RECORD") or "").split() if ",sha" in line]
            own = sorted(line for line in files if not (".dist-info" in line or line[:2] == ".."))
            return f"{found.version} ({digest_of_text(own)[:8]})"
        return found.version
    return MISSING


@cache
def _distributions() -> Mapping[str, list[str]]:
    return metadata.packages_distributions()
