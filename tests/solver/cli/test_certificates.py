"""`noidle solve --certificate` and `noidle verify`."""

import json
import random
from pathlib import Path

import pytest


def times(n, top):
    draw = random.Random(n)
    return ",".join(str(draw.randint(1, top)) for _ in range(n))


@pytest.mark.parametrize(
    ("a", "b"),
    [(15, times(60, 30)), (40, times(30, 30)), (4, "4,4"), (4, "9"), (500_000, times(9, 10**6))],
    ids=["levels", "closed form", "no steps", "one job", "large times"],
)
def test_what_solve_certifies_verify_confirms(run, a, b):
    solved = run(f"solve --a {a} --b {b} --certificate proof.json")
    assert solved.facts["certificate"] == "proves that the order is optimal"
    checked = run("verify proof.json")
    assert (checked.code, checked.out.split(":")[0]) == (0, "optimal")
    assert f"gives {solved.facts['objective'].split()[0]}," in checked.out


def test_a_proof_that_cannot_be_written_is_not_claimed(run):
    solved = run(f"solve --a 500000 --b {times(18, 10**6)} --certificate proof.json")
    bound = json.loads(Path("proof.json").read_text())["lower_bound"]
    assert solved.facts["status"] == "optimal"
    assert solved.facts["certificate"].startswith(f"proves only the lower bound {bound};")
    assert run("verify proof.json").out.endswith(f"none gives less than {bound}\n")


def test_a_file_that_does_not_hold_has_status_1(run):
    run("solve --a 4 --b 1,1,6 --certificate proof.json")
    path = Path("proof.json")
    path.write_text(path.read_text().replace('"objective": ', '"objective": 1'))
    for name, cause in (("proof.json", "the order gives"), ("missing.json", "cannot be read")):
        checked = run(f"verify {name}")
        assert (checked.code, checked.out, cause in checked.err) == (1, "", True)


@pytest.mark.parametrize(
    ("words", "cause"),
    [("jobs.csv", "Certificates are for"), ("--a 4 --b 1,6 --method I22", "writes no certificate")],
)
def test_other_problems_and_methods_are_refused(run, words, cause):
    refused = run(f"solve {words} --certificate proof.json")
    assert (refused.code, cause in refused.err, Path("proof.json").exists()) == (2, True, False)
