"""The checker accepts the solver's certificates, and nothing that is false, whoever wrote it."""

import ast
import copy
import json
import random
import subprocess
import sys
from itertools import permutations
from pathlib import Path

import pytest

import noidle
from noidle.equal_first import checker
from noidle.equal_first.certificate import as_text, certificate_of
from oracles import total_completion


def optimum_of(a, b):
    return min(total_completion([[a] * len(b), b], p) for p in permutations(range(len(b))))


def certified(a, b):
    instance = noidle.Instance.equal_first(a, b)
    result = noidle.solve(instance, "levels", parameters={"proof": "integer"})
    return json.loads(as_text(certificate_of(result)))


@pytest.fixture(scope="module")
def with_a_tree():
    draw = random.Random(1)
    files = (certified(a, [draw.randint(30, 59) for _ in range(40)]) for a in [44, 50, 52] * 20)
    return next(file for file in files if len(file["tree"]) >= 3)


def random_tree(draw, steps, depth, conditions=0):
    if depth and draw.random() < 0.7:
        levels, moves = (sorted(draw.choices(range(-7, 12), k=2)) for _ in range(2))
        split = {"levels": levels, "steps": moves, "at_most": draw.randint(-1, 2)}
        sides = [random_tree(draw, steps, depth - 1, conditions + 1) for _ in range(2)]
        return [split | {"part": draw.choice(checker.PARTS)}, *sides[0], *sides[1]]
    levels = 2 * max(1, -min(steps)) + max(1, *steps)
    prices = [2 * max(step, 0) for step in sorted(set(steps))]
    return [{"prices": prices, "potentials": [0] * levels, "weights": [0] * conditions}]


@pytest.mark.parametrize("seed", range(60))
def test_a_forger_who_climbs_cannot_pass_the_optimum(seed):
    """Any tree, with its numbers changed at random as long as its bound does not fall."""
    draw = random.Random(seed)
    fall, rise = draw.choice([(3, 3), (5, 2), (2, 5), (4, 0), (0, 4)])
    steps = [1 if rise else -1] + [draw.randint(-fall, rise) for _ in range(draw.randint(0, 5))]
    a, b = 5, [5 + step for step in steps]
    optimum, tree = optimum_of(a, b), random_tree(draw, [s for s in steps if s], seed % 3)
    lists = [values for case in tree if "prices" in case for values in case.values() if values]
    bound = checker.proved_bound(a, b, 2, tree)
    for _ in range(150):
        values = draw.choice(lists)
        place = draw.randrange(len(values))
        before, values[place] = values[place], values[place] + draw.choice([-2, -1, 1, 2, 9, 99])
        try:
            changed = checker.proved_bound(a, b, 2, tree)
        except checker.Refused:
            changed = -1
        if changed < bound:
            values[place] = before
        bound = max(bound, changed)
    assert bound <= optimum
    assert checker.proved_bound(a, b, 1, []) == optimum  # by subsets


@pytest.mark.parametrize("seed", range(25))
def test_certificates_prove_the_optimum_by_enumeration_and_no_change_proves_more(seed):
    draw = random.Random(seed)
    a, b = draw.randint(3, 17), [draw.randint(0, 20) for _ in range(6)]
    file, optimum = certified(a, b), optimum_of(a, b)
    assert checker.check(file).startswith(f"optimal: this order of 6 jobs gives {optimum},")
    for _ in range(30):
        tree = copy.deepcopy(file["tree"])
        for case in (entry for entry in tree if "prices" in entry):
            values = draw.choice([values for values in case.values() if values])
            values[draw.randrange(len(values))] += draw.randrange(5 * file["scale"])
        assert checker.proved_bound(a, b, file["scale"], tree) <= optimum


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def test_a_mutated_file_is_refused_or_still_true(with_a_tree):
    draw, refused = random.Random(0), 0
    for _ in range(400):
        file = copy.deepcopy(with_a_tree)
        holder, key = draw.choice(list(places(file)))
        if draw.random() < 0.2:
            del holder[key]
        else:
            holder[key] = draw.choice([None, True, 1.0, "1", [], {}, [[1]], -1, 0, 7, 10**50])
        try:
            checker.check(file)
        except checker.Refused:
            refused += 1
        else:
            instance = noidle.Instance.equal_first(file["a"], file["b"])
            assert noidle.evaluate(instance, file["order"]).objective == file["objective"]
            assert file["lower_bound"] <= noidle.solve(instance, "levels").objective
    assert refused > 300


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda f: f.update(version=2), "version 2"),
        (lambda f: f.update(objective=f["objective"] - 1), "objective: the order gives"),
        (lambda f: f.update(lower_bound=f["lower_bound"] + 1), "lower_bound: the file proves"),
        (lambda f: f.update(order=[0, *f["order"][1:]][::-1][1:]), "each job once"),
        (lambda f: f.update(scale=0), "scale"),
        (lambda f: f["tree"].pop(), "a case is missing"),
        (lambda f: f["tree"].append(f["tree"][-1]), "goes on after"),
        (lambda f: f["tree"][-1]["weights"].__setitem__(0, -1), "negative"),
        (lambda f: f.update(tree=[f["tree"][0]] * 5000), "too large to check"),
    ],
)
def test_a_refusal_names_its_cause(with_a_tree, change, cause):
    file = copy.deepcopy(with_a_tree)
    change(file)
    with pytest.raises(checker.Refused, match=cause):
        checker.check(file)


def test_damaged_and_oversized_files_are_refused(with_a_tree, tmp_path, monkeypatch):
    text, path = as_text(with_a_tree).encode(), tmp_path / "proof.json"
    cut = [(text[:size], "cut off") for size in random.Random(0).sample(range(len(text) - 2), 20)]
    monkeypatch.setattr(checker, "MOST_BYTES", 200_000)
    for content, cause in [
        *cut,
        (text + b" " * 200_000, "too large"),
        (b"[" * 100_000, "not JSON"),
        (b"\xff\x00\xfe", "not JSON"),
        (b"9" * 5000, "digits"),
        (text.replace(b'"a":', b'"a": 1, "a":'), "twice"),
        (b"[]", "not a certificate"),
    ]:
        path.write_bytes(content)
        with pytest.raises(noidle.InputError, match=cause):
            noidle.verify(path)


def test_a_copy_of_the_checker_works_alone(with_a_tree, tmp_path):
    source = Path(checker.__file__).read_text(encoding="utf-8")
    assert not any(isinstance(node, ast.Div) for node in ast.walk(ast.parse(source)))
    (tmp_path / "checker.py").write_text(source, encoding="utf-8")
    (tmp_path / "proof.json").write_text(as_text(with_a_tree))
    command = [sys.executable, "-I", "-S", "checker.py", "proof.json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.startswith("optimal")
