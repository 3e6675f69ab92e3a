"""The table with a row per run, and its file, `runs.csv`."""

import hashlib
import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from noidle import InputError
from noidle_lab.storage.folders import ORDERS_FILE, RUNS_FILE
from noidle_lab.storage.writing import write_whole

_LONGEST_ORDER = 30_000  # characters, or about 6,000 jobs
# A missing number is NA or NaN; missing text is "".
COLUMNS = {
    "instance": "str",
    "n": "Int64",
    "m": "Int64",
    "a": "Int64",
    "b": "str",
    "repeat": "Int64",
    "algorithm": "str",
    "status": "str",
    "objective": "Int64",
    "lower_bound": "Int64",
    "nodes": "Int64",
    "generated": "Int64",
    "node_percent": "float64",
    "seconds": "float64",
    "method": "str",
    "permutation_only": "bool",
    "peak_active": "Int64",
    "lp_solves": "Int64",
    "nodes_by_depth": "str",
    "pruned_by_bound": "str",
    "pruned_by_rule": "str",
    "pruned_by_infeasibility": "str",
    "time_limit": "float64",
    "message": "str",
    "digest": "str",
    "seed": "Int64",
    "best_known": "Int64",
    "proof": "str",
    "order": "str",
    "trace": "str",
}
_SINCE_VERSION_2 = ("seed", "best_known", "proof", "order", "trace")
_TEXT = [name for name, kind in COLUMNS.items() if kind == "str"]
# Spreadsheets run a cell that starts like a formula. An apostrophe in front keeps it text.
_NEEDS_APOSTROPHE = set("=+-@\t\r'")


def runs_from_rows(rows: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """The table for these rows, in which any column may be left out."""
    blanks = {"str": "", "bool": False}
    runs = pd.DataFrame(
        {
            name: pd.Series([row.get(name, blank) for row in rows], dtype=kind)
            for name, kind in COLUMNS.items()
            for blank in [blanks.get(kind)]
        }
    )
    return runs.assign(seed=runs["seed"].fillna(runs["repeat"]))


def write_runs(folder: Path, runs: pd.DataFrame) -> None:
    table = runs.fillna(dict.fromkeys(_TEXT, ""))
    table["order"] = _long_orders_set_aside(folder, table["order"])
    for name in _TEXT:
        if risky := [text for text in table[name].unique() if text[:1] in _NEEDS_APOSTROPHE]:
            table[name] = table[name].mask(table[name].isin(risky), "'" + table[name])
    write_whole(folder / RUNS_FILE, table.to_csv(index=False, lineterminator="\n"))


def read_runs(folder: Path) -> pd.DataFrame:
    """The runs that an experiment wrote to its output folder."""
    path = folder / RUNS_FILE
    try:
        content = path.read_bytes()
        if not content.endswith(b"\n"):
            raise ValueError("its last line is cut off")
        runs = pd.read_csv(
            io.BytesIO(content),
            dtype=dict(COLUMNS.items()),
            keep_default_na=False,
            na_values={name: [""] for name in COLUMNS if name not in _TEXT},
        )
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(f"{path}: not a table of runs: {error}") from None
    if "repeat" in runs and not any(name in runs for name in _SINCE_VERSION_2):
        blank = runs_from_rows([{}] * len(runs))[list(_SINCE_VERSION_2)]
        runs = runs.join(blank).assign(seed=runs["repeat"])
    if missing := [name for name in COLUMNS if name not in runs]:
        raise InputError(f"{path}: not a table of runs: it has no column {missing[0]!r}")
    for name in _TEXT:
        runs[name] = runs[name].fillna("").str.removeprefix("'")
    runs["order"] = _long_orders_fetched(folder, runs["order"])
    return runs


def _long_orders_set_aside(folder: Path, orders: "pd.Series[str]") -> "pd.Series[str]":
    """Spreadsheets and CSV readers limit a cell's length. Keys are hashes, and never go stale."""
    keys = {
        order: f"{ORDERS_FILE}#{hashlib.sha256(order.encode()).hexdigest()[:16]}"
        for order in orders.unique()
        if len(order) > _LONGEST_ORDER
    }
    if not keys:
        (folder / ORDERS_FILE).unlink(missing_ok=True)
        return orders
    write_whole(folder / ORDERS_FILE, "".join(f"{key} {order}\n" for order, key in keys.items()))
    return orders.map(lambda order: keys.get(order, order))


def _long_orders_fetched(folder: Path, orders: "pd.Series[str]") -> "pd.Series[str]":
    try:
        *lines, _cut_off = (folder / ORDERS_FILE).read_text("ascii").split("\n")
    except (OSError, ValueError):
        return orders
    found = {key: order for key, _, order in (line.partition(" ") for line in lines)}
    return orders.map(lambda order: found.get(order, order))
