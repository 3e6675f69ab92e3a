import re

import pytest

from noidle import InputError
from noidle_lab.config.loading import load_config
from noidle_lab.config.outputs import FigureSpec, check_axes
from noidle_lab.config.shipped import shipped_configs
from noidle_lab.planning.plan import make_plan

BASE = {"instances": {"generator": "thesis", "n": 5, "a": 45}, "algorithms": ["B", "I22"]}
CHECK = {"of": "a^i_22", "expect": "less", "against": "b"}


def test_values_as_people_write_them():
    figure = {"file": "fig.1.PNG", "algorithms": "i22", "where": {"a": "40-42"}}
    claim = {"statement": "x", "checks": CHECK, "margin": "2.5 %"}
    config = load_config(BASE | {"figures": [figure], "claims": [claim]}).config
    assert config.figures[0].file == "fig.1"
    assert config.figures[0].where.a == [40, 41, 42]
    assert config.claims[0].margin == 0.025
    assert config.claims[0].algorithms_used() == {"I22", "B"}


@pytest.mark.parametrize(
    ("key", "entry", "cause"),
    [
        *(("figures", {"file": file}, "folder") for file in ("../x", "/x", "a\\b", "C:x", "~")),
        ("tables", {"file": ".md"}, "1 to 200 bytes"),
        ("figures", {"file": "f", "y": "second"}, "Did you mean 'seconds'"),
        ("figures", {"file": "f", "kind": "depth", "y": "seconds"}, "y is one of nodes"),
        ("figures", {"file": "f", "kind": "cactus", "x": "n"}, "takes no x"),
        ("figures", {"file": "f", "by": "n"}, "must all differ"),
        ("figures", {"file": "f", "relative_to": "L"}, "not among `algorithms`"),
        ("figures", {"file": "f", "ratio_to": "I23"}, "Did you mean 'I22'"),
        ("figures", {"file": "f", "ratio_to": "B", "y": "deviation"}, "ratio_to needs"),
        ("figures", {"file": "f", "kind": "convergence", "y": "nodes"}, "excess, deviation"),
        ("figures", {"file": "f", "kind": "heatmap", "x": "d"}, "needs two axes"),
        ("figures", {"file": "f", "width": 85}, "as in 85 mm"),
        ("tables", {"file": "t", "kind": "comparison", "x": "n"}, "takes no x"),
        ("tables", {"file": "t", "kind": "comparison", "algorithms": "B"}, "at least two"),
        ("claims", {"statement": "x", "checks": CHECK, "margin": 5}, "write 5%"),
        ("claims", {"statement": "x", "checks": CHECK | {"of": "B"}}, "the same runs"),
        ("claims", {"statement": "x", "checks": CHECK | {"expcet": 1}}, "Did you mean 'expect'"),
    ],
)
def test_mistakes_are_named(key, entry, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        load_config(BASE | {key: [entry]})


@pytest.mark.parametrize(("x", "meant"), [("sizes", "size"), ("tenur", "tenure")])
def test_an_unknown_axis_is_named(x, meant):
    check_axes(FigureSpec(file="f", x="parameter_order", panels="order"), {"order"})
    with pytest.raises(InputError, match=f"x: unknown axis '{x}'. Did you mean '{meant}'"):
        check_axes(FigureSpec(file="f", x=x), {"tenure"})


def test_all_eight_claims_are_judged_on_a_seed_that_no_figure_uses():
    figures = [load_config(f"fig6_{number}").config for number in range(1, 10)]
    claims = [load_config(path).config for path in shipped_configs().glob("claims_*.yaml")]
    assert all(config.figures[0].file == config.name and not config.claims for config in figures)
    stated = {claim.statement[:7] for config in claims for claim in config.claims}
    assert stated >= {f"Claim {number}" for number in range(1, 9)}
    seen, fresh = ({config.instances[0].seed for config in each} for each in (figures, claims))
    assert not seen & fresh


def test_figures_share_their_runs_with_all_variants():
    def runs(name):
        return {run.task.key for run in make_plan(load_config(name)).runs}

    everything = runs("all_variants")
    assert len(everything) == 52 * 5 * 29
    assert runs("fig6_9") <= everything
    assert len(runs("fig6_3") & everything) == 9 * 5 * 29  # its first repeat


@pytest.mark.parametrize("path", sorted(shipped_configs().glob("*.yaml")), ids=lambda p: p.stem)
def test_each_shipped_config_is_valid_and_says_how_long_it_takes(path):
    assert load_config(path).config.name == path.stem
    assert re.search(r"^#.* Takes ", path.read_text("utf-8"), flags=re.MULTILINE)
