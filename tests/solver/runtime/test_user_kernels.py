"""Users' kernels, run as the runner does: each call in a fork of one that imported their module."""

import json
import os
import subprocess
import sys
from textwrap import dedent

import pytest

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")

PARENT = """
import json, os, pickle, sys
from noidle.runtime import user_kernels

watched = []
user_kernels.watch_compiling(lambda: watched.append("start"), lambda: watched.append("end"))
user_kernels.cache_user_kernels(lambda: os.environ["SALT"])
assert "numba" not in sys.modules
import mine
from numba.core import event

for call in sys.argv[1:]:
    reading, writing = os.pipe()
    if not os.fork():
        watched.clear()
        user_kernels.seed_numba(7)
        with event.install_recorder("numba:run_pass") as passes:
            value = eval(call, vars(mine))
        assert watched == ["start", "end"] * max(1, len(watched) // 2)
        used = user_kernels.kernels_used()
        os.write(writing, pickle.dumps((value, bool(passes.buffer), used)))
        os._exit(0)
    os.close(writing)
    value, compiled, used = pickle.loads(os.read(reading, 1 << 16))
    os.wait()
    how = "compiled" if compiled else "loaded" if used else "ready"
    print(json.dumps([value, how]), flush=True)
    user_kernels.preload_kernels(used)
assert "late" not in sys.modules
"""


@pytest.fixture
def runs(tmp_path):
    def runs(*calls, salt="", **files):
        for name, source in files.items():
            header = "import numba, numpy as np\nfrom numba import njit\n"
            (tmp_path / f"{name}.py").write_text(header + dedent(source))
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "SALT": salt}
        command = [sys.executable, "-B", "-c", PARENT, *calls]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()
        return [tuple(json.loads(line)) for line in done.stdout.splitlines()]

    return runs


def test_a_kernel_is_compiled_once_for_each_value_of_what_it_names(runs):
    mine = """
        import helper
        @njit(cache=True)
        def f():
            return helper.step() + helper.TABLE[0]
        def after(statement):
            exec(statement)
            return f()
    """
    helper = "STEP = {}\nTABLE = np.array([10])\n@njit\ndef step():\n    return STEP"
    calls = ["f()", "f()", "after('helper.STEP = 2')", "after('helper.TABLE[0] = 20')", "f()"]
    assert runs(*calls, mine=mine, helper=helper.format(1)) == [
        (11, "compiled"), (11, "ready"), (12, "compiled"), (21, "compiled"), (11, "ready"),
    ]  # fmt: skip
    # A callee that was compiled before the change keeps its value, which must not be stored as new.
    calls = ["f()", "after('helper.step(); helper.STEP = 3')", "after('helper.STEP = 3')"]
    assert runs(*calls, helper=helper.format(2)) == [
        (12, "loaded"), (12, "compiled"), (13, "compiled"),
    ]  # fmt: skip
    assert runs("f()", salt="other") == [(12, "compiled")]


def test_kernels_of_one_name_from_different_forks_stay_apart(runs):
    mine = """
        def make(k):
            inner = njit(lambda: k)
            return njit(lambda: inner())
    """
    assert runs("make(1)()", "make(2)()", "[make(k)() for k in (2, 1, 2)]", mine=mine) == [
        (1, "compiled"), (2, "compiled"), ([2, 1, 2], "loaded"),
    ]  # fmt: skip


def test_kernels_that_cannot_be_stored_are_compiled_in_the_parent(runs):
    mine = """
        LARGE = np.ones(200_000, np.int64)
        @njit
        def first():
            return LARGE[0]
        @njit
        def apply(function):
            return function()
        def rebound():
            global LARGE
            LARGE = LARGE * 5
            return apply(first)
    """
    assert runs("apply(first)", "apply(first)", "rebound()", "first()", mine=mine) == [
        (1, "compiled"), (1, "ready"), (5, "compiled"), (1, "ready"),
    ]  # fmt: skip


def test_overloads_and_ufuncs_follow_edits_and_late_modules_stay_out_of_the_parent(runs):
    mine = """
        def stub(): ...
        @numba.extending.overload(stub)
        def _():
            return lambda: {}
        @numba.vectorize(cache=True)
        def plus(x):
            return x + stub()
        def late():
            import late
            return late.f()
    """
    late = "@njit\ndef f():\n    return 4"
    assert runs("int(plus(1))", "late()", "late()", mine=mine.format(1), late=late) == [
        (2, "compiled"), (4, "compiled"), (4, "loaded"),
    ]  # fmt: skip
    assert runs("int(plus(1))", mine=mine.format(2)) == [(3, "compiled")]


def test_seeding_equals_seeding_inside_a_kernel(runs):
    mine = """
        import random
        @njit
        def draw(seed):
            if seed:
                random.seed(seed)
                np.random.seed(seed)
            return random.random(), np.random.random()
    """
    (outside, _), (inside, how), (other, _) = runs("draw(0)", "draw(7)", "draw(8)", mine=mine)
    assert outside == inside != other and how == "ready"
