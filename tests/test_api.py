"""Every public name is in the reference, and has a docstring that is complete and true."""

import dataclasses
import doctest
import enum
import inspect
import pydoc
import re
from pathlib import Path

import matplotlib
import pytest

import noidle
import noidle_lab
from noidle import chapter4
from noidle.solving import methods

REFERENCE = (Path(__file__).parent.parent / "docs/api.md").read_text("utf-8")
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (noidle, chapter4, noidle_lab)
    for name in module.__all__
    if name != "__version__"
}
CALLABLE = {name: thing for name, thing in PUBLIC.items() if callable(thing)}
MEMBERS = {
    f"{name}.{key}": getattr(thing, key)
    for name, thing in CALLABLE.items()
    if inspect.isclass(thing)
    for key, value in vars(thing).items()
    if not key.startswith("_") and key not in inspect.get_annotations(thing)
    if inspect.isroutine(value) or isinstance(value, property)
}


def described(thing):
    """The names that head an entry with some text under it."""
    text = inspect.cleandoc(thing.__doc__)
    sections = re.findall(
        r"^(?:Parameters|Attributes)\n-+\n(.*?)(?=^\w+\n---|\Z)", text, re.S | re.M
    )
    heads = re.findall(r"^(\S[^:\n]*).*\n +\S", "".join(sections), re.M)
    return {name.strip(" *\\") for head in heads for name in head.split(",")}


def parameters_and_fields(thing):
    if isinstance(thing, enum.EnumType):
        return set(thing.__members__)
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return set()
    names = set(inspect.signature(thing).parameters)
    if dataclasses.is_dataclass(thing):
        names |= {field.name for field in dataclasses.fields(thing)}
    return {name for name in names - {"self"} if not name.startswith("_")}


def test_the_reference_lists_every_public_name():
    listed = set(re.findall(r"^\.\. \S+:: ([\w.]+)", REFERENCE, re.M))
    assert not [name for name in PUBLIC if not {name, name.rpartition(".")[0]} & listed]


@pytest.mark.parametrize("name", CALLABLE)
def test_parameters_fields_and_result_are_described(name):
    thing = CALLABLE[name]
    assert not parameters_and_fields(thing) - described(thing)
    if inspect.isfunction(thing):
        assert not described(thing) - parameters_and_fields(thing)
        returns_nothing = inspect.signature(thing).return_annotation in (None, "None")
        assert returns_nothing or "\nReturns\n---" in inspect.getdoc(thing)
    assert ">>>" in thing.__doc__


@pytest.mark.parametrize("name", CALLABLE)
def test_the_signature_reads_well_in_help(name):
    """Without postponed annotations, `ArrayLike` is spelled out in 300 characters."""
    assert "numpy._typing" not in pydoc.render_doc(CALLABLE[name])


@pytest.mark.parametrize("method", [*methods.METHODS, "L43"])
def test_solve_lists_each_method_with_its_parameters(method):
    entry = re.search(rf'^(?=``).*"{method}".*\n((?: .*\n)+)', inspect.getdoc(noidle.solve), re.M)
    assert entry
    for parameter in getattr(methods.load(method), "PARAMETERS", {}):
        assert f"``{parameter}``" in entry[1]


@pytest.mark.parametrize("name", MEMBERS)
def test_methods_and_properties_are_described(name):
    member = MEMBERS[name]
    assert member.__doc__
    if callable(member):
        assert not parameters_and_fields(member) - described(member)


@pytest.mark.parametrize("name", CALLABLE)
def test_the_examples_print_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for examples in doctest.DocTestFinder().find(CALLABLE[name], name, globs={}):
        assert not runner.run(examples).failed
