from pathlib import Path

import pandas as pd
import pytest

from noidle import InputError
from noidle_lab.config.columns import COLUMNS
from noidle_lab.storage.runs_table import read_runs, runs_from_rows, write_runs
from synthetic_runs import heuristic

# Written by earlier releases. Never make these anew.
FIXTURES = Path(__file__).parent / "fixtures"


@pytest.mark.parametrize("folder", ["format_1/folder", "table_format_2"])
def test_an_older_table_opens_whole(folder):
    runs = read_runs(FIXTURES / folder)
    plain = pd.read_csv(FIXTURES / folder / "runs.csv", dtype=str, keep_default_na=False)
    assert runs[plain.columns].to_csv() == plain.to_csv()
    assert list(runs) == list(COLUMNS)
    assert list(runs.dtypes) == list(runs_from_rows([{}]).dtypes)
    assert runs[["cpu_seconds", "late_objective", "no_idle", "quoted"]].isna().all(axis=None)
    assert list(runs["heuristic"]) == list(runs["algorithm"].str.startswith("mine"))
    optimum = runs.groupby("instance")["objective"].transform("min")
    assert list(runs["deviation"]) == pytest.approx(list(100 * (runs["objective"] / optimum - 1)))


def test_a_table_that_lacks_a_column_of_its_format_is_refused(tmp_path):
    runs_from_rows([{}]).drop(columns="cpu").to_csv(tmp_path / "runs.csv", index=False)
    with pytest.raises(InputError, match="no column 'cpu'"):
        read_runs(tmp_path)


def test_deviation_is_from_the_best_known_or_else_the_best_found_in_time():
    unknown = {"best_known": None}
    rows = [
        heuristic("A", 0, 1010),
        heuristic("A", 1, 200, late_objective=100, **unknown),
        heuristic("B", 1, 210, **unknown),
        heuristic("paper", 1, None, status="quoted", quoted=190.5, **unknown),
        heuristic("C", 1, 50, status="wrong", **unknown),
    ]
    assert list(runs_from_rows(rows)["deviation"].fillna(99)) == [1, 0, 5, -4.75, 99]


def test_parameters_keep_their_types(tmp_path):
    values = ["2", 2, "", "=1+1", "a.py:rule", [1, "é"], {"k": None}, True, "true", 2**70, " x\n"]
    rows = [
        {"parameters": {"any": value, "d": -place, "t": 0.1 * place, "order": "up", "on": False}}
        for place, value in enumerate(values)
    ]
    runs = runs_from_rows([*rows, {"no_idle": True}])
    write_runs(tmp_path, runs)
    read = read_runs(tmp_path)
    pd.testing.assert_frame_equal(read, runs)
    assert [(type(v), v) for v in read["any"][:-1]] == [(type(v), v) for v in values]
    assert [str(read[name].dtype) for name in ("d", "t", "on")] == ["Int64", "float64", "boolean"]
    assert (read["parameter_order"][0], read["order"][0]) == ("up", "")
