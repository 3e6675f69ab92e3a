"""The kernel cache, in a copy of the package with two tiny kernels of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import noidle

CALLER = """
from noidle.callee import value
from noidle.runtime.jit import kernel

@kernel
def outer():
    return value()
"""
CALLEE = "from noidle.runtime.jit import kernel\n\n@kernel\ndef value():\n    return {}\n"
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
    (copy / "callee.py").write_text(CALLEE.format(1))
    return copy


def run(package, program=PROGRAM):
    environment = os.environ | {"NUMBA_CACHE_DIR": "", "XDG_CACHE_HOME": str(package.parent)}
    command = [sys.executable, "-c", program]
    done = subprocess.run(
        command, cwd=package.parent, env=environment, capture_output=True, text=True, check=True
    )
    return done.stdout.split(), done.stderr.count("compiling")


def test_compiles_once_off_the_clock_and_again_after_an_edit_or_a_crash(package):
    assert run(package) == (["1", "True"], 1)
    assert run(package)[1] == 0
    (package / "callee.py").write_text(CALLEE.format(22))
    assert run(package) == (["22", "True"], 1)
    for index in package.rglob("*.nbi"):
        index.write_bytes(b"")
    assert run(package) == (["22", "True"], 1)


def test_an_unwritable_installation_caches_elsewhere(package):
    (package / "__pycache__").write_text("not a folder")
    assert [run(package)[1], run(package)[1]] == [1, 0]


def test_importing_loads_no_heavy_library(package):
    heavy = "{'pandas', 'matplotlib', 'numba', 'scipy', 'highspy'}"
    code = f"import sys; from noidle import *; print(*{heavy} & set(sys.modules))"
    assert run(package, code)[0] == []
