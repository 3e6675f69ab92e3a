"""Configs as people type them: each gives what was meant, or names its line and the cause."""

from pathlib import Path

import pytest

from noidle import THESIS_VARIANTS, InputError
from noidle_lab.config.loading import load_config
from noidle_lab.planning.plan import make_plan

ROOT = Path(__file__).parents[3]
CONFIG = """\
name: trial
instances:
  generator: thesis
  n: 9
  a: 45
algorithms: [I22]
time_limit: 60
"""


def load(lab, old="", new="", settings=()):
    assert old in CONFIG
    return load_config(lab.write("c.yaml", CONFIG.replace(old, new, 1)), settings)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("1e3", [1000]),
        ("010", [10]),
        ("12.0", [12]),
        ("1_000", [1000]),
        ('"12"', [12]),
        *((typed, [9, 10, 11]) for typed in ("9-11", "9:11", "9..11", "9 to 11", "9–11")),
        ("9, 11", [9, 11]),
        ("[9,11]", [9, 11]),
        ("[10,100,1000]", [10, 100, 1000]),
        ("[9:10, 1e2]", [9, 10, 100]),
        ("{from: 9, to: 13, step: 2}", [9, 11, 13]),
    ],
)
def test_numbers_mean_what_was_meant(lab, typed, meant):
    assert load(lab, "n: 9", f"n: {typed}").config.instances[0].n == meant


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("n: 9", "n: 1,000", 4, "one number or several"),
        ("n: 9", "n: [1,000]", 4, "one number or several"),
        ("n: 9", "n: [9, 2,500]", 4, "one number or several"),
        ("n: 9", "n: {from: 9, to: 1,000}", 4, "one number or several"),
        ("n: 9", "n: {from: 13, to: 9}", 4, "from 13 is above to 9"),
        ("n: 9", "n: 13-9", 4, "backwards"),
        ("n: 9", "n: 9.5", 4, "whole number"),
        ("n: 9", "n: yes", 4, "whole number"),
        ("n: 9", "n: 2026-13-45", 4, "whole number"),
        ("n: 9", "n: []", 4, "empty"),
        ("n: 9", "n: 1-1e30", 4, "limit of 1,000,000 runs"),
        ("n: 9", "n: 2.000", 4, "ambiguous"),
        ("n: 9", r'n: "\UFFFFFFFF"', 4, "escape"),
        ("n: 9", "n: 9\n  n: 10", 5, "given twice"),
        ("  n: 9", "\tn: 9", 4, "a tab"),
        ("n: 9", "n: 9\n  b: [30, 59]", 5, "not a list"),
        ("n: 9", "n: 9\n  repeat: 2", 5, "Did you mean 'repeats'"),
        ("n: 9", "n: 2-2000\n  repeats: 1000", 2, "limit of 1,000,000 runs"),
        ("n: 9", "n: 1e7\n  repeats: 1000", 2, "operations"),
        ("n: 9", "n: " + "[" * 500 + "]" * 500, 4, "nested"),
        ("n: 9", "n: &loop [*loop]", 4, "refers to nothing"),
        ("n: 9", "n: !!python/tuple [9]", 4, "tags"),
        ("thesis", "thesys", 3, "Did you mean 'thesis'"),
        ("algorithms", "algoritms", 6, "Did you mean 'algorithms'"),
        ("[I22]", "\n  - I22\n  - level", 8, "Did you mean 'levels'"),
        ("I22", "{name: i22, function: a.py:f}", 6, "built-in"),
        ("I22", "{name: x, function: absent.py:f}", 6, "cannot be read"),
        ("60", "1,5", 7, "expected a value"),
        ("60", "1:30", 7, "expected a value"),
        ("60", "0", 7, "above 0"),
        ("60", "60\nmemory_limit: 2048", 8, "with its unit"),
        ("60", "60\n---\nname: other", 9, "second document"),
        ("60", "60\nfigures: [{file: ../x, x: n, y: seconds}]", 8, "file"),
        ("60", "60\nextends: c.yaml", 8, "circle"),
        *(("trial", name, 1, "inside --out") for name in ("../x", "/tmp/x", "..", "a\\b")),
        (CONFIG, "", 1, "empty"),
        (CONFIG, "- I22", 1, "key: value"),
    ],
)
def test_faults_name_their_line_and_cause(lab, old, new, line, cause):
    with pytest.raises(InputError, match=rf"c\.yaml, line {line}: .*{cause}"):
        make_plan(load(lab, old, new))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(lab, encoding, line_end):
    lab.config.write_bytes(CONFIG.replace("trial", "café").replace("\n", line_end).encode(encoding))
    assert load_config(lab.config).config == load(lab, "trial", "café").config


def test_names_limits_and_algorithms(lab):
    assert load(lab, "trial", "007").config.name == "007"
    assert load(lab, "60", "2 min").config.time_limit == 120
    assert load(lab, "60", "60\nmemory_limit: 1.5 GiB").config.memory_limit == 3 << 29
    plan = make_plan(load(lab, "[I22]", "[MIP, i22, A^I_22, Thesis]"))
    others = [name for name in THESIS_VARIANTS if name != "I22"]
    assert [algorithm.name for algorithm in plan.algorithms] == ["mip", "I22", *others]


def test_oversized_and_expanding_files_are_refused(lab):
    with pytest.raises(InputError, match="larger than"):
        load(lab, "60", "60\n" + "# padding\n" * 30_000)
    levels = [f"k{i + 1}: &k{i + 1} [{', '.join([f'*k{i}'] * 9)}]" for i in range(9)]
    with pytest.raises(InputError, match="aliases expanded"):
        load(lab, "60", "\n".join(["60", "k0: &k0 x", *levels]))


def test_extends_merges_mappings_and_keeps_paths_with_their_file(lab):
    lab.write("common/own.py", "def f(instance): ...")
    lab.write("common/base.yaml", CONFIG.replace("I22", "{name: own, function: own.py:f}"))
    child = lab.write("child.yaml", "extends: common/base.yaml\ninstances: {n: 5}\ntime_limit: ~")
    config = make_plan(load_config(child)).config
    assert (config.name, config.time_limit) == ("child", None)
    assert (config.instances[0].n, config.instances[0].a) == ([5], [45])
    lab.write("common/base.yaml", CONFIG.replace("45", "-1"))
    with pytest.raises(InputError, match=r"base\.yaml, line 5"):
        load_config(child)


def test_settings(lab):
    config = load(lab, settings=["instances.n=5:6", "algorithms=B,i", "time_limit=null"]).config
    assert (config.instances[0].n, config.algorithms, config.time_limit) == (
        [5, 6],
        ["B", "I"],
        None,
    )
    with pytest.raises(InputError, match=r"--set time_limt=1: .*'time_limit'"):
        load(lab, settings=["time_limt=1"])


def test_a_setting_reaches_one_entry_of_a_list_or_all(lab):
    sources = load_config("chapter3", ["instances.n=7", "instances.1.n=8"]).config.instances
    assert [source.n for source in sources] == [[7], [8], [7], [7]]


def test_shipped_configs_are_found_by_name(lab):
    assert load_config("smoke").config.name == "smoke"
    with pytest.raises(InputError, match="Did you mean 'smoke'"):
        load_config("smok")


@pytest.mark.parametrize("path", [*ROOT.glob("configs/*.yaml"), *ROOT.glob("examples/*.yaml")])
def test_the_projects_own_configs_are_valid(path):
    assert make_plan(load_config(path)).runs
