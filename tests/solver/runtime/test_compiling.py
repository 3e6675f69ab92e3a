"""The kernel cache, in a copy of the package with two tiny kernels of its own."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import noidle
from noidle.runtime import disk_cache

CALLER = """
from noidle.callee import value
from noidle.runtime.jit import kernel

@kernel
def outer():
    return value()
"""
CALLEE = """
from noidle import constants
from noidle.runtime.jit import hot_kernel

@hot_kernel
def value():
    return constants.VALUE
"""
PROGRAM = """
from noidle.caller import outer
from noidle.runtime.clock import clock
import time
wall, solving = time.perf_counter(), clock.now()
print(outer(), (clock.now() - solving) < (time.perf_counter() - wall) / 2)
"""


@pytest.fixture
def package(tmp_path):
    copy = tmp_path / "noidle"
    shutil.copytree(
        Path(noidle.__file__).parent, copy, ignore=shutil.ignore_patterns("__pycache__")
    )
    (copy / "caller.py").write_text(CALLER)
    (copy / "callee.py").write_text(CALLEE)
    (copy / "constants.py").write_text("VALUE = 1")
    return copy


def run(package, program=PROGRAM):
    environment = os.environ | {"NUMBA_CACHE_DIR": "", "XDG_CACHE_HOME": str(package.parent)}
    command = [sys.executable, "-c", program]
    done = subprocess.run(
        command, cwd=package.parent, env=environment, capture_output=True, text=True, check=True
    )
    return done.stdout.split(), done.stderr.count("compiling")


def value_and_compiles(package, program=PROGRAM):
    printed, compiles = run(package, program)
    return int(printed[0]), compiles


def test_compiles_off_the_clock_once_for_each_version_of_the_code(package):
    assert run(package) == (["1", "True"], 1)
    (package / "caller.py").write_text("# a comment\n" + CALLER.replace(":\n", ':\n    "Doc."\n'))
    (package / "spt.py").write_text("UNRELATED = 1")
    assert value_and_compiles(package) == (1, 0)
    (package / "constants.py").write_text("VALUE = 22")
    assert value_and_compiles(package) == (22, 1)
    (package / "constants.py").write_text("VALUE = 1")
    assert value_and_compiles(package) == (1, 0)

    for file in (package / "__pycache__" / "kernels").iterdir():
        file.write_bytes(file.read_bytes()[:-20])
    assert value_and_compiles(package) == (1, 1)


def test_an_edit_under_a_running_process_is_not_kept_as_the_old_code(package):
    edit = "import noidle, pathlib; pathlib.Path('noidle/constants.py').write_text('VALUE = 22')"
    assert value_and_compiles(package, edit + PROGRAM) == (22, 1)
    (package / "constants.py").write_text("VALUE = 1")
    assert value_and_compiles(package) == (1, 1)


def test_the_files_used_least_recently_go_first(tmp_path, monkeypatch):
    monkeypatch.setattr(disk_cache, "folder", lambda: tmp_path)
    monkeypatch.setattr(disk_cache, "MOST_BYTES", 25_000)
    for age, name in enumerate("abc"):
        disk_cache.save(name, bytes(10_000))
        os.utime(tmp_path / name, (age, age))
    disk_cache.load("a")
    disk_cache.trim()
    assert [disk_cache.load(name) for name in "abc"] == [bytes(10_000), None, bytes(10_000)]


def test_an_unwritable_installation_caches_elsewhere(package):
    (package / "__pycache__").write_text("not a folder")
    assert [run(package)[1], run(package)[1]] == [1, 0]


def test_importing_loads_no_heavy_library(package):
    heavy = "{'pandas', 'matplotlib', 'numba', 'scipy', 'highspy'}"
    code = f"import sys; from noidle import *; print(*{heavy} & set(sys.modules))"
    assert run(package, code)[0] == []


@pytest.mark.parametrize(
    "moved",
    [
        "sys.modules['numba.core.compiler_lock'] = None",
        "del numba.core.compiler.CompileResult._rebuild",
    ],
)
def test_a_numba_that_has_moved_something_still_gives_the_answer(package, moved):
    program = f"""
import sys, numba, numpy as np
numba.njit(lambda: 0)()  # Numba has loaded what it needs itself
{moved}
{PROGRAM}
from noidle.runtime import user_kernels
user_kernels.cache_user_kernels(str)
user_kernels.seed_numba(7)
print(numba.njit(lambda: np.random.random())() == np.random.RandomState(7).random())
print(type(outer) is type(numba.njit(lambda: 0)), user_kernels.kernels_used())
"""
    assert run(package, program)[0] == ["1", "True", "True", "True", "[]"]


def test_only_one_folder_uses_numbas_private_modules():
    private = re.compile(r"numba\.(core|np|cpython|_)|from numba import .*\b(_|core\b)")
    files = Path(noidle.__file__).parent.rglob("*.py")
    users = {file.parent.name for file in files if private.search(file.read_text())}
    assert users == {"numba_private"}
