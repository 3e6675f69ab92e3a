import math

import pytest

from noidle_lab.analysis.report.summary import summarise
from noidle_lab.analysis.report.tables import make_table
from noidle_lab.analysis.statistics import measures
from noidle_lab.config.outputs import TableSpec
from synthetic_runs import run, table


def mean_of(measure, *rows):
    seen = measures.observe(measures.with_best_objective(table(*rows)), measure)
    return measures.means(seen, ["algorithm"]).iloc[0]


def test_the_mean_is_geometric_and_shifted_by_one_node():
    rows = run("B", 0, nodes=0), run("B", 1, nodes=99)
    assert mean_of("nodes", *rows)["mean"] == pytest.approx(9)
    assert mean_of("node_percent", *rows)["mean"] == pytest.approx(900 / math.factorial(9))


def test_equal_values_have_exactly_that_mean():
    assert mean_of("node_percent", run("B", 0, nodes=0), run("B", 1, nodes=0))["mean"] == 0


@pytest.mark.parametrize("status", ["error", "wrong", "skipped"])
def test_a_failed_run_is_counted_but_not_averaged(status):
    row = mean_of("seconds", run("B", 0, seconds=4.0), run("B", 1, status=status, seconds=0.01))
    assert (row["mean"], row["finished"], row["missing"], row["runs"]) == (4, 1, 1, 2)


def test_a_killed_run_counts_at_its_limit():
    row = mean_of("seconds", run("B", status="time_limit", seconds=None, time_limit=60))
    assert (row["mean"], row["stopped"]) == (60, 1)


def test_excess_is_over_the_best_trusted_objective():
    runs = table(
        run("mine", status="feasible", objective=1100),
        run("I22"),
        run("liar", status="wrong", objective=5),
    )
    spec = TableSpec(file="t", y="excess", algorithms=["mine"])
    assert make_table(spec, runs).rows == {"mine": ["10"]}


def test_tables_mark_lower_bounds_and_count_the_finished():
    runs = table(
        run("B", 0),
        run("B", 1),
        run("B", 0, n=10),
        run("B", 1, n=10, status="time_limit"),
        run("B", 0, n=11, status="error"),
        run("B", 0, n=12, status="skipped"),
    )
    made = make_table(TableSpec(file="t", y="nodes"), runs)
    assert made.headings == ["n = 9", "n = 10", "n = 11"]
    assert made.rows == {"B": ["100", "≥ 100 (1/2)", "– (0/1)"]}
    assert r"$A^{B}$ & 100 & $\geq$ 100 (1/2) & -- (0/1) \\" in made.latex()
    assert "| B | 100 | ≥ 100 (1/2) | – (0/1) |" in made.markdown()


def test_the_summary_counts_each_status():
    summary = summarise(table(run("B"), run("B", 1, status="time_limit"), run("mip", nodes=None)))
    assert summary.headings == ["runs", "optimal", "time limit", "nodes", "seconds", "total s"]
    assert summary.rows == {
        "B": ["2", "1", "1", "≥ 100", "≥ 1", "2"],
        "mip": ["1", "1", "0", "–", "1", "1"],
    }
