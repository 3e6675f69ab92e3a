import json
from pathlib import Path

import pytest

EXAMPLE_2 = "evaluate --a 4 --b 1,1,6"


@pytest.mark.parametrize(("order", "objective"), [("1,2,3", 41), ("1 3 2", 37), ("[3, 1, 2]", 36)])
def test_example_2(run, order, objective):
    fields = json.loads(run(f"{EXAMPLE_2} --json --order {order}").out)
    assert (fields["objective"], fields["status"]) == (objective, "feasible")


@pytest.mark.parametrize("order", ['"shaft, $X$", =GEAR', "2,1", "2,=Gear"])
def test_jobs_go_by_name_or_by_number(run, order):
    facts = run("evaluate jobs.csv --order", order).facts
    assert facts["order"] == '"Shaft, $x$", =Gear'
    assert facts["blocking"] == "job =Gear on machine 2, in position 2"


def test_an_order_per_machine_can_beat_every_permutation(run):
    Path("orders.txt").write_text("1 2\n1 2\n2 1\n")
    for words in ("--order 1,2 --order 1,2 --order 2,1", "--order 1,2;1,2;2,1"):
        facts = run(f"evaluate jobs.csv {words}").facts
        assert (facts["objective"].split()[0], facts["order on M3"][-5:]) == ("34", "=Gear")
    assert run("evaluate jobs.csv --order-file orders.txt").facts == facts


def test_an_order_file_may_have_a_job_a_line(run):
    Path("order.txt").write_text("Shaft, $x$\r\n=Gear\r\n", encoding="utf-16")
    assert run("evaluate jobs.csv --order-file order.txt").facts["objective"].startswith("36 ")


def test_a_job_of_no_length_can_block(run):
    assert run("evaluate --a 4 --b 1,0 --order 1,2").facts["blocking"].startswith("job 2 ")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (f"{EXAMPLE_2} --order 0,1,2", "'0', which is no job; the jobs are 1, 2, 3"),
        (f"{EXAMPLE_2} --order 1,2,2", "job 2 twice"),
        (f"{EXAMPLE_2} --order 1,2,3 --order 1,2", "machine 2 lacks 1 of the 3 jobs: 3"),
        ("evaluate jobs.csv --order 1,2 --order 2,1", "2 orders for 3 machines"),
        ("evaluate jobs.csv --order Gear,2", "did you mean '=Gear'"),
        ("evaluate from_0.csv --order 1,2", "'2', which is no job"),
        ("evaluate two.json --order 1", "--instance"),
    ],
)
def test_bad_orders(run, words, cause):
    Path("from_0.csv").write_text("Job,M1\n0,5\n1,6\n")
    Path("two.json").write_text(json.dumps([{"a": 1, "b": [1]}] * 2))
    done = run(words)
    assert done.code == 2
    assert cause in done.err
