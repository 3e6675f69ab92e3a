import re
import shutil
import subprocess

import pytest

from noidle import THESIS_VARIANTS
from noidle_lab.analysis.report.latex import as_latex
from noidle_lab.analysis.report.summary import summarise
from noidle_lab.analysis.report.tables import make_table
from noidle_lab.config.outputs import TableSpec
from synthetic_runs import analysed, grid, heuristic, quoted, run, tuning


def made(rows, **keys):
    return make_table(TableSpec(file="t", **keys), analysed(*rows))[0]


def paper():
    """`mine` wins at 20 jobs and loses at 100."""
    gaps = {("ours", 100): 0, ("ours", 20): 4, ("mine", 100): 30, ("mine", 20): 1}
    return [
        heuristic(name, 0, 1000 + gap + 2 * seed, n=n, seed=seed)
        for (name, n), gap in gaps.items()
        for seed in (0, 1)
    ]


def test_tables_mark_lower_bounds_and_count_the_finished():
    rows = [run("B", 0), run("B", 1), run("B", 0, n=10), run("B", 1, n=10, status="time_limit")]
    rows += [run("B", 0, n=11, status="error"), run("B", 0, n=12, status="skipped")]
    table = made(rows, y="nodes")
    assert table.headings == ["n = 9", "n = 10", "n = 11"]
    assert r"$A^{B}$ & 100 & $\geq$ 100 (1/2) & -- (0/1) \\" in as_latex(table)
    assert "| B | 100 | ≥ 100 (1/2) | – (0/1) |" in table.markdown()


def test_sizes_have_an_overall_mean_and_the_best_in_bold():
    table = made(paper(), x="size", y="deviation")
    assert table.markdown().splitlines()[2:5] == [
        "| 20 × 5 | 0.500 | **0.200** |",
        "| 100 × 5 | **0.100** | 3.100 |",
        "| mean | **0.300** | 1.650 |",
    ]
    assert "\\midrule\nmean & \\textbf{0.300} & 1.650" in as_latex(table)


@pytest.mark.parametrize("status", ["error", "wrong", "skipped", "absent"])
def test_a_mean_that_lacks_runs_says_so_and_is_never_the_best(status):
    rows = paper()
    rows[4:6] = [] if status == "absent" else [row | {"status": status} for row in rows[4:6]]
    assert "| mean | **0.300** | 0.200 (2/4) |" in made(rows, x="size", y="deviation").markdown()


def test_instances_without_a_best_known_value_are_counted():
    rows = [row | {"best_known": None} if row["n"] == 20 else row for row in paper()]
    table = made(rows, x="size", y="deviation")
    assert list(table.rows) == ["100 × 5", "mean"]
    assert "1 of 2 instances" in table.notes[0]


def test_latex_pads_numbers_to_line_up_their_points():
    times = {"a": 0.0000123, "x": 1.5, "c": 250.0}
    lines = as_latex(made([run(name, seconds=time) for name, time in times.items()])).splitlines()
    assert lines[6:9] == [
        r"a & 0.0000123 \\",
        r"x & 1.50\phantom{00000} \\",
        r"c & 250\phantom{.0000000} \\",
    ]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
@pytest.mark.parametrize("points", [10, 12])
def test_latex_tables_fit_the_page(tmp_path, points):
    tall = made(grid([*THESIS_VARIANTS, "mip"], sizes=range(9, 14), repeats=1))
    wide = made(
        grid(
            ["B", SIGNS + " 名前 Жą", "a long name with β & more " * 3],
            sizes=range(8, 20),
            repeats=1,
        )
    )
    floats = (
        f"\\begin{{table}}\\centering\\caption{{Times.}}\n{as_latex(table)}\\end{{table}}"
        for table in (
            tall,
            wide,
            made(paper(), x="size", y="deviation"),
            made(paper(), x="instance"),
        )
    )
    start = rf"\documentclass[{points}pt]{{article}}\usepackage{{booktabs}}\begin{{document}}"
    (tmp_path / "t.tex").write_text(start + "".join(floats) + r"\end{document}", "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    if "booktabs.sty' not found" in done.stdout:
        pytest.skip("needs booktabs")
    assert done.returncode == 0, done.stdout
    assert not re.search("Overfull|too large", done.stdout), done.stdout


def test_the_summary_counts_each_ending():
    rows = [run("B"), run("B", 1, status="time_limit"), run("mine", nodes=None)]
    summary = summarise(
        analysed(*rows, run("mine", 1, status="time_limit", method="heuristic", nodes=None))
    )
    assert summary.headings[:5] == [
        "runs",
        "gave a schedule",
        "proved optimal",
        "out of time",
        "nodes",
    ]
    assert summary.rows == {
        "B": ["2", "2", "1", "1", "≥ 100", "≥ 1", "2"],
        "mine": ["2", "2", "1", "0", "–", "1", "2"],
    }


def test_without_best_known_values_the_deviation_is_from_the_best_found():
    rows = [heuristic("a", i, value, best_known=None) for i, value in enumerate([100, 260])]
    rows += [heuristic("z", i, value, best_known=None) for i, value in enumerate([110, 200])]
    table = made(rows, x="size", y="deviation")
    assert table.rows["mean"] == ["15.000", "5.000"]
    assert table.caption.startswith("Arithmetic means of deviation from the best found (%).")


def test_a_table_by_instance_has_the_best_mean_and_worst_of_the_seeds():
    rows = [heuristic("mine", 0, value, seed=seed) for seed, value in enumerate([1001, 1400, 1002])]
    rows += [heuristic("ours", 0, 1200, seed=seed) for seed in (0, 1)]
    table = made([*rows, quoted("paper", 0, 1150.5)], x="instance")
    assert dict(zip(table.headings, table.rows["n20_m5_0"], strict=True)) == {
        "best known": "1,000",
        "mine best": "1,001",
        "mine mean": "1,134.3",
        "mine worst": "1,400",
        "ours best": "1,200",
        "ours mean": "1,200.0 (2/3)",
        "ours worst": "–",
        "paper (quoted)": "1,150.5",
    }
    assert table.bold == [("n20_m5_0", "mine mean")]
    assert r"\multicolumn{3}{c}{mine}" in as_latex(table)


def test_published_values_for_some_instances_are_compared_on_those():
    rows = [heuristic("mine", i, 1010 + 20 * i, seed=seed) for i in range(3) for seed in (0, 1)]
    rows.append(quoted("paper", 0, 1020.0))
    table = made(rows, x="size", y="deviation")
    assert table.headings == ["mine", "paper (quoted)"]
    assert table.rows["mean"] == ["3.000", "2.000 (1/3)"]
    assert table.rows["mean of 1"] == ["1.000", "2.000"]
    assert {heading for _, heading in table.bold} == {"mine"}
    assert "cover 1 of the 3 instances" in table.notes[0]
    assert list(made(rows, y="seconds").rows) == ["mine"]
    assert summarise(analysed(*rows)).rows["paper (quoted)"] == ["–", "–", "–", "2.000 (1/3)", "–"]


def test_a_parameter_is_an_axis_and_other_parameters_are_never_pooled():
    table = made([*tuning(), heuristic("neh", 0, 1090)], x="d", y="deviation")
    assert table.headings == ["d = 2", "d = 4", "d = 8"]
    assert table.rows == {
        "ig order=up": ["0.200", "0.400", "0.800"],
        "ig order=down": ["1.200", "1.400", "1.800"],
        "neh": ["9.000"] * 3,
    }
    assert made(tuning(), x="order", y="deviation").rows["ig d=4"] == ["0.400", "1.400"]


SIGNS = "Δβς ≤≠±→∞√ x² a₁ ½ µ 5° é ř ệ ß “a” ﬁ 𝛼 ά"


def test_latex_is_ascii_for_letters_and_signs():
    latex = as_latex(made([run(SIGNS), run("B", status="time_limit")]))
    assert latex.isascii()
    assert r"$\Delta$$\beta$$\varsigma$ $\leq$" in latex
