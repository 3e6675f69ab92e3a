"""Ordinary code that a runner can get wrong. Short jobs first gives 174, and long first 207."""

import bz2
import shutil
import sqlite3
import subprocess
from pathlib import Path

import pytest

import noidle
import noidle_lab

CASES = Path(__file__).parent / "cases"
BY_SIGN = """
def solve(instance):
    return sorted(range(instance.n), key=lambda j: sign() * int(instance.times[:, j].sum()))
"""


@pytest.fixture
def case(lab):
    def run(name=None, **options):
        if name:
            shutil.copytree(CASES / name, lab.folder, dirs_exist_ok=True)
            shutil.copy(CASES / "shop.csv", lab.folder)
            shutil.copy("c.yaml", lab.config)
        return lab.run(**options)

    return run


def objectives(runs):
    return {name: list(each) for name, each in runs.groupby("algorithm")["objective"]}


def test_an_edited_helper_redoes_the_run(lab, case, capsys):
    assert objectives(case("stale-helper")) == {"mine": [174]}
    lab.write("lib/rule.py", "SIGN = 1  # only a comment\n")
    case()
    assert lab.stored() == [1]
    lab.write("lib/rule.py", "SIGN = -1\n")
    assert objectives(case()) == {"mine": [207]}
    assert "1 because lib/rule.py changed" in capsys.readouterr().err


def build_library(lab, sign):
    lab.write("rule.c", f"int sign(void) {{ return {sign}; }}")
    subprocess.run(["cc", "-shared", "-fPIC", "-o", "rule.so", "rule.c"], check=True)


def write_text(name, text="{}"):
    return lambda lab, sign: lab.write(name, text.format(sign))


MODULE = write_text("elsewhere/rule.py", "SIGN = {}")
C_SOURCE = "int main(void) {{ return 1 + {}; }}"
COMPILE = """
import functools, os, subprocess
def build(): subprocess.run(['cc', 'sign.c', '-o', 'sign'], check=True)
sign = functools.cache(lambda: subprocess.call(['./sign']) - 1)
"""
WAYS = {
    "PYTHONPATH": ("sign = lambda: __import__('rule').SIGN", MODULE),
    "importlib": (
        "import importlib.util as u\n"
        "spec = u.spec_from_file_location('r', 'elsewhere/rule.py'); r = u.module_from_spec(spec)\n"
        "spec.loader.exec_module(r); sign = lambda: r.SIGN",
        MODULE,
    ),
    "runpy": ("import runpy; sign = lambda: runpy.run_path('elsewhere/rule.py')['SIGN']", MODULE),
    "data": ("import numpy; sign = lambda: int(numpy.loadtxt('sign.txt'))", write_text("sign.txt")),
    "compressed data": (
        "import bz2; sign = lambda: int(bz2.open('sign.bz2').read())",
        lambda lab, sign: (lab.folder / "sign.bz2").write_bytes(bz2.compress(b"%d" % sign)),
    ),
    "a database by its URI": (
        "import sqlite3\n"
        "sign = lambda: next(sqlite3.connect('file:s.db?mode=ro', uri=True).execute(ASK))[0]\n"
        "ASK = 'pragma user_version'",
        lambda lab, sign: sqlite3.connect(lab.folder / "s.db").execute(
            f"pragma user_version={sign}"
        ),
    ),
    "data that appears": (
        "import os; sign = lambda: -1 if os.path.exists('sign-1') else 1",
        lambda lab, sign: lab.write(f"sign{sign}", ""),
    ),
    "a module that appears": (
        "try: from fast import SIGN\nexcept ImportError: SIGN = 1\nsign = lambda: SIGN",
        lambda lab, sign: lab.write("fast.py" if sign < 0 else "other.py", "SIGN = -1"),
    ),
    "shared library": (
        "import ctypes; sign = lambda: ctypes.CDLL('./rule.so').sign()",
        build_library,
    ),
    "data that goes": (
        "import os; sign = lambda: 1 if os.path.exists('plus') else -1",
        lambda lab, sign: lab.write("plus", "") if sign > 0 else (lab.folder / "plus").unlink(),
    ),
    "data opened for updating": (
        "sign = lambda: int(open('sign.txt', 'r+').read())",
        write_text("sign.txt"),
    ),
    "compiled at import": (COMPILE + "build()", write_text("sign.c", C_SOURCE)),
    "compiled if it is newer": (
        COMPILE + "age = os.path.getmtime\n"
        "if not os.path.exists('sign') or age('sign.c') > age('sign'): build()",
        write_text("sign.c", C_SOURCE),
    ),
    "a spawned helper": (
        "import functools, multiprocessing\ndef read(): return __import__('rule').SIGN\n"
        "sign = functools.cache(lambda: multiprocessing.get_context('spawn').Pool(1).apply(read))",
        MODULE,
    ),
    "wrapped script": (
        "import subprocess; sign = lambda: int(subprocess.check_output(['sh', 'sign.sh']))",
        write_text("sign.sh", "echo {}"),
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_an_edit_is_seen_however_the_code_reaches_it(lab, case, monkeypatch, way):
    if way.startswith(("shared", "compiled")) and not shutil.which("cc"):
        pytest.skip("no C compiler")
    source, provide = WAYS[way]
    provide(lab, 1)
    monkeypatch.syspath_prepend(lab.folder / "elsewhere")
    case("stale-helper")
    lab.write("mine.py", source + BY_SIGN)
    assert objectives(case()) == objectives(case()) == {"mine": [174]}
    assert lab.stored() == [2]
    provide(lab, -1)
    assert objectives(case()) == objectives(case()) == {"mine": [207]}
    assert lab.stored() == [3]


def test_a_file_that_a_child_has_just_written_does_not_count(lab):
    source = """
        import os
        def mine(instance):
            os.system("echo $$ >process.txt")
            assert os.path.exists("process.txt")
            return range(instance.n)
    """
    lab.define(source, own=["mine"], runs_per_instance=2)
    assert list(lab.run()["status"]) == list(lab.run()["status"]) == ["feasible"] * 2
    assert lab.stored() == [1, 1]


def test_a_child_process_may_report(lab):
    source = """
        import multiprocessing
        def mine(instance, report):
            island = multiprocessing.Process(target=report, args=[instance.times[1].argsort()])
            island.start(), island.join()
            return (-instance.times[1]).argsort()
    """
    lab.write("shop.csv", "Job,M1,M2\nA,1,9\nB,1,2\nC,1,4\n")
    lab.define(source, own=["mine"], instances={"files": "shop.csv"})
    assert lab.run().order[0] == "1 2 0"


def test_depends_on_covers_what_cannot_be_seen(lab, case):
    case("stale-helper")
    lab.write("mine.py", "import os; sign = lambda: int(*os.listdir('signs'))" + BY_SIGN)
    file = lab.write("signs/1", "")
    overrides = {"algorithms.depends_on": ["signs/*"]}
    assert objectives(case(overrides=overrides)) == {"mine": [174]}
    file.rename("signs/-1")
    assert objectives(case(overrides=overrides)) == {"mine": [207]}
    with pytest.raises(noidle.InputError, match="depends_on: no file matches"):
        case(overrides={"algorithms.depends_on": "sings/*"})


def test_files_that_the_runs_write_do_not_count(lab):
    source = """
        import os, pathlib
        def f(instance):
            count = pathlib.Path("count")
            count.write_text(count.read_text() + "x" if count.exists() else "x")
            os.system(f"seq 0 {instance.n - 1} > order")
            return map(int, open("order"))
    """
    lab.define(source, ["f"], n=[4, 5, 6])
    lab.run()
    lab.run(overrides={"name": "other"})
    assert (lab.stored(), (lab.folder / "count").read_text()) == ([1, 1, 1], "xxx")


def test_a_copied_project_is_judged_by_its_own_files(lab, case, tmp_path_factory, monkeypatch):
    case("stale-helper")
    copy = shutil.copytree(lab.folder, tmp_path_factory.mktemp("x") / "copy")
    monkeypatch.chdir(copy)
    assert noidle_lab.run("trial.yaml", jobs=1)["seconds"].equals(case()["seconds"])
    (copy / "lib/rule.py").write_text("SIGN = -1")
    assert objectives(noidle_lab.run("trial.yaml", jobs=1)) == {"mine": [207]}


def test_runs_of_two_versions_of_a_file_make_no_table(lab):
    source = """
        import io
        def f(instance):
            step = int(open("step").read())
            if instance.n == 4:  # stands for the user's editor
                io.FileIO("step", "w").write(b"-1")
            return range(instance.n)[::step]
    """
    lab.define(source, ["f"], n=[4, 5], give_up=True)
    lab.write("step", "1")
    with pytest.raises(noidle.InputError, match="step was not the same for all the runs of f"):
        lab.run(overrides={"instances.n": [3, 4, 5]})


def test_wrappers_with_the_same_text_stay_apart(case):
    assert objectives(case("same-wrapper")) == {"old": [207], "new": [174]}
    assert objectives(case(overrides={"name": "again"})) == {"old": [207], "new": [174]}


def test_helpers_with_the_same_name_stay_apart(case):
    assert objectives(case("same-helper-name")) == {"short": [174], "long": [207]}


def test_each_run_starts_from_the_state_after_import(lab, case):
    runs = case("module-state")
    assert (list(runs["objective"]), set(runs["status"])) == ([174] * 9, {"feasible"})
    assert (lab.folder / "log.txt").read_text() == "a run\n" * 3


def test_a_change_of_folder_ends_with_its_run(case):
    assert objectives(case("chdir"))["saved"] == [174] * 3


def test_the_seed_reaches_numba(case):
    orders = list(case("numba-seed")["order"])
    assert orders == list(case(fresh=True)["order"])
    assert len(set(orders)) > 1


def test_a_late_answer_does_not_count(lab, case, capsys):
    lab.draws = True
    late, punctual = case("late-answer").itertuples()
    assert (late.objective, late.late_objective, late.status) == (207, 148, "time_limit")
    assert (late.order, punctual.objective) == ("2 0 3 1 4", 174)
    outputs = [
        lab.out / "trial" / name for name in ("deviation.md", "deviation.tex", "report.html")
    ]
    for text in (capsys.readouterr().out, *(path.read_text() for path in outputs)):
        assert "Late answers" in text
