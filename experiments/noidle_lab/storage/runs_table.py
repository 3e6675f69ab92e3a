"""The table with a row per run, and its file, `runs.csv`.

`config/columns.py` lists the fixed columns. Any other column holds a parameter of the algorithms.
A file of an older format lacks the later columns, which are then derived or left blank.
"""

import hashlib
import io
import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from noidle import InputError
from noidle.for_runner import METHODS, Variant, write_atomically
from noidle_lab.config.columns import COLUMNS, parameter_column
from noidle_lab.planning.tasks import FINISHED, RunStatus
from noidle_lab.storage.folders import ORDERS_FILE, RUNS_FILE
from noidle_lab.storage.packed import unpacked

_LONGEST_ORDER = 30_000  # characters, or about 6,000 jobs
_FIRST_ADDED = ("seed", "deviation")  # the first column that format 2 added, and format 3
_TEXT = [name for name, kind in COLUMNS.items() if kind == "str"]
# Spreadsheets run a cell that starts like a formula. An apostrophe in front keeps it text.
_NEEDS_APOSTROPHE = set("=+-@\t\r'")


def runs_from_rows(rows: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """The table for these rows, in which any column may be left out.

    A row's `parameters`, a dict of JSON values, become columns. `deviation` is computed here.
    """
    blanks = {"str": "", "bool": False}
    columns = {
        name: pd.Series([row.get(name, blank) for row in rows], dtype=kind)
        for name, kind in COLUMNS.items()
        for blank in [blanks.get(kind)]
    }
    settings = [row.get("parameters") or {} for row in rows]
    for name in dict.fromkeys(name for each in settings for name in each):
        columns[parameter_column(name)] = _typed([each.get(name) for each in settings])
    return _completed(pd.DataFrame(columns), says_heuristic=["heuristic" in row for row in rows])


def has_schedule(runs: pd.DataFrame) -> "pd.Series[bool]":
    """Whether the run's objective is there and can be trusted, however it ended."""
    trusted = [*FINISHED, RunStatus.TIME_LIMIT, RunStatus.MEMORY_LIMIT]
    return runs["status"].isin(trusted) & runs["objective"].notna()


def best_found(runs: pd.DataFrame) -> "pd.Series[float]":
    """For each run, the best objective that any run reached in time on its instance."""
    objectives = runs["objective"].astype(float).where(has_schedule(runs))
    return objectives.groupby(runs["digest"]).transform("min")


def quality(runs: pd.DataFrame) -> "pd.Series[float]":
    """What each row is judged by: its objective, or the published value that it quotes."""
    return runs["objective"].astype(float).where(has_schedule(runs), runs["quoted"])


def _completed(runs: pd.DataFrame, says_heuristic: Sequence[bool]) -> pd.DataFrame:
    """With the columns that follow from the others."""
    best = runs["best_known"].astype(float).fillna(best_found(runs))
    # Where a row does not say, a heuristic is the method of that name, or a function with no bound.
    methods = set(runs["method"]) - {"heuristic"}
    exact = runs["method"].isin([m for m in methods if m in METHODS or Variant.parse(m)])
    bounded = (runs["lower_bound"].astype(float) > 0) & (runs["method"] != "heuristic")
    said = pd.Series(says_heuristic, runs.index, bool)
    return runs.assign(
        seed=runs["seed"].fillna(runs["repeat"]),
        deviation=100 * (quality(runs) - best) / best.clip(lower=1),
        heuristic=runs["heuristic"].where(said, ~(exact | bounded)),
        entry=runs["entry"].where(runs["entry"] != "", runs["algorithm"]),
    )


def _typed(values: Sequence[Any]) -> "pd.Series[Any]":
    """A parameter's column: of whole numbers, floats or booleans if all are, else of objects."""
    given = [value for value in values if value is not None]
    kinds = {type(value) for value in given}
    if kinds == {bool}:
        return pd.Series(values, dtype="boolean")
    if kinds <= {int, float} and all(type(v) is float or abs(v) <= 2**53 for v in given):
        return pd.Series(values, dtype="float64" if float in kinds else "Int64")
    return pd.Series(values, dtype=object)


def _as_cell(value: Any) -> str:
    """A parameter's value as JSON; text goes without quotes where that reads back the same."""
    if not isinstance(value, list | dict) and pd.isna(value):
        return ""
    is_text = isinstance(value, str) and value[:1] not in _NEEDS_APOSTROPHE
    return value if is_text and _from_cell(value) == value else json.dumps(value)


def _from_cell(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text or None


def write_runs(folder: Path, runs: pd.DataFrame) -> None:
    """Write `runs.csv` into the folder, so that `read_runs` gives the same table back."""
    table = runs.fillna(dict.fromkeys(_TEXT, ""))
    table["order"] = _long_orders_set_aside(folder, table["order"])
    for name in _TEXT:
        if risky := [text for text in table[name].unique() if text[:1] in _NEEDS_APOSTROPHE]:
            table[name] = table[name].mask(table[name].isin(risky), "'" + table[name])
    for name in table.columns.difference(list(COLUMNS)):
        table[name] = [_as_cell(value) for value in table[name].tolist()]
    write_atomically(folder / RUNS_FILE, table.to_csv(index=False, lineterminator="\n"))


def read_runs(folder: Path) -> pd.DataFrame:
    """The runs that an experiment wrote to its output folder, in any format so far."""
    path = folder / RUNS_FILE
    try:
        content = unpacked(path)
        if not content.endswith(b"\n"):
            raise ValueError("its last line is cut off")
        runs = pd.read_csv(
            io.BytesIO(content),
            dtype=defaultdict(lambda: "str", COLUMNS),
            keep_default_na=False,
            na_values={name: [""] for name in COLUMNS if name not in _TEXT},
        )
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except (ValueError, TypeError, OverflowError) as error:
        raise InputError(f"{path}: not a table of runs: {error}") from None
    missing = [name for name in COLUMNS if name not in runs]
    if missing and not (missing[0] in _FIRST_ADDED and missing == list(COLUMNS)[-len(missing) :]):
        raise InputError(f"{path}: not a table of runs: it has no column {missing[0]!r}")
    for name in runs.columns.difference(list(COLUMNS)):
        runs[name] = _typed([_from_cell(text) for text in runs[name].fillna("")])
    if missing:
        runs = runs.join(runs_from_rows([{}] * len(runs))[missing])
    for name in _TEXT:
        runs[name] = runs[name].fillna("").str.removeprefix("'")
    runs["order"] = _long_orders_fetched(folder, runs["order"])
    return _completed(runs, says_heuristic=[False] * len(runs)) if missing else runs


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
    write_atomically(
        folder / ORDERS_FILE, "".join(f"{key} {order}\n" for order, key in keys.items())
    )
    return orders.map(lambda order: keys.get(order, order))


def _long_orders_fetched(folder: Path, orders: "pd.Series[str]") -> "pd.Series[str]":
    try:
        *lines, _cut_off = unpacked(folder / ORDERS_FILE).decode("ascii").split("\n")
    except (OSError, ValueError):
        return orders
    found = {key: order for key, _, order in (line.partition(" ") for line in lines)}
    return orders.map(lambda order: found.get(order, order))
