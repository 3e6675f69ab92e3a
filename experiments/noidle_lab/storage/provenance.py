"""`provenance.json`: what was run, with which code, on what kind of machine."""

import json
import platform
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from noidle import InputError, __version__
from noidle.for_runner import solver_fingerprint
from noidle_lab.storage.folders import PROVENANCE_FILE
from noidle_lab.storage.writing import write_whole

FORMAT_VERSION = 2  # of this file and of runs.csv
_LIBRARIES = ("numpy", "numba", "highspy", "scipy", "pandas", "matplotlib", "joblib")


def describe_machine() -> dict[str, Any]:
    """This machine and its software, with no path or host name."""
    versions = {"noidle": __version__, "python": platform.python_version()}
    return {
        "cpu": _cpu_model(),
        "system": f"{platform.system()} {platform.machine()}",
        "versions": versions | {name: metadata.version(name) for name in _LIBRARIES},
        "solver_fingerprint": solver_fingerprint(),
        "date": datetime.now(UTC).date().isoformat(),
    }


@cache
def _cpu_model() -> str:
    if platform.system() == "Darwin":  # where `platform` says only "arm" or "i386"
        for program in ("sysctl", "/usr/sbin/sysctl"):
            with suppress(OSError, subprocess.SubprocessError):
                command = [program, "-n", "machdep.cpu.brand_string"]
                if name := subprocess.check_output(command, text=True, timeout=10).strip():
                    return name
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def write_provenance(folder: Path, provenance: dict[str, Any]) -> None:
    versioned = {"format_version": FORMAT_VERSION} | provenance
    write_whole(folder / PROVENANCE_FILE, json.dumps(versioned, indent=2) + "\n")


def read_provenance(folder: Path) -> dict[str, Any]:
    path = folder / PROVENANCE_FILE
    try:
        provenance = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: damaged: {error}") from None
    if not (isinstance(provenance, dict) and isinstance(provenance.get("format_version"), int)):
        raise InputError(f"{path}: not written by run-experiment: it has no format_version")
    if provenance["format_version"] > FORMAT_VERSION:
        raise InputError(f"{path}: written by a newer version of noidle; upgrade to read it")
    return provenance
