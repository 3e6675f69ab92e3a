"""Names for output files, and a check before the work that they can be written."""

import os
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from noidle.errors import InputError

_LONGEST_NAME = 60


def one_per_instance(path: Path, names: Sequence[str]) -> list[Path]:
    """plan.png for one instance; plan-car1.png, plan-car2.png, … for several."""
    if len(names) == 1:
        return [path]
    tags = [re.sub(r"[^\w-]", "_", name)[:_LONGEST_NAME] for name in names]
    if len({tag.casefold() for tag in tags}) < len(tags):
        tags = [str(number) for number in range(1, len(tags) + 1)]
    return [path.with_stem(f"{path.stem}-{tag}") for tag in tags]


def check_writable(outputs: Sequence[Path], inputs: Sequence[Path]) -> None:
    if len({os.path.realpath(path) for path in outputs}) < len(outputs):
        raise InputError("two of --csv, --gantt and --certificate name the same file")
    for path in outputs:
        try:
            _check(path, inputs)
        except OSError as error:
            raise InputError(f"{path} cannot be written: {error.strerror}") from None


def _check(path: Path, inputs: Sequence[Path]) -> None:
    folder = Path(os.path.realpath(path)).parent
    if path.is_dir():
        raise InputError(f"{path} is a folder; give a file name")
    if path.exists():
        if any(path.samefile(source) for source in inputs if source.exists()):
            raise InputError(f"{path} is the input, and would be overwritten; give another name")
        if not os.access(path, os.W_OK):
            raise InputError(f"{path} cannot be written: it is read-only")
    elif not folder.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}")
    if not _is_stream(path):
        tempfile.TemporaryFile(dir=folder).close()


def _is_stream(path: Path) -> bool:
    return path.exists() and not path.is_file()
