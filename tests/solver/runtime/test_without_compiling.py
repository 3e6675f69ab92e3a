"""`NUMBA_DISABLE_JIT=1`, the way to debug a kernel, changes nothing but the speed."""

import os
import subprocess
import sys

from noidle.solving.methods import METHODS

PROGRAM = """
import numpy as np, noidle
from noidle.solving.methods import METHODS, misfit
from noidle.solving.warming import warm_up

times = np.random.default_rng(1).integers(1, 60, (4, 7))
instances = [noidle.Instance.equal_first(a, times[0]) for a in (30, 60)]
instances += [noidle.Instance(times[:m], no_idle) for m in (2, 4) for no_idle in (False, True)]
instances += [noidle.Instance(times[:3] + [[0], [60], [120]])]  # dominating machines
settings = {"heuristic": {"work": 1000}, "iterated_greedy": {"iterations": 5}}
for method in ["B", "I22", "L22", *METHODS]:
    if __name__ == "__main__":  # as the runner does; it must not take minutes
        warm_up([method])
    for instance in instances[:1] if method == "mip" else instances:
        if misfit(method, instance) is None:
            result = noidle.solve(instance, method, parameters=settings.get(method))
            print(method, result.order, result.objective, result.lower_bound)
"""


def test_every_method_gives_the_same_answer(capsys):
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", PROGRAM]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    in_python = subprocess.run(
        command, env=environment, capture_output=True, text=True, timeout=120
    )
    exec(PROGRAM, {"__name__": "compiled"})
    assert (in_python.stdout, in_python.stderr) == (capsys.readouterr().out, "")
    assert {line.split()[0] for line in in_python.stdout.splitlines()} > set(METHODS)
