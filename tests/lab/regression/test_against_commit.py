"""`--against-commit` as a user runs it: in a repository of their own, or in one of noidle."""

import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import noidle
from noidle_lab.command.cli import main
from noidle_lab.regression.commit import sequential, timing

SPT = "def solve(instance):\n    return instance.b.argsort()\n"
MINE = "{name: mine, function: mine.py:solve}"


class Project:
    def __init__(self, folder, capsys):
        self.folder, self._capsys = folder, capsys
        folder.mkdir()
        self.git("init", "-q")
        self.configure(MINE)

    def git(self, *words):
        settings = ["-c", "user.name=A", "-c", "user.email=a@example.org"]
        return subprocess.check_output(["git", *settings, *words], cwd=self.folder, text=True)

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(textwrap.dedent(text))

    def configure(self, algorithms, more=""):
        instances = "instances: {generator: thesis, n: 6, a: [40, 45]}"
        self.write("check.yaml", f"{instances}\nalgorithms: [{algorithms}]\n{more}")

    def commit(self):
        self.git("add", "-A")
        self.git("commit", "-qm", "A step")

    def files(self):
        return {path: path.is_file() and path.read_bytes() for path in self.folder.rglob("*")}

    def check(self, *flags, revision="HEAD"):
        status = main(["check.yaml", f"--against-commit={revision}", "--jobs", "1", *flags])
        return status, "".join(self._capsys.readouterr())


@pytest.fixture
def project(tmp_path, monkeypatch, capsys):
    project = Project(tmp_path / "my project", capsys)
    monkeypatch.chdir(project.folder)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path))
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    return project


def test_an_edit_to_a_helper_fails_and_the_repository_stays_as_it_was(project):
    project.write("mine.py", "from helper import STEP\n" + SPT.replace("()", "()[::STEP]"))
    project.write("helper.py", "STEP = +1")
    project.write(".gitattributes", "helper.py export-ignore")
    project.configure(f"{MINE}, B, {{name: new, function: mine.py:new}}")
    project.commit()
    project.write("helper.py", "STEP = -1")
    project.git("add", "helper.py")
    project.write("mine.py", (project.folder / "mine.py").read_text() + "new = solve\n")
    files = project.files()
    status, text = project.check("--no-time")
    assert status == 1
    assert "REGRESSION: mine on n6_a40_b30-59_s0_r0: a worse objective" in text
    assert "B is not compared: noidle is not part of this repository." in text
    assert "mine.py defines no 'new'." in text
    assert project.files() == files


def test_a_slowdown_is_seen_behind_a_memo(project, monkeypatch):
    source = """
        import functools, time
        @functools.cache
        def work(a):
            time.sleep({})
        def solve(instance):
            import late
            if not late.done:
                late.done.append(work(instance.a))
            return instance.b.argsort()
    """
    project.write("mine.py", source.format(0.001))
    project.write("late.py", "done = []")
    project.commit()
    project.write("mine.py", source.format(0.03))
    monkeypatch.setattr(sequential, "FEWEST_PAIRS", 3)
    status, text = project.check()
    assert status == 1
    assert "REGRESSION: mine is slower" in text


def test_the_budget_ends_the_timing(project, monkeypatch, tmp_path):
    project.write("mine.py", SPT)
    project.commit()
    project.write("mine.py", SPT + "EDITED = True\n")
    monkeypatch.setattr(timing, "_LEAST_SECONDS_OF_TURNS", 1)
    monkeypatch.setattr(timing, "_ENOUGH_TURNS", 500)  # of 2 ms, which outlast the budget
    monkeypatch.setattr(timing, "_SAMPLE_SECONDS", 0.005)
    status, text = project.check("--timing-budget", "1", "--out", str(tmp_path / "out"))
    assert status == 0
    assert "inconclusive" in text
    assert "from 1 pair of" in text
    assert "mine was timed on 1 of its 2 runs." in text
    assert (tmp_path / "out/check/before/runs.csv").read_text().count("feasible") == 2


def test_a_package_installed_from_the_repository_comes_from_each_version(project, monkeypatch):
    project.write("mine.py", "from ours import solve")
    project.write("src/ours/__init__.py", SPT.replace("()", "()[::-1]"))
    project.commit()
    project.write("src/ours/__init__.py", SPT)
    monkeypatch.syspath_prepend(project.folder / "src")
    status, text = project.check("--no-time")
    assert status == 0
    assert "a better objective" in text


def test_a_cached_kernel_follows_its_callee(project):
    source = """
        from numba import njit
        from helper import step
        @njit(cache=True)
        def kernel():
            return step()
        def solve(instance):
            return instance.b.argsort()[::kernel()]
    """
    helper = "from numba import njit\n@njit\ndef step():\n    return {}\n"
    project.write("mine.py", source)
    project.write("helper.py", helper.format("+1"))
    project.commit()
    assert project.check("--no-time")[0] == 0
    project.write("helper.py", helper.format("-1"))
    assert project.check("--no-time")[0] == 1
    assert not list(project.folder.rglob("__pycache__"))


def test_a_heuristic_that_is_killed_is_judged_by_what_it_reported(project):
    source = """
        import time
        def solve(instance, report, seed):
            report(instance.b.argsort()[::{}])
            time.sleep(600 if (instance.a, seed) == (40, 0) else 0.06)
    """
    project.write("mine.py", source.format(1))
    project.configure(MINE, "time_limit: 0.05\nruns_per_instance: 4")
    project.commit()
    project.write("mine.py", source.format(-1))
    status, text = project.check()
    assert status == 1
    assert "REGRESSION: mine finds worse schedules" in text
    assert "over 8 runs" in text
    assert "runs to its limit" in text


def test_a_function_that_does_not_repeat_itself_is_judged_by_its_quality(project):
    source = "import random\nsolve = lambda _: random.SystemRandom().sample(range(500), 500)"
    project.write("mine.py", source)
    project.write(
        "check.yaml", f"instances: {{generator: uniform, n: 500, m: 2}}\nalgorithms: [{MINE}]"
    )
    project.commit()
    project.write("mine.py", source + "\nEDITED = True")
    status, text = project.check("--no-time")
    assert status == 0
    assert "inconclusive: add seeds" in text


def test_a_run_that_has_become_very_slow_is_among_those_timed():
    seconds = dict.fromkeys(range(100), (0.1, 0.1)) | {"slow": (2.0, 30.0)}
    assert "slow" in timing.sample(seconds)
    assert len(timing.sample(seconds)) == 8


@pytest.mark.parametrize(
    ("source", "says"),
    [
        (SPT.replace("return", "1 / 0; "), "division by zero (mine.py, line 2)"),
        (SPT.replace("return", "import os; os._exit(3); "), "exited with status 3"),
        (SPT.replace("return", ""), "it returned None"),
    ],
    ids=["raises", "dies", "forgets to return"],
)
def test_a_run_that_now_fails_is_explained(project, source, says):
    project.write("mine.py", SPT)
    project.commit()
    project.write("mine.py", source)
    status, text = project.check("--set", "instances.a=40")
    assert status == 1
    assert "FAILED: mine on n6_a40" in text
    assert says in text


def test_a_file_that_the_commit_lacks_is_named(project):
    reads = "open(__file__[:-2] + 'txt').close(); return"
    project.write("mine.py", SPT.replace("return", reads))
    project.commit()
    project.write("mine.txt", "")
    status, text = project.check()
    assert status == 2
    assert "it needs mine.txt, which the commit does not hold" in text


def test_a_fault_that_was_mended_is_no_regression(project):
    project.write("mine.py", SPT.replace("return", "1 / 0; return"))
    project.commit()
    project.write("mine.py", SPT)
    status, text = project.check()
    assert status == 0
    assert "mine has runs that fail at HEAD" in text


def test_in_a_checkout_each_version_runs_its_own_solver(project):
    solver = project.folder / "solver" / "noidle"
    unwanted = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(noidle.__file__).parent, solver, ignore=unwanted)
    project.write(".gitignore", "__pycache__")
    source = (solver / "solving/solve.py").read_text()
    as_released = """
        import dataclasses
        _solve = solve
        def solve(instance, method, time_limit=None, *, memory_limit=None, seed=0):
            return dataclasses.replace(_solve(instance, method), nodes={})
    """
    for later in ("for_runner.py", "runtime/user_kernels.py"):  # than the first release
        (solver / later).unlink()
    project.write("solver/noidle/solving/solve.py", source + textwrap.dedent(as_released).format(7))
    project.commit()
    project.write("solver/noidle/solving/solve.py", source + textwrap.dedent(as_released).format(9))
    project.write(
        "check.yaml",
        """
        instances: {generator: idm, n: 6, m: 3}
        algorithms: [dominance, {name: fixed, method: heuristic, parameters: {work: 10}}]
        """,
    )
    status, text = project.check("--no-time")
    assert status == 1
    assert "more nodes: 7 → 9" in text
    assert "fixed is not compared: at HEAD, " in text
    assert "methods take no parameters." in text
    assert "FAILED" not in text


@pytest.mark.parametrize(
    "revision", ["nowhere", "", "--all", "HEAD:mine.py", "HEAD..HEAD", "0" * 40]
)
def test_a_bad_revision_is_bad_input(project, revision):
    project.write("mine.py", SPT)
    project.commit()
    status, text = project.check(revision=revision)
    assert status == 2
    assert f"{revision!r} is not a commit of the repository" in text


def test_nothing_to_compare_is_bad_input(project):
    project.commit()
    project.write("mine.py", SPT)
    status, text = project.check()
    assert (status, "there is no mine.py" in text) == (2, True)
    project.configure("B")
    status, text = project.check()
    assert (status, "holds neither noidle nor a function" in text) == (2, True)
    shutil.rmtree(project.folder / ".git")
    status, text = project.check()
    assert (status, "is not in a git repository" in text) == (2, True)


CASES = Path(__file__).parents[1] / "execution" / "cases"
BY_RULE = (
    "def solve(instance):\n"
    "    return sorted(range(instance.n), key=lambda j: sign() * int(instance.times[:, j].sum()))\n"
)


@pytest.fixture
def shop(project):
    shutil.copytree(CASES / "against-commit", project.folder, dirs_exist_ok=True)
    shutil.copy(CASES / "shop.csv", project.folder)
    shutil.copy(project.folder / "c.yaml", project.folder / "check.yaml")
    return project


def assert_worse(project):
    status, text = project.check("--no-time")
    assert status == 1, text
    assert "a worse objective: 174 → 207" in text


def test_a_helper_on_a_relative_path_comes_from_the_commit(shop):
    shop.commit()
    shop.write("lib/rule.py", "SIGN = -1\n")
    assert_worse(shop)


def test_both_sides_prefer_the_module_beside_the_function(shop):
    shop.write("check.yaml", Path("check.yaml").read_text().replace("mine.py", "lib/mine.py"))
    shop.write("lib/mine.py", BY_RULE + "import rule; sign = lambda: rule.SIGN")
    shop.write("rule.py", "SIGN = -1")
    shop.commit()
    shop.write("lib/rule.py", "SIGN = -1")
    assert_worse(shop)


def test_a_script_whose_binary_the_commit_lacks_does_not_pass(project):
    project.write("run.sh", "./built")
    project.write(".gitignore", "built")
    project.write("built", "#!/bin/sh\necho 1 2 3 4 5 6")
    (project.folder / "built").chmod(0o755)
    project.write("mine.py", SPT)
    project.configure(f"{MINE}, {{name: script, command: sh run.sh}}")
    project.commit()
    status, text = project.check("--no-time")
    assert (status, "script cannot run as at HEAD" in text) == (2, True), text


def test_a_data_file_comes_from_the_commit(shop):
    shop.write("mine.py", BY_RULE + "sign = lambda: int(open('sign.txt').read())")
    shop.write("sign.txt", "1")
    shop.commit()
    shop.write("sign.txt", "-1")
    assert_worse(shop)


def test_a_submodule_comes_from_the_commit(shop):
    shop.git("-C", "lib", "init", "-q")
    shop.git("-C", "lib", "add", "-A")
    shop.git("-C", "lib", "commit", "-qm", "A rule")
    shop.commit()
    shop.write("lib/rule.py", "SIGN = -1\n")
    assert_worse(shop)
    shutil.rmtree(shop.folder / "lib" / ".git")
    status, text = shop.check("--no-time")
    assert (status, "it needs lib/rule.py, which the commit does not hold" in text) == (2, True)


def test_an_editable_install_with_its_own_finder_comes_from_the_commit(shop):
    finder = f"""
        import importlib.util, os, sys
        class Finder:
            def find_spec(name, *_):
                if name == "rule" and os.path.exists("{shop.folder}/lib/rule.py"):
                    return importlib.util.spec_from_file_location(name, "{shop.folder}/lib/rule.py")
        sys.meta_path.append(Finder)
        sign = lambda: __import__("rule").SIGN
    """
    shop.write("mine.py", BY_RULE + textwrap.dedent(finder))
    shop.commit()
    shop.write("lib/rule.py", "SIGN = -1\n")
    assert_worse(shop)


def test_an_old_side_that_reads_todays_file_is_refused(shop):
    shop.write("mine.py", BY_RULE + f"sign = lambda: int(open('{shop.folder}/sign.txt').read())")
    shop.write("sign.txt", "1")
    shop.commit()
    shop.write("sign.txt", "-1")
    status, text = shop.check("--no-time")
    assert (status, "it loaded sign.txt from the working tree" in text) == (2, True)


@pytest.mark.parametrize(
    ("other", "same"),
    [
        ("def other(i): return range(i.n)", "other"),
        ("def other(i): return solve(i)", None),
        ("def other(i): return globals()['sol' + 've'](i)", None),
    ],
)
def test_code_that_no_edit_has_touched_is_not_timed(project, monkeypatch, other, same):
    project.configure(f"{MINE}, {{name: other, function: mine.py:other}}")
    project.write("mine.py", SPT + other)
    project.commit()
    project.write("mine.py", SPT.replace("argsort()", "argsort().tolist()") + other)
    timed = []
    monkeypatch.setattr(
        "noidle_lab.regression.commit.check.time_in_pairs",
        lambda series, *_, **__: timed.extend(s.twins[0][0].task.algorithm.name for s in series),
    )
    status, text = project.check()
    assert status == 0
    assert timed == [name for name in ("mine", "other") if name != same]
    assert ("not judged: other." in text) == bool(same)


def test_a_script_is_compared_and_a_built_program_is_left_out(project):
    script = "print(*range(6)[::{}])"
    project.write("order.py", script.format(1))
    project.write(".gitignore", "built")
    project.write("built", "#!/bin/sh\necho 1 2 3 4 5 6")
    (project.folder / "built").chmod(0o755)
    commands = {"script": f"{sys.executable} order.py", "built": "./built"}
    project.configure(", ".join(f"{{name: {k}, command: {v}}}" for k, v in commands.items()))
    project.commit()
    project.write("order.py", script.format(-1))
    status, text = project.check("--no-time")
    assert status == 1
    assert "REGRESSION: script on n6" in text
    assert "built is not compared: at HEAD" in text


def test_an_edited_bound_is_judged(project):
    project.write("mine.py", "def bound(node):\n    return node.bound")
    project.configure("{name: mine, method: B, parameters: {bound: mine.py:bound}}")
    project.commit()
    project.write("mine.py", "def bound(node):\n    return node.bound + 1000")
    status, text = project.check("--no-time")
    assert status == 1
    assert "WRONG ANSWER: mine" in text
