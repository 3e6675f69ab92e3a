"""Use a parameter of the algorithms as an axis, so that a grid of settings becomes one line."""

import json
from typing import Any

import numpy as np
import pandas as pd

from noidle_lab.config.columns import COLUMNS, parameter_column
from noidle_lab.config.outputs import FigureSpec, TableSpec

_PARAMETER = "parameter "  # before a parameter's column, so that no working column takes its name


def with_parameters_set_apart(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.rename(
        columns={name: _PARAMETER + name for name in runs.columns if name not in COLUMNS}
    )


def along_parameters(
    spec: FigureSpec | TableSpec, runs: pd.DataFrame
) -> tuple[dict[str, str], pd.DataFrame, list[str]]:
    """Make the members of a grid one algorithm that varies along the parameters used as axes.

    Returns the column for each key that is such an axis, the runs, and notes for the caption.
    Members that differ in other parameters stay apart. An algorithm without an axis's parameter
    is repeated at each of its values, as a reference.
    """
    axes = {key: _column_of(name, runs) for key, name in spec.parameter_axes().items()}
    if not axes:
        return {}, runs, []
    columns = list(dict.fromkeys(axes.values()))
    runs = runs.assign(**{name: _as_axis(runs, name) for name in columns})
    varies = runs[columns].notna().any(axis="columns")
    names = {name: name for name in runs["algorithm"].unique()}
    for entry, members in runs[varies].drop_duplicates("algorithm").groupby("entry"):
        others = [name for name in varying_parameters(members) if name not in columns]
        for row in members.to_dict("records"):
            settings = [
                f"{axis_name(c)}={value_text(row[c])}" for c in others if value_text(row[c])
            ]
            names[row["algorithm"]] = " ".join([str(entry), *settings])
        if entry in set(runs["algorithm"][~varies]):
            names[entry] = f"{entry} (default)"
    runs, notes = runs.assign(algorithm=runs["algorithm"].map(names)), []
    for name in columns:
        lacking = runs[runs[name].isna()]
        values = runs[[name]].dropna().drop_duplicates()
        repeated = lacking.drop(columns=name).merge(values, how="cross")
        runs = pd.concat([runs[runs[name].notna()], repeated], ignore_index=True)
        if len(repeated):
            who = ", ".join(lacking["algorithm"].unique())
            notes.append(
                f"Without the parameter {axis_name(name)}, and so the same throughout: {who}."
            )
    return axes, runs, notes


def has_the_axes(spec: FigureSpec | TableSpec, runs: pd.DataFrame) -> "pd.Series[bool]":
    """Whether the run's algorithm has every parameter that the spec uses as an axis."""
    columns = [_column_of(name, runs) for name in spec.parameter_axes().values()]
    return runs.reindex(columns=columns).notna().all(axis="columns")


def parameter_columns(runs: pd.DataFrame) -> list[str]:
    return [name for name in runs.columns if name.startswith(_PARAMETER)]


def varying_parameters(runs: pd.DataFrame) -> list[str]:
    """The columns of the parameters in which these runs differ."""
    members = runs.drop_duplicates("algorithm")
    return [
        name for name in parameter_columns(runs) if len(set(map(value_text, members[name]))) > 1
    ]


def axis_key(column: str) -> str:
    """What names the column in a config."""
    return column.removeprefix(_PARAMETER)


def axis_name(column: str) -> str:
    """What names the column for a reader."""
    return axis_key(column).removeprefix("parameter_")


def value_name(column: str, value: Any) -> str:
    """A value of an axis, as the heading of a group: `n = 9`."""
    return str(value) if column == "size" else f"{axis_name(column)} = {value_text(value)}"


def _column_of(name: str, runs: pd.DataFrame) -> str:
    return _PARAMETER + (name if _PARAMETER + name in runs else parameter_column(name))


def value_text(value: Any) -> str:
    if isinstance(value, list | dict):
        return json.dumps(value, separators=(",", ":"), ensure_ascii=False)
    if pd.isna(value):
        return ""
    is_flag = isinstance(value, bool | np.bool_)
    return (
        str(value).lower() if is_flag else str(value) if isinstance(value, str) else f"{value:.15g}"
    )


def _as_axis(runs: pd.DataFrame, column: str) -> "pd.Series[Any]":
    """Numbers as they are; other values as text, in the order of the config."""
    values = runs[column] if column in runs else pd.Series(np.nan, runs.index)
    if values.dtype.kind in "if":
        return values
    texts = [value_text(value) or None for value in values]
    order = list(dict.fromkeys(filter(None, texts)))
    return pd.Series(pd.Categorical(texts, order, ordered=True), runs.index)
