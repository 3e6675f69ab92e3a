"""What changes a method's fingerprint, and what must not."""

import ast
import json
import subprocess
import sys

import pytest

from noidle.runtime import fingerprint, sources
from noidle.runtime.syntax_hash import syntax_hash
from noidle.solving.fingerprints import method_reach
from noidle.solving.methods import METHODS

VARIANTS = [("I22", {}), ("L22", {}), ("L22", {"lp": "highs"})]
EVERY_METHOD = [*VARIANTS, *((name, {}) for name in METHODS)]
SOURCE = """
LIMIT = 3
def f(x, y="a"):
    return f"{x:>{LIMIT}}é" if x < 1.0 else [x, -y]
"""


@pytest.fixture
def after_edit(monkeypatch):
    """The fingerprints of methods, were this text appended to a file."""

    def forget():
        fingerprint._hash_of.cache_clear()
        fingerprint._imports_of.cache_clear()

    def fingerprints(file, text, methods):
        with monkeypatch.context() as patch:
            patch.setitem(sources.AT_START, file, sources.AT_START[file] + text.encode())
            patch.setattr(fingerprint.disk_cache, "save", lambda *_: None)
            forget()
            found = [method_reach(*method).fingerprint() for method in methods]
        forget()
        return found

    return fingerprints


def test_a_digest_is_the_same_in_every_python():
    assert syntax_hash(SOURCE).digest == "6448232c525ec114"


def test_comments_docstrings_and_formatting_do_not_count():
    restyled = '"""About."""\n# why\n' + ast.unparse(ast.parse(SOURCE))
    restyled = restyled.replace("'):\n", "',\n):\n    'Does f.'\n\n").replace("= 3", "= (0x3)  # c")
    assert syntax_hash(restyled.replace("\n", "\r\n")).digest == syntax_hash(SOURCE).digest


@pytest.mark.parametrize(
    ("old", "new"),
    [("3", "4"), ("1.0", "1"), ("1.0", "True"), ('"a"', 'b"a"'), ("<", "<="), ("-y", "y"),
     ("[x, -y]", "(x, -y)"), ("é", "e"), ("x:>", "x!r:>"), ("x, y=", "x, *, y=")],
)  # fmt: skip
def test_every_real_change_counts(old, new):
    assert syntax_hash(SOURCE.replace(old, new, 1)).digest != syntax_hash(SOURCE).digest


@pytest.mark.parametrize(
    ("file", "redone"),
    [
        ("noidle.general.heuristic.method", {"heuristic"}),
        ("noidle.equal_first.search.bounds", {"I22"}),
        ("noidle.equal_first.steps", {"I22", "subsets"}),
        ("noidle.highs.__init__", {"mip"}),
        ("noidle.cli.summary", set()),
        ("noidle.schedule", {"I22", "subsets", "mip", "heuristic"}),
    ],
)
def test_an_edit_reaches_only_the_methods_that_use_it(after_edit, file, redone):
    methods = [(name, {}) for name in ("I22", "subsets", "mip", "heuristic")]
    before = after_edit(file, "", methods)
    assert after_edit(file, "\n# a comment\n", methods) == before
    after = after_edit(file, "\nCONSTANT = 1\n", methods)
    changed = zip(methods, before, after, strict=True)
    assert {name for (name, _), old, new in changed if old != new} == redone


@pytest.mark.parametrize(
    "statement",
    [
        "import noidle.chapter4",
        "from noidle import chapter4",
        "from ... import chapter4",
        "def late():\n    from noidle.chapter4 import s_star",
        "importlib.import_module('noidle.chapter4')",
    ],
)
def test_every_kind_of_import_is_followed(after_edit, monkeypatch, statement):
    file, methods = "noidle.equal_first.search.bounds", [("I22", {})]
    monkeypatch.setitem(sources.AT_START, file, sources.AT_START[file] + statement.encode())
    before = after_edit("noidle.chapter4", "", methods)
    assert after_edit("noidle.chapter4", "\nCONSTANT = 1", methods) != before


def test_a_change_in_any_file_that_a_method_loads_changes_its_fingerprint(after_edit):
    """What Python really loads is the oracle."""
    program = """
import json, sys, noidle
from noidle.solving import methods
for name, parameters in json.loads(sys.argv[1]):
    for module in [each for each in sys.modules if each.startswith("noidle")]:
        del sys.modules[module]
    from noidle import solve
    from noidle.solving import methods
    methods.load(name, parameters)
    print(*(each for each in sys.modules if each.startswith("noidle.")))
"""
    command = [sys.executable, "-c", program, json.dumps(EVERY_METHOD)]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    users = {}
    for method, line in zip(EVERY_METHOD, lines, strict=True):
        for module in set(line.split()) - {"noidle.runtime.sources"}:  # it only reads files
            users.setdefault(fingerprint._file_of(module), []).append(method)
    assert len(users) > 50
    for file, methods in users.items():
        before = [method_reach(*method).fingerprint() for method in methods]
        after = after_edit(file, "\nCONSTANT = 1\n", methods)
        assert all(map(str.__ne__, before, after)), file


def test_only_those_who_call_highs_depend_on_it():
    users = [method for method in EVERY_METHOD if "highspy" in method_reach(*method).libraries]
    assert ("mip", {}) in users and ("L22", {"lp": "highs"}) in users
    assert not [name for name, _ in users if name in ("I22", "subsets", "heuristic")]
