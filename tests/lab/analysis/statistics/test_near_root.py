"""Both readings of "near the root", on made-up searches whose answer is known."""

import numpy as np
import pytest

from noidle_lab.analysis.figures.drawing import draw
from noidle_lab.analysis.statistics.claims import judge
from noidle_lab.config.claims import ClaimSpec
from noidle_lab.config.outputs import FigureSpec
from synthetic_runs import analysed, run

# Like a real tree, this one swells and then dwindles.
CHILDREN = [10, 6, 5, 4, 3, 2, 1, 0.6, 0.3, 0.1]
FIRST_DEPTH = {"bound": 0, "rule": 2}
METHODS = {"bound": ("L22", "B22"), "rule": ("I22", "I")}
EXPECTATIONS = ["less_near_root", "saves_more_near_root"]


def search(name, method, number, part, kept):
    """A run in which the part keeps these shares of the children, at the depths that are keys."""
    random = np.random.default_rng(number)
    nodes, counts = 10 ** random.uniform(3, 5), []
    for depth, children in enumerate(CHILDREN):
        made, share = nodes * children, kept.get(depth, 1) * random.uniform(0.99, 1)
        share = share if depth in kept else 1
        by_rule = (made, made * (1 - share)) if part == "rule" and depth in kept else (0, 0)
        nodes = made * share * 0.9  # every search's bound drops some
        by_bound = made - by_rule[1] if part == "rule" or depth in kept or not kept else 0
        counts.append((nodes, by_bound, *by_rule))
    columns = ("nodes_by_depth", "tested_by_bound", "tested_by_rule", "pruned_by_rule")
    texts = (" ".join(str(round(count)) for count in each) for each in zip(*counts, strict=True))
    return run(name, number, method=method, **dict(zip(columns, texts, strict=True)))


def experiment(part, upper, lower, instances=40):
    ours, theirs = METHODS[part]
    depths = range(FIRST_DEPTH[part], len(CHILDREN))
    kept = {depth: upper if depth < np.mean(depths) else lower for depth in depths}
    rows = []
    for number in range(instances):
        rows += [search("base", theirs, number, part, {}), search("all", ours, number, part, kept)]
        for depth in depths:
            row = search(f"one {depth}", ours, number, part, {depth: kept[depth]})
            rows.append(row | {"entry": "one"})
    return rows


def judged(rows, expect, **keys):
    check = {"of": "all" if expect == "less_near_root" else "one", "against": "base"}
    claim = ClaimSpec(statement="x", checks=check | {"expect": expect} | keys)
    return judge(claim, analysed(*rows))


@pytest.mark.parametrize("expect", EXPECTATIONS)
@pytest.mark.parametrize("part", ["bound", "rule"])
@pytest.mark.parametrize(
    ("upper", "lower", "verdict"),
    [(0.5, 0.5, "not reproduced"), (0.5, 1, "reproduced"), (1, 0.5, "not reproduced")],
    ids=["evenly", "only near the root", "only deep"],
)
def test_each_reading_finds_where_it_acts(expect, part, upper, lower, verdict):
    claim = judged(experiment(part, upper, lower), expect)
    for effect in claim.checks[0].effects.values():
        assert effect.ratio == pytest.approx(upper / lower, rel=0.01)
    assert claim.verdict == verdict


def test_a_tree_that_is_emptied_early_was_cut_near_the_root():
    zeros = dict.fromkeys(["tested_by_rule", "pruned_by_rule"], "0 0 0 0 0 0")
    trees = {
        ("all", "L22"): {"nodes_by_depth": "3 1 0 0 0 0", "tested_by_bound": "3 20 5 0 0 0"},
        ("base", "B22"): dict.fromkeys(["nodes_by_depth", "tested_by_bound"], "3 20 100 250 401 9"),
    }
    rows = [
        run(name, number, method=method, **counts, **zeros)
        for number in range(40)
        for (name, method), counts in trees.items()
    ]
    claim = judged(rows, "less_near_root")
    assert claim.checks[0].effect.ratio == pytest.approx((1 + 1 / 20 + 0) / 3)
    assert claim.verdict == "reproduced"


def test_the_measure_can_name_the_part():
    rows = [row | {"method": "I22"} for row in experiment("bound", 0.5, 1)]
    assert judged(rows, "less_near_root").verdict == "inconclusive"
    assert judged(rows, "less_near_root", measure="pruned_by_bound").verdict == "reproduced"


@pytest.mark.parametrize("expect", EXPECTATIONS)
def test_unfinished_runs_or_old_tables_settle_nothing(expect):
    rows = experiment("rule", 0.5, 1, instances=10)
    assert judged([rows[0] | {"status": "time_limit"}, *rows[1:]], expect).verdict == "inconclusive"
    assert judged([row | {"tested_by_rule": ""} for row in rows], expect).verdict == "inconclusive"


@pytest.mark.parametrize("kind", ["discards", "savings"])
def test_the_figures_show_the_shares(kind):
    names = ["all"] if kind == "discards" else [f"one {depth}" for depth in range(2, 10)]
    spec = FigureSpec(file="x", kind=kind, algorithms=names, relative_to="base")
    figure, _ = draw(spec, analysed(*experiment("rule", 0.5, 0.8, instances=3)))
    depths, percents = figure.axes[0].lines[0].get_data()
    assert list(depths) == list(range(2, 10))
    assert percents == pytest.approx([50] * 4 + [20] * 4, abs=1)
