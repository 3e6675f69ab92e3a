import subprocess
import sys

import pytest

from noidle_lab.analysis.caveats import caveats
from noidle_lab.analysis.figures.drawing import draw
from noidle_lab.analysis.outputs import write_outputs
from noidle_lab.analysis.report.tables import make_table
from noidle_lab.config.outputs import FigureSpec, TableSpec
from synthetic_runs import analysed, grid, heuristic, run, table


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"cpu_seconds": 2.1}, None),
        ({"seconds": 0.0001, "cpu_seconds": 0.02}, None),
        ({"cpu_seconds": 3.9}, "More than one core"),
        ({"late_objective": 1000}, "Late answers, past the time limit, do not count"),
        ({"seconds": 3.0, "trace": "1.9:1010"}, None),
        ({"seconds": 3.0, "trace": "1:1100 3:1010"}, "Late answers were counted"),
        ({"objective": None}, "no schedule at its limit"),
    ],
)
def test_each_caveat_names_its_runs(columns, words):
    found = caveats(table(heuristic("mine", 0, 1010) | columns, heuristic("mine", 1, 1010)))
    assert [words in text and "mine in 1 of 2 runs" in text for text in found] == [True] * bool(
        words
    )


def test_the_problem_and_every_caveat_reach_every_output(tmp_path):
    rows = [
        heuristic("slow", 0, 1010, cpu="old", late_objective=1000, no_idle=False),
        heuristic("wide", 0, 1020, cpu="new", cpu_seconds=4.0, no_idle=False),
    ]
    keys = {"figures": [FigureSpec(file="f", y="deviation")], "tables": [], "claims": []}
    outputs = write_outputs(tmp_path, table(*rows), provenance={}, **keys)
    files = ["deviation.md", "deviation.tex", "comparison.md", "comparison.tex", "report.html"]
    texts = [(tmp_path / file).read_text("utf-8") for file in files]
    wanted = ["with idle time allowed", *caveats(table(*rows))]
    assert len(wanted) == 4
    for text in (*texts, "\n".join(outputs.verdict_lines)):
        shown = [line for line in text.splitlines() if not line.startswith("%")]
        assert all(any(words in line for line in shown) for words in wanted)
    (note,) = draw(keys["figures"][0], analysed(*rows))[0].texts
    assert note.get_text().splitlines() == wanted[1:]


@pytest.mark.parametrize(("measure", "judged"), [("search_seconds", False), ("nodes", True)])
def test_times_from_different_cpus_get_no_ratio_and_no_bold(measure, judged):
    rows = [row | {"cpu": row["algorithm"], "search_seconds": 0.5} for row in grid(["B", "I"])]
    runs = analysed(*rows)
    assert len(draw(FigureSpec(file="f", y=measure), runs)[0].axes) == 1 + judged
    made, _ = make_table(TableSpec(file="t", x="size", y=measure), runs)
    assert (bool(made.bold), bool(made.notes)) == (judged, not judged)


def test_times_from_different_cpus_are_not_ranked(tmp_path):
    runs = table(run("B", cpu="old"), run("I", cpu="new"))
    write_outputs(tmp_path, runs, figures=[], tables=[], claims=[], provenance={})
    assert "not ranked: the times come from 2" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("cpus", "seconds", "verdict"),
    [
        ("xy", 2.0, "No verdict on a and b"),
        ("xy", 0.1, "a is better than b"),
        ("xx", 2.0, "a is better than b"),
    ],
)
def test_quality_gets_no_verdict_if_the_limits_were_spent_on_different_cpus(cpus, seconds, verdict):
    rows = [
        heuristic(name, i, objective, cpu=cpu, seconds=seconds, status="feasible")
        for name, objective, cpu in zip("ab", (1000, 1010), cpus, strict=True)
        for i in range(8)
    ]
    made, _ = make_table(TableSpec(file="t", kind="comparison"), analysed(*rows))
    assert list(made.rows) == [verdict]


def test_the_problem_can_be_named_without_pandas():
    code = "import sys, noidle_lab.analysis.problem; sys.exit('pandas' in sys.modules)"
    assert subprocess.call([sys.executable, "-c", code]) == 0
