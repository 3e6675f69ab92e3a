"""Reads what an output folder holds for a comparison: its runs, provenance and timings."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from noidle import InputError
from noidle_lab.regression.timings import Timings, read_timings
from noidle_lab.storage.folders import RUNS_FILE
from noidle_lab.storage.provenance import read_provenance
from noidle_lab.storage.runs_table import read_runs


@dataclass(frozen=True)
class Measurement:
    folder: Path
    runs: pd.DataFrame
    provenance: dict[str, Any]
    timings: Timings | None

    @property
    def cpus(self) -> set[str]:
        """Those that the times come from."""
        if self.timings:
            return {self.timings.cpu}
        return set(self.runs["cpu"]) - {""} or {str(self.provenance.get("cpu"))}

    @property
    def highs_setup(self) -> tuple[object, ...]:
        """All that the path of HiGHS through its tree is known to depend on."""
        versions = self.provenance.get("versions")
        highs = versions.get("highspy") if isinstance(versions, dict) else None
        return highs, self.provenance.get("system"), self.provenance.get("cpu")


def load_measurement(folder: Path) -> Measurement:
    inside = sorted(path.parent for path in folder.glob(f"*/{RUNS_FILE}"))
    if inside and not (folder / RUNS_FILE).exists():
        raise InputError(f"{folder}: has no {RUNS_FILE}; name one experiment, such as {inside[0]}")
    runs = read_runs(folder)
    return Measurement(folder, runs, read_provenance(folder), read_timings(folder, runs))
