"""Configs given in Python, changed by `extends` or `--set`, or pasted from a web page."""

from functools import partial

import numpy as np
import pytest

from noidle import InputError
from noidle_lab.config import loading
from noidle_lab.config.loading import load_config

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
