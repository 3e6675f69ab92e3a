import re

import pytest
from matplotlib import cbook

from noidle_lab.analysis.figures.drawing import draw
from noidle_lab.analysis.outputs import write_outputs
from noidle_lab.analysis.report.summary import for_terminal, summarise
from noidle_lab.command.screen import Screen
from noidle_lab.config.outputs import ClaimSpec, FigureSpec, TableSpec
from synthetic_runs import grid, run, table

ODD_NAMES = ["<b>[red]&", "$\\frac$", "_x|y", "=1+1"]
KINDS = [FigureSpec(file=kind, kind=kind) for kind in ("lines", "profile", "cactus", "depth")]


def written(folder, rows, figures=(), of="B", against="I"):
    claims = [
        ClaimSpec(statement=f"{of} wins", checks={"of": of, "expect": expect, "against": against})
        for expect in ("less", "less_near_root")
    ]
    provenance = {"name": of, "command": "run-experiment mine.yaml", "config": {"name": of}}
    outputs = write_outputs(
        folder,
        table(*rows),
        figures=figures,
        tables=[TableSpec(file="table")],
        claims=claims,
        provenance=provenance,
    )
    return outputs, (folder / "report.html").read_text("utf-8")


def test_the_report_has_everything_and_needs_no_other_file(tmp_path):
    rows = [*grid(["B", "I"]), run("I", 7, status="error", message="it broke")]
    outputs, page = written(tmp_path, rows)
    assert sorted(outputs.paths) == sorted(tmp_path.iterdir())
    names = ["seconds.png", "seconds.pdf", "table.md", "table.tex", "report.html"]
    assert [path.name for path in outputs.paths] == names
    assert outputs.verdict_lines[0] == "REPRODUCED: B wins"
    for part in ("reproduced</span> B wins", "it broke", "n9_a45_r7", "run-experiment mine.yaml"):
        assert part in page
    links = re.findall(r'(?:src|href)="(.{5})', page)
    assert set(links) == {"data:", "#unfi"}
    assert b"/Type3" not in (tmp_path / "seconds.pdf").read_bytes()


def test_odd_names_stay_text(tmp_path, capsys):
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
    legend = draw(figure, table(*rows))[0].axes[0].get_legend()
    labels = [text.get_text() for text in legend.get_texts()]
    assert [label.replace(r"\$", "$") for label in labels] == ODD_NAMES
    assert not any(map(cbook.is_math_text, labels))
    Screen().show(for_terminal(summarise(table(*rows))))
    shown = capsys.readouterr().out
    assert all(name in shown for name in ODD_NAMES)


@pytest.mark.filterwarnings("error")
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
    outputs, _ = written(tmp_path, rows, [*KINDS, FigureSpec(file="a", x="a", relative_to="I")])
    assert all(path.stat().st_size for path in outputs.paths)
    assert outputs.verdict_lines[0] == "INCONCLUSIVE: B wins"


def test_the_report_stays_small_however_many_runs_failed(tmp_path):
    _, page = written(tmp_path, [run("B", number, status="error") for number in range(5000)])
    assert "Error: 5,000." in page
    assert len(page) < 100_000
