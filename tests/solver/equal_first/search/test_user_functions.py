"""Users' bounds and rules: what they see, how they are compiled, and what their faults lead to."""

import functools
import runpy
import time
from pathlib import Path
from types import ModuleType

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from noidle import InputError, Instance, solve
from noidle.equal_first.search.method import _LOOPS
from noidle.solving.warming import warm_up
from oracles import best_permutation

EXAMPLE = runpy.run_path(str(Path(__file__).parents[4] / "examples" / "equal_jobs.py"))
INSTANCE = Instance.equal_first(45, [54, 30, 31, 42, 44, 53, 54, 59])
PLAIN = solve(INSTANCE, "I22")
EXTRA = 0
TABLE = np.zeros(1, dtype=np.int64)
settings = ModuleType("settings")
settings.extra = 0


def solved(variant="I22", instance=INSTANCE, **parameters):
    return solve(instance, variant, parameters=parameters)


def in_python(function):
    return functools.partial(function)


def was_compiled(result):
    return not any("plain Python" in note for note in result.notes)


def extra():
    return EXTRA + TABLE[0] + settings.extra


def shifted(node):
    return node.bound + extra()


@pytest.mark.parametrize("wrap", [lambda function: function, in_python])
def test_functions_that_add_nothing_change_only_the_proof(wrap):
    result = solved(bound=wrap(shifted), rule=wrap(lambda node, job: False))
    assert (result.nodes, result.generated) == (PLAIN.nodes, PLAIN.generated)
    assert (result.status, result.proof, PLAIN.proof) == ("optimal", "unchecked", "integer")
    assert was_compiled(result) == (wrap is not in_python)
    assert "unchecked" in repr(result)


@given(
    st.integers(1, 6),
    st.lists(st.integers(0, 7), min_size=1, max_size=7),
    st.sampled_from(["I", "I10", "I22", "I43"]),
)
def test_the_example_agrees_with_enumeration(a, b, variant):
    instance = Instance.equal_first(a, b)
    result = solved(variant, instance, bound=EXAMPLE["bound"], rule=EXAMPLE["rule"])
    assert was_compiled(result)
    assert result.objective == best_permutation(instance.times.tolist())


@pytest.mark.parametrize("role", ["bound", "rule"])
def test_compiled_and_python_give_one_search(role):
    compiled, python = (solved(**{role: f}) for f in (EXAMPLE[role], in_python(EXAMPLE[role])))
    assert compiled.stats == python.stats
    assert compiled.nodes < PLAIN.nodes


def test_highs_waits_for_its_lps_between_the_users_calls():
    both = {"bound": EXAMPLE["bound"], "rule": EXAMPLE["rule"]}
    assert solved("L22", lp="highs", **both).nodes == solved("L22", **both).nodes


def test_the_node_speaks_the_thesis():
    bounded, ruled = {}, []

    def bound(node):
        bounded[node.k, *node.before, None, *node.after] = node
        return node.bound + 1  # a rule must still see the variant's own

    def rule(node, job):
        ruled.append((node, job))
        return False

    solved("B", bound=bound, rule=rule)
    a, b = 45, np.sort(INSTANCE.b)
    assert len(bounded) > 100 < len(ruled)
    for node in bounded.values():
        assert (node.a, node.b.tolist()) == (a, b.tolist())
        assert sorted([*node.before, *node.after, *node.free]) == list(range(8))
        assert node.open_before == node.k - 1 - len(node.before)
        assert node.open_after == len(node.free) - node.open_before
        assert node.slack_after == (b[node.after] - a).sum()
        assert node.slack_before == (a - b[node.before]).sum()
        tail, head = np.split(node.free, [node.open_after])
        sigma = b[[*head, *node.before, *node.after, *tail]]
        assert node.bound == (node.k * a - sigma[: node.k - 1].sum() + sigma.cumsum()).sum()
    for node, job in ruled:
        assert node.bound == bounded[node.k, *node.before, None, *node.after].bound
        assert job in node.free
    for node in (node for node in bounded.values() if len(node.free) < 8):
        as_last = bounded.get((node.k, *node.before, None, *node.after[:-1]))
        as_first = bounded.get((node.k, *node.before[1:], None, *node.after))
        assert (as_last is not None and as_last.extends_after) or not as_first.extends_after


@pytest.mark.parametrize("function", [shifted, numba.njit(shifted)])
def test_a_changed_global_is_compiled_again(function, monkeypatch):
    for change in (
        lambda: monkeypatch.setitem(globals(), "EXTRA", 10**6),
        lambda: monkeypatch.setattr(settings, "extra", 10**6),
        lambda: TABLE.fill(10**6),
    ):
        assert solved(bound=function).nodes == PLAIN.nodes
        change()
        result = solved(bound=function)
        monkeypatch.undo()
        TABLE.fill(0)
        assert (result.nodes, was_compiled(result)) == (0, True)


def test_closures_of_one_function_differ_and_the_search_is_compiled_once():
    def adding(amount):
        return lambda node: node.bound + amount

    assert solved(bound=adding(0)).nodes == PLAIN.nodes
    signatures = list(_LOOPS["I"].signatures)
    assert solved(bound=adding(10**6)).nodes == 0
    assert _LOOPS["I"].signatures == signatures


def test_an_invalid_bound_is_never_our_proof():
    result = solved(bound=lambda node: 10**30)
    assert (result.proof, result.objective > PLAIN.objective) == ("unchecked", True)
    with pytest.raises(InputError, match="your bound or rule is invalid"):
        solve(INSTANCE, "I22", start=PLAIN.order, parameters={"rule": in_python(lambda *_: True)})


def writes(node):
    node.b[0] = 0
    return 0


@pytest.mark.parametrize(
    ("role", "function", "message"),
    [
        ("bound", lambda node: 1 // len(node.after), r"ZeroDivisionError at .*\.py, line \d+"),
        ("rule", lambda node, job: node.after[3] == job, "IndexError .* and job"),
        ("bound", writes, "`writes` raised ValueError .* read-only"),
        ("bound", lambda node: node.bound / 1, "must return an int"),
        ("bound", lambda node: None, "returned None"),
        ("rule", lambda node, job: job, "must return True or False"),
        ("rule", lambda node: False, r"TypeError when called as rule\(node, job\)"),
        ("rule", "mine.py:rule", "must be a function"),
    ],
)
def test_a_fault_is_a_clear_error(role, function, message):
    with pytest.raises(InputError, match=message):
        solved(**{role: function})


def test_a_slow_function_keeps_the_time_limit():
    def slow(node):
        time.sleep(0.002)
        return 0

    assert solve(INSTANCE, "I", 0.05, parameters={"bound": slow}).nodes < 100


def test_warming_up_calls_nothing():
    calls = []
    warm_up([("I22", {"rule": lambda node, job: bool(calls.append(job))})])
    assert not calls
