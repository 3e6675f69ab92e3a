"""Taillard's 120 flowshop instances, from their seeds, and the best total completion times known.

E. Taillard, "Benchmarks for basic scheduling problems", EJOR 64 (1993). The values are for
permutation schedules. Those of `taillard.csv` allow idle time, and are the better of Pan and Ruiz's
list, as given in mrpritt/NPFS-Csum, and the runs of Libralesso, Focke, Secardin and Jost in
librallu/dogs-pfsp. Later work may have better ones. Those of `taillard_no_idle.csv` are our own.
"""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from noidle import checks
from noidle.arrays import Ints
from noidle.errors import InputError
from noidle.instance import Instance

TAILLARD_MODULUS = 2**31 - 1
TAILLARD_NAMES = tuple(f"ta{number:03}" for number in range(1, 121))
TAILLARD_CREDIT = (
    "Instances: E. Taillard (1993). Best known values with idle time allowed: Pan and Ruiz, and "
    "Libralesso, Focke, Secardin and Jost; later work may have better ones. Without idle time: "
    "the best that noidle has found."
)
_MULTIPLIER = 16807
_FOLDER = Path(__file__).parent


class _Listed(NamedTuple):
    n: int
    m: int
    seed: int
    best_with_idle: int


def benchmark(name: str, no_idle: bool = False) -> Instance:
    """One of Taillard's 120 benchmark instances, of 20 to 500 jobs on 5 to 20 machines.

    Parameters
    ----------
    name : str
        From "ta001" to "ta120".
    no_idle : bool, default False
        If true, no machine may pause. By default they may, as in the literature.

    Returns
    -------
    Instance

    Raises
    ------
    InputError
        If there is no such instance, or `no_idle` is not True or False.

    Examples
    --------
    >>> import noidle
    >>> noidle.benchmark("ta001")
    <Instance 'ta001': 20 jobs, 5 machines, no_idle=False>
    """
    key = str(name).strip().lower()
    if key not in TAILLARD_NAMES:
        raise InputError(f"there is no benchmark instance {name!r}; the names are ta001 to ta120")
    n, m, seed, _ = _catalogue()[key]
    return Instance(taillard_times(n, m, seed), no_idle, name=key)


def best_known(instance: Instance) -> int | None:
    """The least total completion time known, if the times are those of a benchmark instance.

    It goes by the times and by `no_idle`, not by the name, so it also knows Taillard's own files.
    The values with idle time are from the literature, and later work may have better ones. Those
    without are the best that noidle has found.

    Parameters
    ----------
    instance : Instance
        The instance to look up.

    Returns
    -------
    int or None
        None if the instance is not one of Taillard's.

    Raises
    ------
    InputError
        If `instance` is not an `Instance`.

    Examples
    --------
    >>> import noidle
    >>> noidle.best_known(noidle.benchmark("ta001"))
    14033
    """
    checks.of_type("instance", instance, Instance)
    name = _name_of(instance)
    if name is None:
        return None
    return _best_without_idle().get(name) if instance.no_idle else _catalogue()[name].best_with_idle


def taillard_times(n: int, m: int, seed: int) -> Ints:
    """Taillard's generator: each state is the last one times 16807, modulo 2^31 - 1."""
    states = np.array([seed * _MULTIPLIER % TAILLARD_MODULUS], dtype=np.int64)
    while len(states) < m * n:  # doubling, where a loop over the operations would be slow
        leap = pow(_MULTIPLIER, len(states), TAILLARD_MODULUS)
        states = np.concatenate([states, states * leap % TAILLARD_MODULUS])
    return (1 + 99 * states[: m * n] // TAILLARD_MODULUS).reshape(m, n)


def _name_of(instance: Instance) -> str | None:
    if (instance.n, instance.m) not in _sizes():
        return None
    return _names_by_times(instance.n, instance.m).get(instance.times.tobytes())


@cache
def _sizes() -> set[tuple[int, int]]:
    return {(listed.n, listed.m) for listed in _catalogue().values()}


@cache
def _names_by_times(n: int, m: int) -> dict[bytes, str]:
    return {
        taillard_times(n, m, listed.seed).tobytes(): name
        for name, listed in _catalogue().items()
        if (listed.n, listed.m) == (n, m)
    }


@cache
def _catalogue() -> dict[str, _Listed]:
    return {
        row["name"]: _Listed(*(int(row[key]) for key in ("n", "m", "seed", "best_known")))
        for row in _rows(_FOLDER / "taillard.csv")
    }


@cache
def _best_without_idle() -> dict[str, int]:
    path = _FOLDER / "taillard_no_idle.csv"
    return {row["name"]: int(row["value"]) for row in _rows(path)} if path.exists() else {}


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
