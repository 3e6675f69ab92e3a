from noidle_lab.command.call import run_experiments
from noidle_lab.command.options import Options
from noidle_lab.command.screen import Screen

LOGGING = """
def solve(instance, label):
    with open({log!r}, "a") as log:
        print(instance.n, label, file=log)
    return range(instance.n)
"""


def test_configs_that_share_runs_are_timed_instance_by_instance(lab):
    log = lab.folder / "calls.txt"
    lab.write("mine.py", LOGGING.format(log=str(log)))

    def config(labels):
        entries = [
            {"name": f"own_{label}", "function": "mine.py:solve", "parameters": {"label": label}}
            for label in labels
        ]
        instances = {"generator": "thesis", "n": [4, 5, 6], "a": 45}
        return {"name": labels, "instances": instances, "algorithms": entries}

    configs = [config("pq"), config("rs"), config("qr")]
    endings = run_experiments(configs, Options(out=lab.out, jobs=1), Screen(quiet=True))
    assert [len(ending.runs) for ending in endings] == [6, 6, 6]
    calls = [line.split() for line in log.read_text().splitlines()]
    assert len(calls) == 12
    for first in (0, 4, 8):
        sizes, labels = zip(*calls[first : first + 4], strict=True)
        assert (len(set(sizes)), sorted(labels)) == (1, list("pqrs"))
