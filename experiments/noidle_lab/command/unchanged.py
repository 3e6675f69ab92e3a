"""A call with nothing left to do: tell from a receipt that the folder is up to date.

A receipt stands while the inputs, the stored runs of its experiment and the outputs are the same.
It only saves time, so one that is missing or damaged means a full call.
"""

import hashlib
import re
import sys
from collections.abc import Iterator
from contextlib import closing, suppress
from importlib import metadata
from pathlib import Path

from pydantic import BaseModel, ValidationError

import noidle
from noidle.for_runner import source_fingerprint
from noidle_lab.campaigns.campaign import Findings
from noidle_lab.command.bulletin import Bulletin
from noidle_lab.command.options import Options
from noidle_lab.config.loading import LoadedConfig
from noidle_lab.config.shipped import PACKAGE
from noidle_lab.planning.algorithms import make_entrants
from noidle_lab.planning.plan import data_files
from noidle_lab.storage.folders import STORE_FILE
from noidle_lab.storage.store import Store
from noidle_lab.storage.writing import write_whole


class _Receipt(BaseModel):
    inputs: str
    last_run: int
    stored: str
    questions: str
    outputs: list[str | None]
    bulletin: Bulletin


def inputs_of(loaded: LoadedConfig, options: Options) -> str | None:
    """A hash of all that the folder is made from, but the store. None if it is always made anew."""
    config = loaded.config
    if options.plot_only or (config.timing_rounds and not options.no_time):
        return None
    versions = [entrant.algorithm.version for entrant in make_entrants(loaded)]
    data = [(str(path), _digest(path)) for path in data_files(loaded)]
    if not all(digest for _, digest in data):
        return None
    asked = (config.model_dump(), str(loaded.path), loaded.settings)
    return hashlib.sha256(ascii((asked, versions, data, _software())).encode()).hexdigest()


def standing_bulletin(name: str, inputs: str | None, options: Options) -> Bulletin | None:
    """What the last call said, if this one would only do the same again."""
    if inputs is None or options.fresh or options.measure_anew:
        return None
    try:
        receipt = _Receipt.model_validate_json(_path(name, options).read_bytes())
    except (OSError, ValidationError):
        return None
    if (inputs, _outputs(name, receipt.bulletin, options)) != (receipt.inputs, receipt.outputs):
        return None
    with closing(Store(options.out / STORE_FILE, create=False)) as store:
        if store.digest(receipt.last_run) != receipt.stored:
            return None
        newer = store.questions(after_run=receipt.last_run)
    return receipt.bulletin if newer.isdisjoint(receipt.questions.split()) else None


def remember(
    findings: Findings, inputs: str | None, bulletin: Bulletin, store: Store, options: Options
) -> None:
    """Write a receipt, unless a run will be retried or something has changed meanwhile."""
    plan, name = findings.plan, findings.plan.config.name
    if inputs is None or not findings.are_final:
        return
    with suppress(noidle.InputError, OSError, ValueError):  # ValueError: text that is no Unicode
        last_run = store.last_run()
        receipt = _Receipt(
            inputs=inputs,
            last_run=last_run,
            stored=store.digest(last_run),
            questions=" ".join(run.task.question for run in (*plan.runs, *findings.references)),
            outputs=_outputs(name, bulletin, options),
            bulletin=bulletin,
        )
        if inputs == inputs_of(plan.loaded, options) and not store.was_changed_by_others():
            _path(name, options).parent.mkdir(exist_ok=True)
            write_whole(_path(name, options), receipt.model_dump_json())


def _path(name: str, options: Options) -> Path:
    return options.out / ".receipts" / f"{name}.json"


def _outputs(name: str, bulletin: Bulletin, options: Options) -> list[str | None]:
    return [_digest(options.out / name / file) for file in bulletin.files]


def _digest(path: Path) -> str | None:
    with suppress(OSError):
        if path.is_file():  # a pipe can be read only once
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return None


def _software() -> list[object]:
    """Python, the libraries that noidle requires, and the code and data of its two packages."""
    parts: list[object] = [sys.version]
    with suppress(metadata.PackageNotFoundError):
        for requirement in metadata.requires("noidle") or ():
            if ";" not in requirement:
                parts.append(metadata.version(re.split(r"[^\w.-]", requirement)[0]))
    for package in (Path(noidle.__file__).parent, PACKAGE):
        parts += [source_fingerprint(package), *map(_digest, _data_in(package))]
    return parts


def _data_in(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if path.name.startswith((".", "__pycache__")) or path.suffix in (".py", ".pyi"):
            continue
        yield from _data_in(path) if path.is_dir() else [path]
