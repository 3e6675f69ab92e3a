"""Configs given in Python, changed by `extends` or `--set`, or pasted from a web page."""

from functools import partial

import numpy as np
import pytest

from noidle import InputError
from noidle_lab.config import loading
from noidle_lab.config.loading import load_config
from noidle_lab.planning.plan import make_plan

THESIS = "{generator: thesis, n: 9, a: 45, repeats: 20, time_limit: 5}"
TAILLARD = "{benchmark: taillard, names: ta001, repeats: 3, no_idle: false}"
SWITCHES = [
    (THESIS, {"files": "x.csv"}, {"time_limit": 5}),
    (THESIS, {"benchmark": "taillard"}, {"time_limit": 5}),
    (THESIS, {"generator": "uniform", "m": 3}, {"n": 9, "repeats": 20, "time_limit": 5}),
    (TAILLARD, {"files": "x.csv"}, {"repeats": 3, "no_idle": False}),
    (TAILLARD, {"generator": "thesis", "n": 4, "a": 7}, {}),
    ("{files: x.csv, rows: jobs}", {"benchmark": "taillard"}, {}),
]


@pytest.mark.parametrize(("old", "new", "kept"), SWITCHES)
def test_another_kind_of_source_inherits_only_what_suits_it(lab, old, new, kept):
    base = lab.write("base.yaml", f"instances: {old}\nalgorithms: [auto]\n")
    child = lab.write("child.yaml", f"extends: base.yaml\ninstances: {new}\n")
    settings = [f"instances.{key}={value}" for key, value in new.items()]
    for loaded in (load_config(child), load_config(base, settings)):
        assert loaded.tree.plain()["instances"] == new | kept


def test_a_fault_in_the_new_source_is_the_childs(lab):
    lab.write("base.yaml", f"instances: {THESIS}\nalgorithms: [auto]\n")
    for source in ("{files: x.csv, n: 5}", "{generator: unifrom}", "{generator: uniform}"):
        with pytest.raises(InputError, match=r"child\.yaml, line 2") as caught:
            load_config(lab.write("child.yaml", f"extends: base.yaml\ninstances: {source}\n"))
        assert "base.yaml" not in str(caught.value)


def test_a_source_whose_keys_are_removed_one_by_one_keeps_the_rest(lab):
    lab.write("base.yaml", f"instances: {THESIS}\nalgorithms: [auto]\n")
    child = "extends: base.yaml\ninstances: {generator: ~, n: ~, a: ~, files: x.csv}\n"
    assert load_config(lab.write("child.yaml", child)).config.instances[0].repeats == 20


def test_functions_reach_the_schema_untouched(lab, monkeypatch):
    class Reached(Exception):
        pass

    def validate(plain):
        raise Reached(plain)

    monkeypatch.setattr(loading.Config, "model_validate", validate)
    base = lab.write("base.yaml", f"instances: {THESIS}\n")
    bound = partial(max, 1)
    entry = {"name": "x", "function": sorted, "parameters": {"d": np.int64(2)}}
    with pytest.raises(Reached) as caught:
        load_config(
            {"extends": base, "algorithms": (len, entry)}, [("algorithms.1.parameters.b", bound)]
        )
    assert caught.value.args[0]["algorithms"] == [len, entry | {"parameters": {"d": 2, "b": bound}}]


@pytest.mark.parametrize("value", [{1, 2}, float("nan"), object()])
def test_other_objects_are_refused(value):
    with pytest.raises(InputError, match="config: it cannot hold"):
        load_config({"time_limit": value})


PLAIN = "instances: \n  generator: uniform\n  n: 5\n  m: 2\nalgorithms: [auto]\n"


@pytest.mark.parametrize("space", ["\xa0", "\u2003", "\u2009", "\u202f", "\u3000", " \u200b"])
@pytest.mark.parametrize("count", [1, -1])
def test_spaces_that_were_pasted_in_are_spaces(lab, space, count):
    lab.config.write_text(PLAIN)
    expected = load_config(lab.config).config
    lab.config.write_text(PLAIN.replace(" ", space, count), encoding="utf-8")
    assert load_config(lab.config).config == expected


def test_a_no_break_space_in_quotes_is_kept(lab):
    figure = 'figures: [{file: f, x: n, y: seconds, title: "Fig.\xa01"}]'
    assert load_config(lab.write("c.yaml", PLAIN + figure)).config.figures[0].title == "Fig.\xa01"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("instances: ", "instances：", "line 1: .*full-width"),
        ("n: 5", "n：5", "line 3: .*full-width"),
        ("instances: ", "instances:\t", "line 1: .*a tab"),
        ("[auto]", "\n  - auto\n– mip", "line 7: .*not the plain -"),
    ],
)
def test_look_alikes_of_yamls_signs_are_named(lab, old, new, cause):
    with pytest.raises(InputError, match=cause):
        load_config(lab.write("c.yaml", PLAIN.replace(old, new)))


def test_a_note_is_said_once_for_all_files_of_a_source(lab, caplog):
    for index in range(4):
        lab.write(f"shop{index}.txt", f"3 2 99{index} 40\n5 7 {index}\n8 3 6\n")
    plan = make_plan(
        load_config(lab.write("c.yaml", "instances: {files: shop*}\nalgorithms: auto"))
    )
    (note,) = caplog.messages
    assert note.endswith("shop1.txt and 2 more)")
    assert len(plan.cases) == 4


def test_a_claim_about_depths_must_name_a_grid():
    with pytest.raises(InputError, match="must name an algorithm with a `grid`"):
        load_config("claims_near_root", ["claims.checks.of=I22"])
