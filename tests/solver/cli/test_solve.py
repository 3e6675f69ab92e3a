import csv
import dataclasses
import json
from pathlib import Path

import pytest

import noidle
from noidle.cli import commands

SOLVE = "solve jobs.csv --method mip"


def test_the_summary_counts_jobs_from_1(run):
    done = run("solve --a 4 --b 6,1,1")
    assert done.code == 0
    assert done.facts["problem"].startswith("F2|p1j=a, nmit|ΣCj: 3 jobs, 2 machines")
    assert done.facts["order"] in ("1, 2, 3", "1, 3, 2")
    assert done.facts["objective"].split()[0] == done.facts["lower bound"] == "36"
    assert done.facts["status"] == "optimal"
    assert done.facts["method"] and done.facts["time"].endswith(" s")


def test_json_has_the_fields_of_the_result(run):
    fields = json.loads(run(f"{SOLVE} --json").out)
    assert {field.name for field in dataclasses.fields(noidle.Result)} <= fields.keys()
    assert (fields["objective"], fields["lower_bound"], fields["status"]) == (36, 36, "optimal")
    assert fields["order_names"] == [["=Gear", "Shaft, $x$"][job] for job in fields["order"]]
    assert sum(fields["schedule"]["completion"][-1]) == 36


def test_every_output_says_that_it_is_among_permutation_schedules(run):
    text = run(f"{SOLVE} --csv plan.csv --gantt plan.svg").out
    files = [Path(name).read_text() for name in ("plan.csv", "plan.svg")]
    for output in (text, run(f"{SOLVE} --json").out, run(f"{SOLVE} --csv -").out, *files):
        assert "among permutation schedules" in output
    assert "permutation schedules" not in run("solve --a 4 --b 6,1,1 --csv -").out


def test_csv_has_a_row_per_operation_and_no_formulas(run):
    rows = list(csv.DictReader(run("evaluate jobs.csv --order 2,1 --csv -").out.splitlines()))
    assert [row["job"] for row in rows] == ["Shaft, $x$", "'=Gear"] * 3
    assert [[int(row[key]) for row in rows] for key in ("start", "completion", "blocking")] == [
        [0, 4, 9, 10, 13, 15],
        [4, 10, 10, 15, 15, 21],
        [0, 0, 0, 1, 0, 1],
    ]


def test_several_instances_give_a_line_and_a_chart_each(run):
    Path("two.yaml").write_text("- {a: 4, b: [1, 1, 6], name: ../x}\n- {a: 1, b: [2], name: y}")
    done = run("solve two.yaml --json --gantt plan.svg --csv plan.csv")
    assert [json.loads(line)["objective"] for line in done.out.splitlines()] == [36, 3]
    assert sorted(map(str, Path().glob("*.svg"))) == ["plan-___x.svg", "plan-y.svg"]
    assert len(Path("plan.csv").read_text().splitlines()) == 1 + 6 + 2
    assert run("solve two.yaml --instance y").facts["instance"] == "y"


def test_options_reach_the_solver_and_its_notes_the_user(run, monkeypatch):
    def solve(instance, method, time_limit, memory_limit, seed, parameters, **_):
        note = f"{instance.no_idle} {method} {time_limit} {memory_limit} {seed} {parameters}"
        return noidle.Result(schedule=noidle.evaluate(instance, [0]), notes=(note,))

    monkeypatch.setattr(commands, "solve", solve)
    options = "--allow-idle --method B --time-limit 2.5 --memory-limit 1.5kb --seed 7"
    settings = "--parameter lp=highs --parameter work=1e3 --parameter k=2"
    note = run(f"solve --a 1 --b 2 {options} {settings}").facts["note"]
    assert note == "False B 2.5 1536 7 {'lp': 'highs', 'work': 1000.0, 'k': 2}"


def test_what_a_proof_rests_on(run):
    assert run("solve --a 4 --b 6,1,1").facts["proof"].startswith("integer")
    assert run(SOLVE).facts["proof"].startswith("floating_point")
    assert json.loads(run(f"{SOLVE} --json").out)["proof"] == "floating_point"


@pytest.mark.parametrize("start", ["--start 3,1,2", "--start 3 1 2", "--start-file order.txt"])
def test_a_start_is_written_as_an_order_to_evaluate_is(run, monkeypatch, start):
    def solve(instance, *_, start, **__):
        return noidle.Result(schedule=noidle.evaluate(instance, start))

    monkeypatch.setattr(commands, "solve", solve)
    Path("order.txt").write_text("3\n1\n2\n")
    assert run(f"solve --a 4 --b 1,1,6 {start}").facts["order"] == "3, 1, 2"


TA001_OPTIMUM = "3,17,9,15,14,8,19,13,16,6,7,1,2,4,5,18,20,12,11,10"


def test_a_benchmark_by_name(run):
    Path("plan.csv").touch()
    done = run(
        f"solve ta001 --time-limit 0 --method heuristic --csv plan.csv --start {TA001_OPTIMUM}"
    )
    assert done.facts["problem"].endswith("20 jobs, 5 machines, idle time allowed")
    assert done.facts["best known"] == "14033 (deviation 0%)"
    assert "--no-idle forbids it" in done.err
    in_turn = f"evaluate ta001 --json --order {','.join(map(str, range(1, 21)))}"
    fields = json.loads(run(in_turn).out)
    assert fields["deviation"] == pytest.approx(100 * (fields["objective"] / 14033 - 1))
    fields = json.loads(run(f"{in_turn} --no-idle").out)
    assert fields["no_idle"] and fields["best_known"] != 14033


def test_a_file_wins_over_a_benchmark_and_no_idle_over_the_file(run):
    Path("ta001").write_text("a: 4\nb: [1]\nno_idle: false")
    assert run("solve ta001").facts["problem"].endswith("1 job, 2 machines, idle time allowed")
    assert run("solve ta001 --no-idle").facts["problem"].endswith("no idle time")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("none.csv", "none.csv: cannot be read"),
        ("--a 4", "both --a and --b"),
        ("jobs.csv --a 4 --b 1", "not both"),
        ("--a 4 --b 1,-2", "--b, time 2: the time -2 is negative"),
        ("--a 4 --b 1,,2", "missing"),
        ("--a 4 --b 1,000", "one number or two"),
        ("--a 4.5 --b 1", "--scale 10"),
        ("--a 4,5 --b 1,2,3", "--a has 2 times and --b has 3"),
        ("--a 4 --b 1 --rows jobs", "--rows is for files"),
        ("jobs.csv --method hueristic", "heuristic"),
        ("jobs.csv --time-limit nan", "not a number of seconds"),
        ("jobs.csv --memory-limit 500", "with a unit"),
        ("ta121", "the names are ta001 to ta120"),
        ("ta001 --rows jobs", "--rows is for files"),
        ("ta001 --no-idle --allow-idle", "not allowed with"),
        ("jobs.csv --start 1", "the start for jobs: the order lacks 1 of the 2 jobs"),
        ("jobs.csv --start 1,1", "has job =Gear twice"),
        ("jobs.csv --start 0,1", "'0', which is no job"),
        ("jobs.csv --start 1,2;2,1;1,2", "one order for all machines"),
        ("jobs.csv --parameter work", "is not NAME=VALUE"),
        ("jobs.csv --parameter work=1 --parameter work=2", "twice"),
        ("jobs.csv --method heuristic --parameter wrok=5", "wrok"),
        ("jobs.csv --method heuristic --parameter work=much", "a whole number"),
    ],
)
def test_bad_input(run, words, cause):
    done = run(f"solve {words}")
    assert (done.code, done.out) == (2, "")
    assert cause in done.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--csv jobs.csv", "is the input"),
        ("--gantt link.png", "is the input"),
        ("--csv .", "is a folder"),
        ("--csv none/plan.csv", "no folder none"),
        ("--csv " + "x" * 300, "cannot be written"),
        ("--gantt plan.jpg", ".png, .svg or .pdf"),
        ("--gantt plan.svg --csv ./plan.svg", "the same file"),
        ("--json --csv -", "both print"),
    ],
    ids=lambda value: value[:30],
)
def test_output_paths_are_checked_before_solving(run, monkeypatch, words, cause):
    monkeypatch.setattr(commands, "solve", lambda *_, **__: pytest.fail("solved first"))
    Path("link.png").symlink_to("jobs.csv")
    done = run(f"solve jobs.csv {words}")
    assert done.code == 2
    assert cause in done.err


def test_an_output_that_fails_late_costs_no_other(run, monkeypatch):
    def solve_and_lose_the_folder(*arguments, **options):
        Path("gone").rmdir()
        return noidle.solve(*arguments, **options)

    Path("gone").mkdir()
    monkeypatch.setattr(commands, "solve", solve_and_lose_the_folder)
    done = run("solve --a 4 --b 6,1,1 --gantt gone/plan.svg --csv plan.csv")
    assert (done.code, done.facts["status"]) == (1, "optimal")
    assert "plan.svg could not be written" in done.err
    assert Path("plan.csv").exists()


def test_the_summary_of_many_jobs_is_short_and_the_json_whole(run):
    words = ("solve --a 1 --b", ",".join(["2"] * 100_000))
    assert len(run(*words).out) < 1000
    assert sorted(json.loads(run(*words, "--json").out)["order"]) == list(range(100_000))


def test_version(run):
    assert run("--version").out == f"noidle {noidle.__version__}\n"
