"""What a user's function is given, what it may keep between runs, and what it reports."""

import gzip
import shelve
import sqlite3
from contextlib import closing, nullcontext
from pathlib import Path

import pytest

import noidle
from noidle_lab.algorithms.kinds import configured_algorithms
from noidle_lab.config.loading import load_config
from noidle_lab.execution.supervisor import Supervisor
from noidle_lab.planning.tasks import Task

INSTANCE = noidle.Instance([[5, 1, 3], [5, 1, 3]], no_idle=False)
WORST, MIDDLE, BEST = "[0, 2, 1]", "[2, 1, 0]", "[1, 2, 0]"  # 37, 27, 23


def task_for(lab, source, time_limit=None, **parameters):
    lab.write("mine.py", source)
    entry = {"name": "mine", "function": "mine.py:solve", "parameters": parameters}
    config = {"instances": {"generator": "thesis", "n": 4, "a": 45}, "algorithms": [entry]}
    ((algorithm, _, _),) = configured_algorithms(load_config(config))
    return Task("", INSTANCE, algorithm, 0, time_limit, None)


@pytest.fixture
def supervised():
    with closing(Supervisor()) as supervisor:
        yield lambda task: supervisor.run(task, 10**9).answer


MEMORIES = {
    "cache": "@functools.cache\ndef solve(instance): return work()",
    "late import": "def solve(i):\n import other\n return other.remembered(work)",
    "array": "import numpy\nA = numpy.zeros(3, int)\n"
    "def solve(i):\n A[:] = A if A.any() else work()\n return A",
    "beside a thread": "import threading, time\n"
    "threading.Thread(target=time.sleep, args=[99], daemon=True).start()\n"
    "@functools.cache\ndef solve(instance): return work()",
}


@pytest.mark.parametrize("kind", MEMORIES)
def test_no_run_finds_what_an_earlier_one_remembered(lab, supervised, kind):
    lab.write("other.py", "import functools\nremembered = functools.cache(lambda f: f())")
    work = "def work():\n with open('calls', 'a') as f: f.write('x')\n return [0, 1, 2]\n"
    task = task_for(lab, f"import functools\n{work}{MEMORIES[kind]}")
    assert [supervised(task).status for _ in range(3)] == ["feasible"] * 3
    assert (lab.folder / "calls").read_text() == "xxx"


@pytest.mark.parametrize("pool", ["ThreadPoolExecutor", "ProcessPoolExecutor"])
def test_a_pool_from_the_import_works_in_every_run(lab, supervised, pool):
    source = f"""
        from concurrent.futures import {pool}
        POOL = {pool}(1)
        POOL.submit(int).result()
        def solve(instance): return POOL.submit(range, 3).result()
    """
    task = task_for(lab, source, time_limit=5)
    assert [supervised(task).status for _ in range(2)] == ["feasible"] * 2


def test_joblibs_workers_end_quietly_and_leave_no_semaphore(lab, supervised, capfd):
    source = """
        import os, joblib
        def solve(i): raise ValueError(joblib.Parallel(2)([joblib.delayed(os.getppid)()]))
    """
    process = supervised(task_for(lab, source)).message.partition("[")[2].partition("]")[0]
    assert process.isdigit()
    assert not list(Path("/dev/shm").glob(f"sem.loky-{process}-*"))
    assert "Traceback" not in "".join(capfd.readouterr())


def test_a_function_that_looks_at_its_own_file_may_be_edited_meanwhile(lab):
    source = f"import os\ndef solve(i):\n os.stat(__file__)\n return {BEST}"
    task = task_for(lab, source)
    with closing(Supervisor()) as supervisor:
        first = supervisor.run(task, 10**9).loaded
        lab.write("mine.py", source.replace(BEST, WORST))
        assert supervisor.run(task, 10**9).loaded == first


def keys_of_shelf(path):
    with shelve.open(str(path)) as shelf:
        return sorted(shelf)


def keys_of_database(path):
    with closing(sqlite3.connect(path)) as db:
        return [key for (key,) in db.execute("SELECT * FROM t")]


KEPT = {
    "shelf": ("F = shelve.open('kept')", "F[key] = 1", keys_of_shelf),
    "late shelf": ("", "global F; F = shelve.open('kept'); F[key] = 1", keys_of_shelf),
    "log": ("F = open('kept', 'w')", "F.write(key)", lambda path: list(path.read_text())),
    "late log": ("", "global F; F = open('kept', 'a'); F.write(key)", lambda p: [*p.read_text()]),
    "gzip": (
        "F = gzip.open('kept', 'at')",
        "F.write(key)",
        lambda path: list(gzip.decompress(path.read_bytes()).decode()),
    ),
    "database": (
        "F = sqlite3.connect('kept'); F.execute('CREATE TABLE IF NOT EXISTS t (k)')",
        "F.execute('INSERT INTO t VALUES (?)', key); F.commit()",
        keys_of_database,
    ),
    "at exit": (
        "import atexit; K = []; atexit.register(lambda: open('kept', 'a').write(*K))",
        "K.append(key)",
        lambda path: list(path.read_text()),
    ),
    "buffered logging": (
        "import logging.handlers; L = logging.getLogger()\n"
        "L.addHandler(logging.handlers.MemoryHandler(9, target=logging.FileHandler('kept')))",
        "L.warning(key)",
        lambda path: path.read_text().split(),
    ),
    "rewritten": (
        "P = pathlib.Path('kept'); OLD = P.read_text() if P.exists() else ''",
        "P.write_text(OLD + key)",
        lambda path: list(path.read_text()),
    ),
}


@pytest.mark.parametrize("kind", KEPT)
def test_what_each_run_writes_is_kept(lab, supervised, kind):
    at_import, in_run, keys = KEPT[kind]
    source = f"import gzip, pathlib, shelve, sqlite3\n{at_import}\n"
    task = task_for(lab, f"{source}def solve(i, seed):\n key = str(seed); {in_run}\n return {BEST}")
    assert [supervised(task._replace(seed=seed)).message for seed in range(3)] == [""] * 3
    assert keys(lab.folder / "kept") == ["0", "1", "2"]


def test_a_killed_run_has_its_files_flushed_and_its_cpu_time_counted(lab, supervised):
    source = "LOG = open('log', 'w')\ndef solve(i):\n LOG.write('begun')\n while True: pass"
    answer = supervised(task_for(lab, source, time_limit=0.01))
    assert (answer.status, (lab.folder / "log").read_text()) == ("time_limit", "begun")
    assert answer.cpu_seconds > 0


def test_each_run_reads_an_open_file_from_where_the_import_left_it(lab, supervised):
    lab.write("orders", "2 1 0\n")
    task = task_for(lab, "F = open('orders')\ndef solve(i): return map(int, F.read().split())")
    assert [supervised(task).objective for _ in range(2)] == [27, 27]


@pytest.mark.parametrize(
    ("generator", "varies"),
    [
        ("random", True),
        ("np.random", True),
        ("random.Random()", True),
        ("np.random.default_rng()", True),
        ("np.random.RandomState()", True),
        ("random.Random(7)", False),
        ("np.random.default_rng(7)", False),
    ],
)
def test_the_seed_sets_every_generator_that_has_none(lab, generator, varies):
    source = f"""
        import random, numpy as np
        G = {generator}
        def solve(instance): raise ValueError(G.random())
    """
    task, draws = task_for(lab, source), []
    for seeds in ((0, 1), (1, 0)):
        with closing(Supervisor()) as supervisor:
            draws += [supervisor.run(task._replace(seed=s), 10**9).answer.message for s in seeds]
    assert draws == draws[::-1]
    assert (draws[0] != draws[1]) == varies


@pytest.mark.parametrize("waits", ["child.wait()", "child.stdout.read()"])
def test_cpu_time_has_that_of_children(lab, supervised, waits):
    source = f"""
        import subprocess, sys
        BURN = "import time\\nwhile time.process_time() < 0.3: pass"
        def solve(instance):
            child = subprocess.Popen([sys.executable, "-c", BURN], stdout=subprocess.PIPE)
            {waits}
            return range(3)
    """
    assert 0.3 <= supervised(task_for(lab, source)).cpu_seconds < 0.6


def test_a_kernel_is_compiled_once_for_all_runs(lab, supervised, capfd, monkeypatch):
    source = """
        import numba
        @numba.njit
        def step(): return -1
        def solve(instance):
            order = range(3)[::step()]
            print("compiled", sum(step.stats.cache_misses.values()))
            return order
    """
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(lab.folder / "cache"))
    task = task_for(lab, source)
    assert [supervised(task).objective for _ in range(3)] == [27] * 3
    assert capfd.readouterr().err.split()[1::2] == ["1", "0", "0"]


def test_what_may_be_set_up_only_once_is_set_up_in_each_run(lab, supervised):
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
        with closing(Supervisor()) as supervisor:
            found.append(supervisor.run(task, 10**9).answer.objective)
    assert found == [23, 37, 23, 23]
    assert capfd.readouterr().err.split()[1::2] == ["0", "0", "0", "1"]


def objectives(answer):
    return [int(point.split(":")[1]) for point in answer.trace.split()]


@pytest.mark.parametrize("ending", ["None", WORST, BEST])
def test_the_best_of_the_reported_and_returned_orders_counts(lab, supervised, ending):
    body = "".join(f" report({order})\n" for order in (WORST, MIDDLE, WORST, BEST, MIDDLE))
    task = task_for(lab, f"def solve(instance, report):\n{body} return {ending}")
    answer = supervised(task)
    assert (answer.status, answer.objective, answer.order) == ("feasible", 23, "1 2 0")
    assert objectives(answer) == [37, 27, 23]


@pytest.mark.parametrize("forever", ["time.sleep(100)", f"while True: report({WORST})"])
def test_a_killed_function_keeps_what_it_reported_in_time(lab, supervised, forever):
    source = f"""
        import time
        def solve(instance, report):
            report({MIDDLE})
            time.sleep(0.4)
            report({BEST})
            {forever}
    """
    answer = supervised(task_for(lab, source, time_limit=0.2))
    assert (answer.status, answer.objective, answer.order) == ("time_limit", 27, "2 1 0")
    assert (objectives(answer), answer.late_objective) == ([27], 23)


def test_a_bad_report_is_an_error_at_its_line(lab, supervised):
    answer = supervised(task_for(lab, "def solve(instance, report):\n report([0, 0, 1])"))
    assert answer.status == "error"
    assert "job 0 repeats" in answer.message and "mine.py, line 2" in answer.message


def test_a_setting_called_report_stays_a_setting(lab, supervised):
    task = task_for(lab, f"def solve(i, report=False): return {WORST} if report else {BEST}")
    assert supervised(task).objective == 23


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
    for name in ("raech", "instance"):
        refusal = pytest.raises(noidle.InputError, match=f"unknown parameter '{name}'")
        with refusal if name in unknown else nullcontext():
            task_for(lab, source, **{"reach": 1, "depth": 1, name: 1})
