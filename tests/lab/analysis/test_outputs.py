import re

import pytest
from matplotlib import cbook

from noidle_lab.analysis.defaults import tables_for
from noidle_lab.analysis.figures.drawing import draw
from noidle_lab.analysis.outputs import write_outputs
from noidle_lab.config.claims import ClaimSpec
from noidle_lab.config.outputs import FigureSpec, TableSpec
from synthetic_runs import analysed, grid, heuristic, run, table

ODD_NAMES = ["<b>[red]&", "$\\frac$", "_x|y", "=1+1"]
KINDS = [
    *(FigureSpec(file=k, kind=k) for k in ("lines", "profile", "cactus", "depth", "convergence")),
    FigureSpec(file="box", kind="box"),
    FigureSpec(file="heat", x=["d", "n"]),
    FigureSpec(file="gaps", kind="profile", y="excess"),
    FigureSpec(file="sizes", x="size", y="deviation"),
]


def written(folder, rows, figures=(), of="B", against="I", tables=()):
    claims = [
        ClaimSpec(statement=f"{of} wins", checks={"of": of, "expect": expect, "against": against})
        for expect in ("less", "less_near_root")
    ]
    provenance = {"name": of, "command": "run-experiment mine.yaml", "config": {"name": of}}
    outputs = write_outputs(
        folder,
        table(*rows),
        figures=figures,
        tables=[TableSpec(file="table"), *tables],
        claims=claims,
        provenance=provenance,
    )
    return outputs, (folder / "report.html").read_text("utf-8")


def test_the_report_has_everything_and_needs_no_other_file(tmp_path):
    rows = [
        *grid(["B", "I"], repeats=7),
        run("B", 7, proof="unchecked", permutation_only=True),
        run("I", 7, status="error", message="it broke"),
    ]
    outputs, page = written(tmp_path, rows)
    assert sorted(outputs.paths) == sorted(tmp_path.iterdir())
    names = ["seconds.png", "seconds.pdf", "table.md", "table.tex", "report.html"]
    assert [path.name for path in outputs.paths] == names
    assert outputs.verdict_lines[0] == "REPRODUCED: B wins"
    for part in (
        "reproduced</span> B wins",
        "B and I ran on 22 flowshop instances with 9 to 11 jobs",
        "it broke",
        "For 1 run, the proof rests on your own code",
        "For 1 run, “optimal” holds only among",
        "n9_a45_r7",
        "run-experiment mine.yaml",
    ):
        assert part in page
    links = re.findall(r'(?:src|href)="(.{5})', page)
    assert set(links) == {"data:", "#unfi"}
    assert b"/Type3" not in (tmp_path / "seconds.pdf").read_bytes()


def test_odd_names_stay_text(tmp_path):
    rows = [*grid(ODD_NAMES), run("=1+1", 7, status="error", message="<script>")]
    figure = FigureSpec(file="f", title="$\\frac$ <b>")
    _, page = written(tmp_path, rows, [figure], of=ODD_NAMES[0], against=ODD_NAMES[1])
    assert "<b>[red]" not in page
    assert "<script>" not in page
    assert "&lt;b&gt;[red]&amp;" in page
    latex = (tmp_path / "table.tex").read_text("utf-8").splitlines()
    assert [line.split(" & ")[0] for line in latex[6:10]] == [
        r"\textless{}b\textgreater{}{[}red]\&",
        r"\$\textbackslash{}frac\$",
        r"\_x\textbar{}y",
        "=1+1",
    ]
    assert r"| \_x\|y |" in (tmp_path / "table.md").read_text("utf-8")
    legend = draw(figure, analysed(*rows))[0].axes[0].get_legend()
    labels = [text.get_text() for text in legend.get_texts()]
    assert [label.replace(r"\$", "$") for label in labels] == ODD_NAMES
    assert not any(map(cbook.is_math_text, labels))


# Older versions of matplotlib use names that pyparsing has deprecated.
@pytest.mark.filterwarnings("error", "ignore:.*deprecated.*use .[a-z_]+.$")
@pytest.mark.parametrize(
    "rows",
    [
        [],
        [run("B")],
        [run("B", status="error"), run("I", status="skipped")],
        [run("B", status="time_limit", nodes=0, seconds=0.0, nodes_by_depth="0 0", a=None)],
    ],
    ids=["empty", "one run", "all failed", "zeros"],
)
def test_thin_results_still_get_a_report(tmp_path, rows):
    figures = [*KINDS, FigureSpec(file="a", x="a", relative_to="I")]
    tables = [
        TableSpec(file="test", kind="comparison"),
        TableSpec(file="i", kind="instances"),
        TableSpec(file="d", x="size", y="deviation"),
    ]
    outputs, _ = written(tmp_path, rows, figures, tables=tables)
    assert all(path.stat().st_size for path in outputs.paths)
    assert outputs.verdict_lines[0] == "INCONCLUSIVE: B wins"


def test_the_report_stays_small_however_many_runs_failed(tmp_path):
    _, page = written(tmp_path, [run("B", number, status="error") for number in range(5000)])
    assert "Error: 5,000." in page
    assert len(page) < 100_000


def test_heuristics_get_a_papers_table_plot_and_test_unasked(tmp_path):
    rows = [
        heuristic(name, i, 1000 + gap * (i + 1), n=n, trace="0.1:2000 0.5:1500", order="2 0 1")
        for name, gap in (("ours", 0), ("mine", 3))
        for n in (20, 50)
        for i in range(3)
    ]
    rows[0]["objective"] = 999
    provenance = {"name": "paper", "credit": "Thanks to Taillard."}
    outputs = write_outputs(
        tmp_path, table(*rows), figures=[], tables=[], claims=[], provenance=provenance
    )
    assert {"deviation.png", "convergence.pdf", "deviation.tex", "comparison.md"} <= {
        path.name for path in outputs.paths
    }
    assert outputs.verdict_lines[0].startswith("ours is better than mine")
    assert outputs.verdict_lines[-1].endswith("n20_m5_0, seed 0: 999 against 1000; order 2 0 1")
    page = (tmp_path / "report.html").read_text("utf-8")
    for part in ("ours is better than mine", "<pre>2 0 1</pre>", "<b>-0.033</b>", "Thanks to"):
        assert part in page
    assert "nfinished" not in page
    assert "reproduced<" not in page


def test_no_test_is_made_unasked_of_algorithms_that_fit_different_instances():
    rows = [heuristic("ours", i, 1001) for i in range(6)]
    rows += [heuristic("mine", i, 1002) for i in range(2)]
    rows += [heuristic("mine", i, None, status="skipped") for i in range(2, 6)]
    assert [table.file for table in tables_for(analysed(*rows), [])] == ["deviation"]
