"""Time runs again and again beside the calibration workload, and keep it in `timings.json`."""

import hashlib
import statistics
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Self

import pandas as pd
from pydantic import BaseModel, Field, ValidationError, model_validator

from noidle import InputError
from noidle.for_runner import write_atomically
from noidle_lab.regression import calibration
from noidle_lab.storage.provenance import describe_cpu
from noidle_lab.storage.runs_table import read_runs

TIMINGS_FILE = "timings.json"
FORMAT_VERSION = 1
_LEAST_SECONDS = 0.004  # quicker solves are repeated, up to _MOST_CALLS times
_MOST_CALLS = 15
_RESOLUTION = 7  # decimals

Timeable = tuple[str, str, Callable[[], float]]  # instance, algorithm, and a solve's seconds
_Seconds = Annotated[list[Annotated[float, Field(gt=0, allow_inf_nan=False)]], Field(min_length=1)]


class TimedRun(BaseModel):
    """An entry per round: the solve's time, and the calibration's just before and after it."""

    instance: str
    algorithm: str
    seconds: _Seconds
    calibration: _Seconds


class _Versioned(BaseModel):
    format_version: int


class Timings(_Versioned):
    """`belongs_to` identifies the table of runs, which a later call may have replaced."""

    calibration_version: int
    cpu: str
    belongs_to: str
    runs: list[TimedRun]

    @model_validator(mode="after")
    def _equal_rounds(self) -> Self:
        if len({len(times) for run in self.runs for times in (run.seconds, run.calibration)}) > 1:
            raise ValueError("its runs differ in the number of rounds")
        return self


def record_timings(folder: Path, rounds: int, timeables: Sequence[Timeable]) -> None:
    """Each round takes every run once, so that a slow spell of the machine hits them alike."""
    workload = calibration.Calibration()
    measured: list[list[tuple[float, float]]] = [[] for _ in timeables]
    workload.seconds()  # the first call is a cold one
    before = workload.seconds()
    for _ in range(rounds):
        for pairs, (_, _, solve) in zip(measured, timeables, strict=True):
            seconds, after = _typical_seconds(solve), workload.seconds()
            pairs.append((seconds, (before + after) / 2))
            before = after
    timings = Timings(
        format_version=FORMAT_VERSION,
        calibration_version=calibration.VERSION,
        cpu=describe_cpu(),
        belongs_to=_identity(read_runs(folder)),
        runs=[
            TimedRun(
                instance=instance,
                algorithm=algorithm,
                seconds=[_rounded(seconds) for seconds, _ in pairs],
                calibration=[_rounded(seconds) for _, seconds in pairs],
            )
            for (instance, algorithm, _), pairs in zip(timeables, measured, strict=True)
        ],
    )
    write_atomically(folder / TIMINGS_FILE, timings.model_dump_json() + "\n")


def read_timings(folder: Path, runs: pd.DataFrame) -> Timings | None:
    """The folder's timings, if it has any that go with these runs."""
    path = folder / TIMINGS_FILE
    try:
        content = path.read_bytes()
        if _Versioned.model_validate_json(content).format_version > FORMAT_VERSION:
            raise InputError(f"{path}: written by a newer version of noidle; upgrade to read it")
        timings = Timings.model_validate_json(content)
    except FileNotFoundError:
        return None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except ValidationError as error:
        raise InputError(f"{path}: damaged: {error.errors()[0]['msg']}") from None
    return timings if timings.belongs_to == _identity(runs) else None


def _typical_seconds(solve: Callable[[], float]) -> float:
    times = [solve()]
    while sum(times) < _LEAST_SECONDS and len(times) < _MOST_CALLS:
        times.append(solve())
    return statistics.median(times)


def _rounded(seconds: float) -> float:
    return max(round(seconds, _RESOLUTION), 10.0**-_RESOLUTION)


def _identity(runs: pd.DataFrame) -> str:
    times = runs["seconds"].fillna(-1).to_numpy("<f8")
    return hashlib.sha256(times.tobytes()).hexdigest()[:16]
