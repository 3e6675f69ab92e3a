"""Real programs: scripts, and the compiled example."""

import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import noidle
from noidle_lab.algorithms.program_run import ProgramRun, order_in

EXAMPLES = Path(__file__).parents[3] / "examples"
SHOP = "Job,M1,M2\nA,5,6\nB,1,2\nC,3,4\n"


@pytest.fixture
def run(lab):
    lab.write("shop.csv", SHOP)

    def run(script, *words, entry=(), **keys):
        lab.write("program.py", "import os, signal, subprocess, sys, time\n" + script)
        command = [sys.executable, "-S", "program.py", *words]
        entries = [{"name": "program", "command": command, **dict(entry)}]
        lab.define(methods=entries, instances={"files": "shop.csv"}, **keys)
        return lab.run().iloc[0]

    return run


@pytest.mark.parametrize(
    ("line", "order"),
    [
        ("2 0 1", [2, 0, 1]),
        ("solution : { 3, 1, 2 }", [2, 0, 1]),
        ("t=0.5 cost 14033: [1,2,0]  ", [1, 2, 0]),
        ("77 1\t2\t3", [0, 1, 2]),
        ("after 0.3 1 2", None),
        ("0 1 3", None),
        ("1 1 2", None),
        ("0 1 2 done", None),
        ("1 2 " + "9" * 5000, None),
    ],
)
def test_a_line_that_ends_in_an_order(line, order):
    assert order_in(line.encode(), 3) == order


@pytest.mark.parametrize(
    ("layout", "text"),
    [
        (None, "3 2/5 1 3/6 2 4/"),
        ("jobs", "3 2/5 6/1 2/3 4/"),
        ("vrf", "3 2/0 5 1 6/0 1 1 2/0 3 1 4/"),
    ],
)
def test_the_instance_and_the_values_reach_it_as_text(lab, run, layout, text):
    script = (
        "print(open(sys.argv[1]).read().replace('\\n', '/'), sys.argv[2:], 'end'); print(2, 3, 1)"
    )
    entry = {"parameters": {"d": "a b; $(touch x)"}} | (
        {"instance_format": layout} if layout else {}
    )
    words = ["{instance}", "{time_limit}", "-t={time_limit_ms}", "{seed}", "{d}", "{{}}"]
    row = run(script, *words, entry=entry, time_limit=5)
    assert (row.status, row.order, row.d) == ("feasible", "1 2 0", "a b; $(touch x)")
    said = f"{text} ['5', '-t=5000', '0', 'a b; $(touch x)', '{{}}'] end"
    assert said in (lab.out / "trial" / "logs.txt").read_text()


@pytest.mark.parametrize("number", ["SIGINT", "SIGTERM"])
def test_it_is_asked_to_stop_by_the_signal_that_it_handles(run, number):
    script = "signal.signal(signal.SIGINT, signal.SIG_DFL)\nprint(0, 1, 2)\n"
    script += f"signal.signal(signal.{number}, lambda *_: (print(1, 2, 0), os._exit(3)))\n"
    row = run(script + "time.sleep(99)", time_limit=1.5)
    assert (row.status, row.order, row.trace.count(":")) == ("time_limit", "1 2 0", 2)


def test_one_that_will_not_stop_is_killed_with_all_that_it_started(lab, run):
    script = """
for number in (signal.SIGINT, signal.SIGTERM): signal.signal(number, signal.SIG_IGN)
open("child", "w").write(str(subprocess.Popen(["sleep", "99"], start_new_session=True).pid))
print(0, 1, 2)
while True: print("chatter " * 100)
"""
    row = run(script, time_limit=1)
    assert (row.status, row.order) == ("time_limit", "0 1 2")
    assert not psutil.pid_exists(int((lab.folder / "child").read_text()))
    assert (lab.out / "trial" / "logs.txt").stat().st_size < 5000


@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_the_end_of_the_command_leaves_no_process(lab, number, status):
    script = "sleep 99 & timeout 98 sh -c 'touch begun; sleep 97'; true"  # a group of its own
    lab.define(methods=[{"name": "p", "command": ["sh", "-c", script]}])
    command = lab.start(preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    lab.wait_for((lab.folder / "begun").exists)
    children = command.children(recursive=True)
    command.send_signal(number)
    assert command.wait(20) == status
    lab.wait_for(lambda: lab.all_ended(children), seconds=10)


@pytest.mark.skipif(not shutil.which("cc"), reason="no C compiler")
def test_a_binary_that_a_script_starts_counts(lab):
    lab.write("shop.csv", SHOP)
    lab.write("run.sh", "bin/search")
    lab.define(methods=[{"name": "p", "command": "sh run.sh"}], instances={"files": "shop.csv"})
    for order in ("0 1 2", "2 1 0"):
        source = (
            f'#include <stdio.h>\n#include <unistd.h>\nint main() {{ sleep(1); puts("{order}"); }}'
        )
        subprocess.run(["cc", lab.write("bin/search.c", source), "-o", "bin/search"], check=True)
        assert lab.run().order[0] == order


def test_a_python_scripts_helper_counts(lab, run):
    for order in ("0 1 2", "2 1 0"):
        lab.write("helper.py", f"print('{order}')")
        assert run("sys.dont_write_bytecode = True; import helper").order == order


@pytest.mark.parametrize("command", ["./script", "PYTHON -B -m tool.run", "PYTHON -B -m tool"])
def test_the_helper_counts_however_python_is_started(lab, command):
    lab.write("shop.csv", SHOP)
    for name in ("script", "tool/run.py", "tool/__main__.py"):
        lab.write(name, f"#!{sys.executable} -B\nimport helper").chmod(0o755)
    words = [word.replace("PYTHON", sys.executable) for word in command.split()]
    lab.define(methods=[{"name": "p", "command": words}], instances={"files": "shop.csv"})
    for order in ("0 1 2", "2 1 0"):
        lab.write("helper.py", f"print('{order}')")
        assert lab.run().order[0] == order


@pytest.mark.parametrize("flags", ["", "-cp lib/*:build"])
def test_javas_classes_count(lab, flags):
    lab.write("shop.csv", SHOP)
    lab.write("java", "#!/bin/sh\ncat build/shop/Main.class").chmod(0o755)
    entry = {"name": "p", "command": f"./java {flags} shop.Main"}
    lab.define(methods=[entry], instances={"files": "shop.csv"})
    for order in ("0 1 2", "2 1 0"):
        lab.write("build/shop/Main.class", order)
        assert lab.run().order[0] == order


def test_the_memory_limit_covers_its_children(run):
    hoard = "import time; x = b'x' * 200_000_000; time.sleep(99)"
    row = run(
        f"print(0, 1, 2); subprocess.run([sys.executable, '-c', {hoard!r}])", memory_limit="50 MB"
    )
    assert (row.status, row.order) == ("memory_limit", "0 1 2")


@pytest.mark.parametrize("text", ["2 3 1", "cost 5\\n1\\n2\\n0\\n"])
def test_an_order_in_the_solution_file(run, text):
    assert run(f"open(sys.argv[1], 'w').write('{text}')", "{solution}").order == "1 2 0"


@pytest.mark.parametrize(
    ("script", "says"),
    [
        ("print(0, 1, 2); sys.exit('no licence')", "exited with status 1. Its output ends: no lic"),
        ("os.abort()", "died of signal 6"),
        ("print('cost 7')", "gave no order of the 3 jobs. Its output ends: cost 7"),
        ("print(1, 0)", "gave no order of the 3 jobs, but one of 2"),
        ("print(0, 3, 1, 4, 2)", "but one of 5"),
    ],
)
def test_a_failure_names_the_command_and_the_end_of_its_output(run, script, says):
    row = run(script, "{seed}")
    assert (row.status, "-S program.py 0` " in row.message) == ("error", True)
    assert says in row.message


def test_a_missing_program(lab):
    lab.define(methods=[{"name": "p", "command": "./absent {seed}"}])
    assert "`./absent 0` did not start (No such file" in lab.run().loc[0, "message"]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"command": "./p {instanse}"}, "Did you mean 'instance'"),
        ({"command": "./p < {instance}"}, "no shell runs it"),
        ({"command": "./p 'a"}, "no closing quotation"),
        ({"command": "./p {time_limit}"}, "needs a time_limit"),
        ({"command": "./p", "grid": {"d": [1, 2]}}, "has no {d}"),
    ],
)
def test_a_faulty_command_is_refused_before_any_run(lab, keys, cause):
    lab.define(methods=[{"name": "p", **keys}])
    with pytest.raises(noidle.InputError, match=cause):
        lab.run()


@pytest.mark.skipif(not shutil.which("c++"), reason="no C++ compiler")
def test_the_example_is_reused_until_it_is_rebuilt(lab, capsys):
    def build(*flags):
        subprocess.run(["c++", *flags, "-o", "search", EXAMPLES / "insertion.cpp"], check=True)

    build()
    entry = {"name": "cpp", "command": "./search {instance} 99 {seed}"}  # it has to be killed
    lab.define(
        methods=[entry], instances={"benchmark": "taillard", "names": "ta001"}, time_limit=0.5
    )
    row = lab.run().iloc[0]
    assert row.deviation < 5 and row.trace.count(":") > 2 and row.cpu_seconds > 0
    assert noidle.evaluate(noidle.benchmark("ta001"), row.order).objective == row.objective
    lab.run()
    assert lab.stored() == [1]
    build("-O1")
    lab.run()
    assert (lab.stored(), "because search changed" in capsys.readouterr().err) == ([2], True)


def test_lines_are_stamped_when_they_are_read_and_not_when_they_are_scored():
    ages = []

    def report(order, age):
        ages.append(age)
        time.sleep(0.05)

    run = ProgramRun(["printf", "0 1\\n1 0\\n0 1\\n"], 2, report, None, None)
    run.run()
    run.finish()
    assert ages[2] >= 0.05
