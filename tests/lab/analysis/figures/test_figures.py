import re

import numpy as np
import pytest

from noidle import THESIS_VARIANTS
from noidle_lab.analysis.figures.convergence import convergence_chart
from noidle_lab.analysis.figures.drawing import draw, make_picture
from noidle_lab.analysis.figures.panels import arrange
from noidle_lab.analysis.figures.solved_charts import cactus_chart, profile_chart
from noidle_lab.analysis.figures.styles import MOST_LINES
from noidle_lab.analysis.statistics.selection import variants_in
from noidle_lab.config.outputs import FigureSpec
from synthetic_runs import analysed, grid, heuristic, run, tuning


def drawn(rows, **keys):
    return draw(FigureSpec(file="f", **keys), analysed(*rows))[0]


def labels_of(legend):
    return [text.get_text() for text in legend.get_texts()]


def labels(axes):
    return labels_of(axes.get_legend())


def marked(axes, marker):
    """The points drawn with this marker."""
    lines = [line.get_xydata() for line in axes.lines if line.get_marker() == marker]
    return [(x, pytest.approx(y)) for line in lines for x, y in line if not np.isnan(y)]


def test_notation_axis_labels_and_log_scale():
    axes, _ = drawn(grid(["B", "I22", "mip"]), y="node_percent", y_scale="log").axes
    assert labels(axes) == ["$A^{B}$", "$A^{I}_{22}$", "mip"]
    assert axes.get_xlabel() == "number of jobs $n$"
    assert axes.get_ylabel() == "searched nodes (% of $n$!)"
    assert axes.get_yscale() == "log"


@pytest.mark.parametrize(
    ("nodes", "scale"), [((5, 6, 9), "linear"), ((5, 60, 900), "log"), ((0, 6, 900), "symlog")]
)
def test_the_scale_follows_the_values(nodes, scale):
    rows = [run("B", n=n, nodes=count) for n, count in enumerate(nodes, start=9)]
    assert drawn(rows, y="nodes").axes[0].get_yscale() == scale


def test_unfinished_runs_are_marked_and_kept_off_the_line():
    rows = [
        *(run("B", 0, n=9, seconds=2.0), run("B", 1, n=9, seconds=2.0)),
        *(run("B", 0, n=10, seconds=5.0), run("B", 1, n=10, status="time_limit", seconds=5.0)),
        *(run("B", 0, n=11, seconds=7.0), run("B", 1, n=11, status="wrong", seconds=0.1)),
        run("B", 0, n=12, status="error"),
    ]
    figure = drawn(rows)
    (axes,) = figure.axes
    assert marked(axes, "o") == [(9, 2)]
    assert marked(axes, r"$\uparrow$") == [(10, 5)]
    assert marked(axes, "x") == [(12, 1), (11, 7)]  # the first is on the top edge
    assert [text.get_text() for text in axes.texts] == ["1/2", "1/2"]
    assert axes.get_xlim()[1] > 12
    assert labels_of(figure.legends[0]) == [
        "at least: limit hit",
        "runs that failed or gave no value",
        "finished / all",
    ]


def test_counts_are_left_out_where_they_would_overlap():
    rows = [run("B", n=9), run("B", n=10, status="time_limit"), run("B", n=1000, status="error")]
    figure = drawn(rows, x_scale="log")
    assert not figure.axes[0].texts
    assert figure.legends[0].get_texts()[0].get_text() == "at least: limit hit"


def test_an_algorithm_without_the_measure_is_left_out():
    (axes,) = drawn([run("B"), run("mip", node_percent=None)], y="node_percent").axes
    assert labels(axes) == ["$A^{B}$"]


def test_relative_values_pair_the_instances():
    (axes,) = drawn(grid(["mip", "B"]), y="nodes", algorithms="B", relative_to="mip").axes
    assert axes.lines[-1].get_ydata() == pytest.approx(2, rel=0.05)


def test_algorithms_are_never_pooled_in_a_line():
    figure = drawn(grid(["B", "mip"]), x="a", by="n")
    assert [axes.get_title() for axes in figure.axes] == ["$A^{B}$", "mip"]
    assert labels_of(figure.legends[0])[:3] == ["$n = 9$", "$n = 10$", "$n = 11$"]


def test_nodes_by_depth_shows_the_largest_size():
    rows = [run("B", n=9, nodes_by_depth="7 7"), run("B", n=10, nodes_by_depth="3 12 5 0")]
    assert marked(drawn(rows, kind="depth").axes[0], "o") == [(0, 3), (1, 12), (2, 5)]


@pytest.mark.parametrize(
    ("algorithms", "count"),
    [
        ([f"{bound}{block}2" for bound in "BIL" for block in "123"], 3),
        ([*THESIS_VARIANTS, "mip"], 12),
        ([f"mine{number}" for number in range(15)], 3),
    ],
)
def test_panels_show_every_algorithm_and_few_lines_each(algorithms, count):
    runs = analysed(*map(run, algorithms))
    panels = arrange(runs, "algorithm", None, variants_in(runs))
    assert len(panels) == count
    assert max(len(panel.lines) for panel in panels) <= MOST_LINES
    assert {line for panel in panels for line in panel.lines} == set(algorithms)


def test_a_labelled_variant_joins_the_panel_of_its_method():
    rows = [run(f"{bound}{block}2") for bound in "BIL" for block in "123"]
    runs = analysed(*rows, run("slow LP", method="L22"))
    panels = arrange(runs, "algorithm", None, variants_in(runs))
    assert [len(panel.lines) for panel in panels] == [3, 4, 3]


def test_the_lines_of_a_panel_differ_in_colour_and_without_it():
    figure = drawn(grid(["I", *(f"I{block}{gap}" for block in "123" for gap in "0123")]))
    colours = []
    for axes in figure.axes[::2]:
        lines = axes.get_legend().get_lines()
        colours.append([line.get_color() for line in lines])
        assert len(set(colours[-1])) == len({line.get_marker() for line in lines}) == 5
    assert colours == [colours[0]] * 3


@pytest.mark.parametrize(
    ("algorithms", "ratio_to", "ratios"),
    [
        (["B", "I", "L"], "auto", ["I / B: 2", "L / B: 3"]),
        (["I", "I10", "I20"], "auto", ["I10 / I: 2", "I20 / I10: 1.50"]),
        (["I", "I10", "I20"], "first", ["I10 / I: 2", "I20 / I: 3"]),
        (["B", "I", "L"], "previous", ["I / B: 2", "L / I: 1.50"]),
        (["B", "mip"], "mip", ["B / mip: 0.500"]),
    ],
)
def test_paired_ratios_stand_beside_the_values(algorithms, ratio_to, ratios):
    figure = drawn(grid(algorithms, repeats=5), ratio_to=ratio_to)
    plain = [re.sub(r"[$A^{}_]|\.00| \[.*", "", label) for label in labels(figure.axes[1])]
    assert plain == ratios
    assert {"95% interval", "middle half of the runs"} < set(labels_of(figure.legends[0]))


def test_ratios_can_be_left_out():
    assert len(drawn(grid(["B", "I"]), ratio_to=False).axes) == 1


def test_a_ratio_to_a_stopped_run_is_marked_as_an_upper_bound():
    rows = [run("B", status="time_limit", seconds=4.0), run("I", seconds=1.0)]
    assert marked(drawn(rows).axes[1], r"$\downarrow$") == [(9, 0.25)]


def test_convergence_averages_the_best_so_far_once_every_run_has_a_schedule():
    runs = analysed(
        heuristic("mine", 0, 1010, trace="0.01:1100 1:1010"),
        heuristic("mine", 0, 1000, seed=1, trace="0.1:1200 0.5:1000"),
        heuristic("silent", 0, 1050, seconds=0.3),
        heuristic("silent", 0, None, seed=1),
    )
    points = convergence_chart(FigureSpec(file="f", kind="convergence"), runs).points
    mine, silent = (points[points["algorithm"] == name] for name in ("mine", "silent"))
    assert [mine["y"][mine["x"] <= time].iloc[-1] for time in (0.1, 0.4, 0.9, 2)] == [
        15,
        15,
        5,
        0.5,
    ]
    assert (mine["x"].min(), silent["x"].min()) == (0.1, 0.3)
    assert (set(silent["y"]), set(silent["tally"])) == ({5}, {" (1/2)"})


@pytest.mark.parametrize(("y", "x"), [("deviation", 1), ("seconds", 2)])
def test_heuristics_that_use_their_budget_have_a_profile(y, x):
    runs = analysed(heuristic("mine", 0, 1010), heuristic("mine", 1, 1000))
    points = profile_chart(FigureSpec(file="f", kind="profile", y=y), runs).points
    assert points["y"][points["x"] <= x].max() == 100


def test_a_parameter_on_the_x_axis_joins_a_grid_into_lines():
    (axes,) = drawn(tuning(), x="d").axes
    assert labels(axes) == ["ig order=up", "ig order=down"]
    assert [text.get_text() for text in axes.get_xticklabels()] == ["2", "4", "8"]
    assert [list(line.get_ydata()) for line in axes.lines] == [[0.2, 0.4, 0.8], [1.2, 1.4, 1.8]]


@pytest.mark.parametrize("keys", [{"x": "d", "by": "order"}, {"x": ["d", "order"]}])
def test_two_parameters_make_a_heat_map(keys):
    axes, _colours = drawn([*tuning(), heuristic("neh", 0, 1090)], **keys).axes
    assert axes.collections[0].get_array().tolist() == [[0.2, 0.4, 0.8], [1.2, 1.4, 1.8]]
    assert [text.get_text() for text in axes.get_yticklabels()] == ["up", "down"]
    assert [patch.get_xy() for patch in axes.patches] == [(-0.5, -0.5)]


def test_a_box_spans_the_quartiles():
    (axes,) = drawn([heuristic("a", i, 1000 + 10 * i) for i in range(5)], kind="box").axes
    assert set(axes.patches[0].get_path().vertices[:, 1]) == {1, 3}


def test_a_figure_for_a_column_has_its_width_and_one_panel_across():
    figure = drawn(grid(["B", "I"]), x="a", panels="n", width="85 mm")
    assert figure.get_figwidth() == pytest.approx(85 / 25.4)
    assert figure.axes[0].get_gridspec().get_geometry() == (3, 1)


def test_a_changed_variant_is_set_against_the_variant():
    rows = [
        row | {"method": row["method"].replace("N", "I")} for row in grid(["B22", "I22", "N22"])
    ]
    assert labels(drawn(rows).axes[1])[1].startswith("N22 / $A^{I}_{22}$: 1.50")


@pytest.mark.filterwarnings("error", "ignore:.*deprecated.*use .[a-z_]+.$")
def test_characters_that_no_font_has_are_reported_and_not_warned_of(monkeypatch, caplog):
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", list)
    picture = make_picture(FigureSpec(file="f"), analysed(*grid(["B", "名前 é"])))
    assert (picture.missing, caplog.text) == ("前名", "")


RACE = analysed(
    *(run("B", i, seconds=seconds) for i, seconds in enumerate([1.0, 8.0, 3.0, 5.0])),
    *(run("mine", 0, seconds=2.0), run("mine", 1, seconds=2.0)),
    run("mine", 2, seconds=0.1, status="time_limit"),
    run("mine", 3, seconds=0.1, status="feasible", objective=1001),
)


def test_the_profile_counts_only_solved_runs():
    points = profile_chart(FigureSpec(file="f", kind="profile"), RACE).points

    def share(algorithm, within):
        return points["y"][(points["algorithm"] == algorithm) & (points["x"] <= within)].max()

    assert [share("B", within) for within in (1, 3.9, 4)] == [75, 75, 100]
    assert [share("mine", within) for within in (1, 2, 99)] == [25, 50, 50]


def test_the_cactus_sorts_the_solved_runs():
    points = cactus_chart(FigureSpec(file="f", kind="cactus"), RACE).points
    assert points[["x", "y"]].to_numpy().tolist() == [
        [1, 1],
        [2, 3],
        [3, 5],
        [4, 8],
        [1, 2],
        [2, 2],
    ]
