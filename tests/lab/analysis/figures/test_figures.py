import numpy as np
import pytest

from noidle import THESIS_VARIANTS
from noidle_lab.analysis.figures.drawing import draw
from noidle_lab.analysis.figures.panels import MOST_LINES, arrange
from noidle_lab.analysis.figures.solved_charts import cactus_chart, profile_chart
from noidle_lab.analysis.figures.styles import algorithm_styles
from noidle_lab.config.outputs import FigureSpec
from synthetic_runs import grid, run, table


def drawn(rows, **keys):
    return draw(FigureSpec(file="f", **keys), table(*rows))[0]


def labels(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def marked(axes, marker):
    """The points drawn with this marker."""
    lines = [line.get_xydata() for line in axes.lines if line.get_marker() == marker]
    return [(x, pytest.approx(y)) for line in lines for x, y in line if not np.isnan(y)]


def test_notation_axis_labels_and_log_scale():
    (axes,) = drawn(grid(["B", "I22", "mip"]), y="node_percent", y_scale="log").axes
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
    assert marked(axes, "x") == [(11, 7), (12, 1)]  # the second is on the top edge
    assert [text.get_text() for text in axes.texts] == ["1/2", "1/2"]
    assert axes.get_xlim()[1] > 12
    assert len(figure.legends[0].get_texts()) == 2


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
    assert [labels(axes) for axes in figure.axes] == [["$n = 9$", "$n = 10$", "$n = 11$"]] * 2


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
    panels = arrange(table(*map(run, algorithms)), "algorithm", None)
    assert len(panels) == count
    assert max(len(panel.lines) for panel in panels) <= MOST_LINES
    assert {line for panel in panels for line in panel.lines} == set(algorithms)


def test_styles_are_fixed_and_differ_without_colour():
    names = [*THESIS_VARIANTS, "mip", "subsets", "levels", "mine", "yours"]
    styles = algorithm_styles(names)
    in_grey = {tuple(map(styles[name].get, ("marker", "linestyle", "fillstyle"))) for name in names}
    assert len(in_grey) == len(names)
    for name in ("I22", "levels"):
        assert algorithm_styles([name])[name] == styles[name]


RACE = table(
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
