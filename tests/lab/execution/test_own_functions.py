"""What a user's function is given, what it may keep between runs, and what it reports."""

import psutil
import pytest

import noidle
from noidle.for_runner import solver_fingerprint
from noidle_lab.execution import process
from noidle_lab.execution.answering import make_solver
from noidle_lab.execution.supervisor import Supervisor
from noidle_lab.planning.own_code import collect
from noidle_lab.planning.tasks import Algorithm, Task

INSTANCE = noidle.Instance([[5, 1, 3], [5, 1, 3]], no_idle=False)
WORST, MIDDLE, BEST = "[0, 2, 1]", "[2, 1, 0]", "[1, 2, 0]"  # 37, 27, 23


def task_for(lab, source, function="solve", time_limit=None, **parameters):
    code = collect(lab.write("mine.py", source), function)
    return Task("", INSTANCE, Algorithm("mine", code, parameters), 0, time_limit, None)


@pytest.fixture
def supervised():
    supervisor = Supervisor(solver_fingerprint())
    yield lambda task: supervisor.answer(task, 10**9, lambda: False)
    supervisor.close()


MEMORIES = {
    "cache": "@functools.cache\ndef solve(instance): return work()",
    "helper": "@functools.lru_cache\ndef inner(n): return work()\ndef solve(i): return inner(i.n)",
    "imported": "import other\ndef solve(i): return other.remembered(work)",
    "late import": "def solve(i):\n import other\n return other.remembered(work)",
    "dict": "seen = {}\ndef solve(i): return seen.get(i) or seen.setdefault(i, work())",
    "nested": "s = {'a': []}\ndef solve(i):\n s['a'] or s['a'].append(work())\n return s['a'][0]",
    "global": "last = None\ndef solve(i):\n global last\n last = last or work()\n return last",
    "default": "def solve(i, seen={}): return seen.get(i) or seen.setdefault(i, work())",
    "attribute": "def solve(i):\n solve.x = getattr(solve, 'x', 0) or work()\n return solve.x",
    "closure": (
        "def memo(f):\n x = None\n def g(i):\n  nonlocal x\n  x = x or f(i)\n  return x\n"
        " return g\nsolve = memo(lambda i: work())"
    ),
    "method": "class S:\n @functools.cache\n def run(self, i): return work()\nsolve = S().run",
    "object": (
        "class S:\n @functools.cached_property\n def x(self): return work()\n"
        " def __call__(self, i): return self.x\nsolve = S()"
    ),
}


@pytest.mark.parametrize("kind", MEMORIES)
def test_every_call_is_a_first_call(lab, kind):
    lab.write("other.py", "import functools\nremembered = functools.cache(lambda f: f())")
    work = "def work():\n with open('calls', 'a') as f: f.write('x')\n return [0, 1, 2]\n"
    task = task_for(lab, f"import functools\n{work}{MEMORIES[kind]}")
    solver = make_solver(task.algorithm)
    assert [solver(task).status for _ in range(3)] == ["feasible"] * 3
    assert (lab.folder / "calls").read_text() == "xxx"


def test_what_may_be_set_up_only_once_gets_a_new_process(lab, supervised):
    source = """
        import os
        started = False
        def solve(instance):
            global started
            if not started:
                assert "STARTED" not in os.environ
                os.environ["STARTED"], started = "yes", True
            return range(3)
    """
    task = task_for(lab, source)
    assert [supervised(task).status for _ in range(2)] == ["feasible"] * 2


def test_cached_kernels_follow_edits_elsewhere_without_their_files(lab, capfd, monkeypatch):
    source = """
        import numba, numpy as np
        from rule import priority
        @numba.njit(cache=True)
        def keys(times):
            for job in range(len(times)):
                times[job] = priority(times[job])
        def solve(instance):
            keys(times := instance.times[1].copy())
            print("hits", sum(keys.stats.cache_hits.values()))
            return np.argsort(times)
    """
    rule = """
        import numba, os
        SIGN = int(os.environ["SIGN"])
        @numba.njit(cache=True)
        def priority(time):
            return {} SIGN * time
    """
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(lab.folder / "cache"))
    found = []
    for edit, sign in (("+", "1"), ("-", "1"), ("-", "-1"), ("+", "1")):
        monkeypatch.setenv("SIGN", sign)
        lab.write("rule.py", rule.format(edit))
        task = task_for(lab, source)
        for name in ("mine.py", "rule.py"):  # as on a cluster
            (lab.folder / name).unlink()
        supervisor = Supervisor(solver_fingerprint())
        found.append(supervisor.answer(task, 10**9, lambda: False).objective)
        supervisor.close()
    assert found == [23, 37, 23, 23]
    assert capfd.readouterr().err.split()[1::2] == ["0", "0", "0", "1"]


def objectives(answer):
    return [int(point.split(":")[1]) for point in answer.trace.split()]


@pytest.mark.parametrize("ending", ["None", WORST, BEST])
def test_the_best_of_the_reported_and_returned_orders_counts(lab, ending):
    body = "".join(f" report({order})\n" for order in (WORST, MIDDLE, WORST, BEST, MIDDLE))
    task = task_for(lab, f"def solve(instance, report):\n{body} return {ending}")
    answer = make_solver(task.algorithm)(task)
    assert (answer.status, answer.objective, answer.order) == ("feasible", 23, "1 2 0")
    assert objectives(answer) == [37, 27, 23]


@pytest.mark.parametrize("forever", ["time.sleep(100)", f"while True: report({WORST})"])
def test_a_killed_function_keeps_what_it_reported_in_time(lab, supervised, forever):
    source = f"""
        import time
        def solve(instance, report):
            report({MIDDLE})
            time.sleep(0.3)
            report({BEST})
            {forever}
    """
    answer = supervised(task_for(lab, source, time_limit=0.2))
    assert (answer.status, answer.objective, answer.order) == ("time_limit", 27, "2 1 0")
    assert objectives(answer) == [27]


def test_a_bad_report_is_an_error_at_its_line(lab, supervised):
    answer = supervised(task_for(lab, "def solve(instance, report):\n report([0, 0, 1])"))
    assert answer.status == "error"
    assert "job 0 repeats" in answer.message and "mine.py, line 2" in answer.message


def test_a_setting_called_report_stays_a_setting(lab):
    task = task_for(lab, f"def solve(i, report=False): return {WORST} if report else {BEST}")
    assert make_solver(task.algorithm)(task).objective == 23


@pytest.mark.parametrize(
    ("source", "unknown"),
    [
        ("def solve(instance, reach=1, *, depth): pass", ["raech", "instance"]),
        ("def solve(instance, **rest): pass", []),
        (
            "import functools\n@functools.cache\ndef solve(i, reach, depth): 0",
            ["raech", "instance"],
        ),
        (
            "import functools\ndef inner(i, reach): 0\n"
            "@functools.wraps(inner)\ndef solve(*a, depth=1, **k): 0",
            ["raech", "instance"],
        ),
        ("import missing_here\nsolve = missing_here.solve", []),
    ],
)
def test_unknown_parameters_are_found_before_any_run(lab, source, unknown):
    code = task_for(lab, source).algorithm.code
    assert code.unknown_parameters(["reach", "raech", "depth", "instance"]) == unknown


def test_a_childs_memory_counts_where_the_full_figure_is_denied(monkeypatch):
    def denied(_):
        raise psutil.AccessDenied

    monkeypatch.setattr(psutil.Process, "memory_full_info", denied)
    assert process._own_bytes(psutil.Process()) > 10**6
