"""The experiment runner: runs algorithms on instances, checks the answers, and makes the figures.

`run` does what the command `run-experiment` does, and `load_runs` opens its results.
"""

import os
from collections.abc import Mapping, Sequence, Sized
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
    redo: str | Sequence[str] = (),
    scheduler: "str | Client | Cluster | None" = None,
    quiet: bool = False,
) -> "pd.DataFrame":
    """Run an experiment, write its output folder, and return its table of runs.

    Runs that are already stored under `out` are reused, unless their code or data has changed.

    Parameters
    ----------
    config : str, path or dict
        A YAML file, the name of a shipped config such as ``"fig6_3"``, or the same keys as a dict.
        In a dict, an algorithm, a bound or a rule can be a Python function.
    out : str or path, default "results"
        The folder for the store of runs. The experiment writes to ``out/<name>``.
    jobs : int, optional
        How many runs to make at a time. The default is one for each core.
    overrides : dict, optional
        Values to change in the config, as with ``--set``: ``{"instances.n": [9, 10]}``.
    fresh : bool, default False
        Make every run again.
    redo : str or list of str, optional
        Make the runs of these algorithms again.
    scheduler : str, distributed.Client or cluster, optional
        Run on this Dask cluster. It is left open.
    quiet : bool, default False
        Print nothing but failed runs and wrong answers.

    Returns
    -------
    pandas.DataFrame
        A row for each run, as in ``runs.csv``. A failed run is a row whose status is ``error``.

    Raises
    ------
    noidle.InputError
        If the config or a file that it names is faulty, or the results cannot be stored.

    Examples
    --------
    >>> import noidle_lab
    >>> def shortest_first(instance):
    ...     return instance.times.sum(axis=0).argsort(kind="stable")
    >>> instances = {"benchmark": "taillard", "names": "ta001"}
    >>> config = {"name": "first", "instances": instances, "algorithms": [shortest_first]}
    >>> runs = noidle_lab.run(config, quiet=True)
    >>> runs[["algorithm", "objective", "best_known"]]
            algorithm  objective  best_known
    0  shortest_first      15616       14033
    """
    from noidle import InputError
    from noidle_lab.command.call import run_experiments
    from noidle_lab.command.options import Options
    from noidle_lab.command.screen import Screen

    if not (jobs is None or (isinstance(jobs, int) and jobs >= 1)):
        raise InputError(f"jobs must be a whole number from 1 up, or None, not {jobs!r}")
    for name, flag in (("fresh", fresh), ("quiet", quiet)):
        if isinstance(flag, Sized):
            raise InputError(f"{name} must be True or False, not {flag!r}")
    if not isinstance(overrides, Mapping | None):
        raise InputError(f"overrides must be a dict from keys to values, not {overrides!r}")
    options = Options(
        out=Path(out),
        jobs=jobs,
        settings=list((overrides or {}).items()),
        fresh=fresh,
        redo=[redo] if isinstance(redo, str) else list(redo),
        scheduler=scheduler,
    )
    return run_experiments([config], options, Screen(quiet=quiet))[0].runs


def load_runs(folder: str | os.PathLike[str]) -> "pd.DataFrame":
    """Open the table of runs that an experiment wrote, with this or any earlier release.

    Parameters
    ----------
    folder : str or path
        The experiment's output folder, such as ``results/fig6_3``.

    Returns
    -------
    pandas.DataFrame
        A row for each run. Columns that an earlier release did not write are blank.

    Raises
    ------
    noidle.InputError
        If the folder has no ``runs.csv``, or a damaged one.

    Examples
    --------
    >>> import noidle_lab
    >>> runs = noidle_lab.load_runs("results/reference/fig6_3")  # doctest: +SKIP
    >>> runs.groupby("algorithm")["nodes"].sum()  # doctest: +SKIP
    """
    from noidle_lab.storage.runs_table import read_runs

    return read_runs(Path(folder))
