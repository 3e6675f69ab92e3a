"""`provenance.json`: what was run, with which code, on what kind of machine."""

import hashlib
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
from noidle.for_runner import solver_fingerprint, write_atomically
from noidle_lab.storage.folders import PROVENANCE_FILE

FORMAT_VERSION = 3  # of this file and of runs.csv
_MODEL = ("cpu family", "model", "stepping", "cpu implementer", "cpu part", "cpu revision")
_INSTRUCTION_SETS = ("sse", "avx", "amx", "bmi", "fma", "asimd", "sve")
_LIBRARIES = ("numpy", "numba", "highspy", "scipy", "pandas", "matplotlib", "joblib")


def describe_machine() -> dict[str, Any]:
    """This machine and its software, with no path or host name."""
    versions = {"noidle": __version__, "python": platform.python_version()}
    return {
        "cpu": describe_cpu(),
        "system": f"{platform.system()} {platform.machine()}",
        "versions": versions | {name: metadata.version(name) for name in _LIBRARIES},
        "solver_fingerprint": solver_fingerprint(),
        "date": datetime.now(UTC).date().isoformat(),
    }


@cache
def describe_cpu() -> str:
    """Its name, and what tells it from others of that name, as virtual machines have many."""
    if platform.system() == "Darwin":  # where `platform` says only "arm" or "i386"
        for program in ("sysctl", "/usr/sbin/sysctl"):
            with suppress(OSError, subprocess.SubprocessError):
                command = [program, "-n", "machdep.cpu.brand_string"]
                if name := subprocess.check_output(command, text=True, timeout=10).strip():
                    return name
    with suppress(OSError):
        return _cpu_in(Path("/proc/cpuinfo").read_text())
    return platform.processor() or platform.machine()


def _cpu_in(cpuinfo: str) -> str:
    lines = (line.partition(":") for line in cpuinfo.partition("\n\n")[0].splitlines())
    facts = {key.strip().lower(): value.strip() for key, _, value in lines}
    model = "-".join(facts[key] for key in _MODEL if key in facts)
    # Of the features, only the instruction sets: the others come and go with the system's version.
    features = (facts.get("flags") or facts.get("features", "")).split()
    instructions = sorted(each for each in features if each.startswith(_INSTRUCTION_SETS))
    # BogoMIPS follows the nominal clock, where "cpu MHz" is that of the moment.
    clock = round(float(facts.get("bogomips", 0)), -2)
    rest = repr((facts.get("cache size"), clock, instructions))
    name = facts.get("model name") or platform.machine()
    return f"{name} (model {model or '?'}, type {hashlib.sha256(rest.encode()).hexdigest()[:4]})"


def write_provenance(folder: Path, provenance: dict[str, Any]) -> None:
    versioned = {"format_version": FORMAT_VERSION} | provenance
    write_atomically(folder / PROVENANCE_FILE, json.dumps(versioned, indent=2) + "\n")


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
