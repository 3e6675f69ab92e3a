"""The experiment runner behind `run-experiment`. `__all__` is its Python interface."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd
    from distributed import Client
    from distributed.deploy.cluster import Cluster

__all__ = ["load_runs", "run"]

# Imports are late here: every worker process, and `--help`, loads this module.


def run(
    config: str | os.PathLike[str] | Mapping[str, Any],
    *,
    out: str | os.PathLike[str] = "results",
    jobs: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    fresh: bool = False,
    scheduler: "str | Client | Cluster | None" = None,
    quiet: bool = False,
) -> "pd.DataFrame":
    """Do what `run-experiment` does, and return the table of runs.

    `config` is a file, the name of a shipped config, or a config as a dict. `overrides` is like
    `--set`: `{"instances.n": [9, 10]}`. `scheduler` is a Dask scheduler's address, a `Client` or a
    cluster. Bad input raises `noidle.InputError`. Failed runs and wrong answers are rows of the
    table, and are reported on standard error even if `quiet`.
    """
    from noidle import InputError
    from noidle_lab.command.call import run_experiments
    from noidle_lab.command.options import Options
    from noidle_lab.command.screen import Screen
    from noidle_lab.config.loading import as_yaml

    if not (jobs is None or (isinstance(jobs, int) and jobs >= 1)):
        raise InputError(f"jobs must be a whole number from 1 up, or None, not {jobs!r}")
    settings = [f"{key}={as_yaml(value)}" for key, value in (overrides or {}).items()]
    options = Options(out=Path(out), jobs=jobs, settings=settings, fresh=fresh, scheduler=scheduler)
    return run_experiments([config], options, Screen(quiet=quiet))[0].runs


def load_runs(folder: str | os.PathLike[str]) -> "pd.DataFrame":
    """The table of runs in an experiment's output folder, such as `results/fig6_3`."""
    from noidle_lab.storage.runs_table import read_runs

    return read_runs(Path(folder))
