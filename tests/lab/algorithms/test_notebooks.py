"""Functions that have no file, published values, and a user's bound in a config."""

import json
import textwrap

import pytest

import noidle
import noidle_lab
from noidle_lab.command.cli import main

CELL = """
    import numba
    STEP, NAMES = 1, {"a", "b", "c"}
    class Rule:
        def step(self): return STEP
    @numba.njit
    def one(): return 1
    def helper(): return Rule().step() * one() * bool(NAMES)
    def mine(instance): return range(instance.n)[:: helper()]
"""
INSTANCES = {"generator": "thesis", "n": 4, "a": 45}


def cell(text=CELL, name="<cell 1>"):
    namespace = {"__name__": "__main__"}
    exec(compile(textwrap.dedent(text), name, "exec"), namespace)
    return namespace


def test_a_function_of_a_cell_is_redone_when_it_or_a_global_changes(lab):
    def run(namespace):
        config = {"instances": INSTANCES, "algorithms": [namespace["mine"]]}
        return noidle_lab.run(config, jobs=1).iloc[0]

    first = run(cell())
    assert (first.algorithm, first.order) == ("mine", "0 1 2 3")
    again = cell("\n\n" + CELL, "<cell 2>")
    assert run(again).seconds == first.seconds
    again["STEP"] = -1
    assert run(again).order == "3 2 1 0"
    assert run(cell(CELL.replace("return 1", "return -1"))).order == "3 2 1 0"
    provenance = json.loads((lab.out / "experiment" / "provenance.json").read_text())
    assert provenance["config"]["algorithms"][0]["function"] == "mine"


@pytest.mark.parametrize(
    "source",
    [
        "from random import random as draw",
        "from numpy.random import random as draw",
        "import numpy; draw = numpy.random.default_rng().random",
        "import functools, random\n@functools.cache\n"
        "def draw(k=2): return draw(k - 1) if k else random.random()",
    ],
)
def test_a_cell_draws_by_the_seed_and_is_reused_in_another_session(lab, source):
    def run():
        namespace = cell(
            f"{source}\ndef mine(i): return sorted(range(i.n), key=lambda j: draw() * j * 99 % 1)"
        )
        config = {"instances": INSTANCES | {"n": 12}, "algorithms": [namespace["mine"]]}
        runs = noidle_lab.run(config | {"runs_per_instance": 2}, jobs=1)
        namespace["draw"]()
        return runs

    first = run()
    assert first["order"].nunique() == 2
    assert list(run()["seconds"]) == list(first["seconds"])


def test_a_pool_finds_a_helper_from_a_cell(lab):
    source = """
        import multiprocessing
        def backward(n): return range(n)[::-1]
        def mine(instance): return multiprocessing.Pool(1).apply(backward, [instance.n])
    """
    runs = noidle_lab.run({"instances": INSTANCES, "algorithms": [cell(source)["mine"]]}, jobs=1)
    assert runs.order[0] == "3 2 1 0"


def test_a_setting_that_only_the_notebook_has_changed_is_warned_of(lab, monkeypatch):
    lab.write("my_settings.py", "STEP = 1\nSAME = 2\nCACHE = {}\n")
    monkeypatch.syspath_prepend(lab.folder)
    source = (
        "import my_settings as s\ns.STEP = s.CACHE[0] = -1\nmine = lambda i: range(4)[:: s.STEP]"
    )
    config = {
        "instances": INSTANCES,
        "algorithms": [{"name": "x", "function": cell(source)["mine"]}],
    }
    with pytest.warns(UserWarning, match="my_settings.STEP has another value") as caught:
        assert noidle_lab.run(config, jobs=1).order[0] == "0 1 2 3"
    assert len({str(each.message) for each in caught}) == 1


def test_a_local_function_with_a_grid(lab):
    def mine(instance, step):
        return range(instance.n)[::step]

    entry = {"name": "x", "function": mine, "grid": {"step": [1, -1]}}
    runs = noidle_lab.run({"instances": INSTANCES, "algorithms": [entry]}, jobs=1)
    assert (list(runs["order"]), list(runs["step"])) == (["0 1 2 3", "3 2 1 0"], [1, -1])


def test_a_global_that_cannot_be_sent_is_explained(lab):
    mine = cell("import threading\nLOCK = threading.Lock()\ndef mine(instance): LOCK")["mine"]
    with pytest.raises(noidle.InputError, match="mine cannot be sent to a worker"):
        noidle_lab.run({"instances": INSTANCES, "algorithms": [mine]})


def test_published_values_are_quoted_for_the_instances_that_they_cover(lab):
    lab.write("paper.csv", "instance,value\nta001,14051.6\nta099,1\n")
    instances = {"benchmark": "taillard", "names": "ta001-ta002"}
    entries = [{"name": "IG", "published": "paper.csv"}]
    source = "def f(instance): return range(instance.n)"
    lab.define(source, ["f"], entries, instances=instances, runs_per_instance=2)
    (row,) = lab.run().query("algorithm == 'IG'").itertuples()
    assert (row.instance, row.status, row.quoted) == ("ta001", "quoted", 14051.6)
    lab.write("paper.csv", "ta001,14.051\n")
    with pytest.raises(noidle.InputError, match="line 1: expected a total completion time"):
        lab.run()


def test_an_invalid_rule_is_shown_on_its_smallest_instance_and_redone_alone(lab, capsys):
    entry = {"name": "N", "method": "B", "parameters": {"rule": "mine.py:rule"}}
    lab.define("def rule(node, job): return True", methods=["B", entry], n=[7, 6])
    assert main([str(lab.config), "--jobs", "1"]) == 1
    assert "on which N is wrong is n6_a45_b30-59_s0_r0: noidle.Inst" in capsys.readouterr().err
    lab.write("mine.py", "def rule(node, job): return False")
    runs = lab.run()
    assert list(runs["proof"]) == ["integer", "unchecked"] * 2
    assert lab.stored() == [1, 2] * 2


def test_redo_makes_the_runs_of_one_entry_again(lab):
    entry = {"name": "g", "function": "mine.py:f", "grid": {"d": [1, 2]}}
    lab.define("def f(instance, d=0): return range(instance.n)", ["f"], [entry])
    lab.run()
    assert main([str(lab.config), "--jobs", "1", "--redo", "g"]) == 0
    lab.run(redo="g d=2")
    assert lab.stored() == [2, 3, 1]
    with pytest.raises(noidle.InputError, match="--redo: unknown algorithm 'h'"):
        lab.run(redo=["h"])


def test_an_interrupted_redo_is_remembered(lab, monkeypatch, capsys):
    def interrupt(*_):
        raise KeyboardInterrupt

    lab.define("def mine(instance): return range(instance.n)", own=["mine"])
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("noidle_lab.command.call._carry_out", interrupt)
        lab.run(redo="mine")
    for redo, warns in (((), True), ("mine", False)):
        lab.run(redo=redo)
        assert ("--redo was interrupted, so" in "".join(capsys.readouterr())) == warns


def test_a_function_may_have_the_name_of_a_baseline(lab):
    lab.define("def neh(instance): return range(instance.n)", ["neh"])
    assert list(lab.run()["order"]) == ["0 1 2 3"]
