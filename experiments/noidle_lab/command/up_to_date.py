"""Tells that an output folder is up to date, so that a call with nothing to do ends at once.

Each call leaves a receipt. It holds while the config, the code, the data, the stored runs and the
outputs are the same. It only saves time, so one that is missing or damaged means a full call.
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
from noidle.for_runner import source_fingerprint, write_atomically
from noidle_lab.algorithms.kinds import configured_algorithms
from noidle_lab.algorithms.protocol import Algorithm
from noidle_lab.campaigns.campaign import CheckedRuns
from noidle_lab.command.console_summary import ConsoleSummary
from noidle_lab.command.options import Options
from noidle_lab.config.loading import LoadedConfig
from noidle_lab.config.shipped import PACKAGE
from noidle_lab.execution.dependencies import Record, changes
from noidle_lab.execution.executor import versions_here
from noidle_lab.planning.plan import data_files
from noidle_lab.storage.folders import STORE_FILE
from noidle_lab.storage.store import Store


class _Written(BaseModel):
    inputs: str
    loaded: dict[str, Record]  # by the algorithm's name
    last_run: int
    stored: str
    questions: str
    outputs: list[str | None]
    summary: ConsoleSummary


class Receipt:
    def __init__(self, loaded: LoadedConfig, options: Options) -> None:
        self._loaded, self._options = loaded, options
        self._folder = options.out / loaded.config.name
        self._path = options.out / ".receipts" / f"{loaded.config.name}.json"
        self._algorithms: list[Algorithm] = []
        self._inputs = self._hash_of_inputs()

    def last_summary(self) -> ConsoleSummary | None:
        """What the last call said, if this one would only do the same again."""
        options = self._options
        if self._inputs is None or options.fresh or options.redo or options.measure_anew:
            return None
        try:
            last = _Written.model_validate_json(self._path.read_bytes())
        except (OSError, ValidationError):
            return None
        if (self._inputs, self._outputs(last.summary)) != (last.inputs, last.outputs):
            return None
        if any(changes(last.loaded.get(a.name, {}), a, versions_here) for a in self._algorithms):
            return None
        with closing(Store(options.out / STORE_FILE, create=False)) as store:
            if store.digest(last.last_run) != last.stored:
                return None
            newer = store.questions(after_run=last.last_run)
        return last.summary if newer.isdisjoint(last.questions.split()) else None

    def write(self, checked: CheckedRuns, summary: ConsoleSummary, store: Store | None) -> None:
        """Unless a run will be retried, or something has changed meanwhile."""
        if self._inputs is None or store is None or not checked.are_final:
            return
        with suppress(noidle.InputError, OSError, ValueError):  # the last: text that is no Unicode
            last_run, runs = store.last_run(), (*checked.plan.runs, *checked.references)
            written = _Written(
                inputs=self._inputs,
                loaded={algorithm.name: record for algorithm, record in checked.loaded.items()},
                last_run=last_run,
                stored=store.digest(last_run),
                questions=" ".join(run.task.question for run in runs),
                outputs=self._outputs(summary),
                summary=summary,
            )
            if self._inputs == self._hash_of_inputs() and not store.was_changed_by_others():
                self._path.parent.mkdir(exist_ok=True)
                write_atomically(self._path, written.model_dump_json())

    def _hash_of_inputs(self) -> str | None:
        """Of all that is known before any run. None if the folder is always made anew."""
        loaded, config = self._loaded, self._loaded.config
        if self._options.plot_only or (config.timing_rounds and not self._options.no_time):
            return None
        self._algorithms = [each.algorithm for each in configured_algorithms(loaded)]
        tables = [each.table for each in self._algorithms if each.table]
        data = [(str(path), _digest(path)) for path in data_files(loaded) + tables]
        if not all(digest for _, digest in data):
            return None
        asked = (config.model_dump(), str(loaded.path), loaded.settings)
        versions = [each.version for each in self._algorithms]
        return hashlib.sha256(ascii((asked, versions, data, _software())).encode()).hexdigest()

    def _outputs(self, summary: ConsoleSummary) -> list[str | None]:
        return [_digest(self._folder / file) for file in summary.files]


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
