import subprocess
import sys
import textwrap
import time
from contextlib import closing, suppress
from types import SimpleNamespace

import psutil
import pytest
import yaml

import noidle_lab
from noidle_lab.analysis.outputs import write_outputs
from noidle_lab.config.loading import load_config
from noidle_lab.planning.plan import make_plan
from noidle_lab.storage.store import Store

COMMAND = [sys.executable, "-m", "noidle_lab"]


class Lab:
    """A folder with a config, an algorithm's source, and results."""

    def __init__(self, folder):
        self.folder = folder
        self.out = folder / "results"
        self.config = folder / "trial.yaml"
        self.processes = []
        self.draws = False  # drawing takes seconds

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text))
        return path

    def define(self, source="", own=(), methods=(), n=(4,), **keys):
        self.write("mine.py", source)
        entries = [{"name": name, "function": f"mine.py:{name}"} for name in own]
        instances = {"generator": "thesis", "n": list(n), "a": 45}
        config = {"instances": instances, "algorithms": [*methods, *entries]} | keys
        self.config.write_text(yaml.safe_dump(config))

    def run(self, **options):
        return noidle_lab.run(self.config, out=self.out, **{"jobs": 1} | options)

    def start(self, *flags, command=None, **options):
        process = psutil.Popen(
            command or [*COMMAND, self.config, *flags],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )
        self.processes.append(process)
        return process

    def stored(self):
        """How often each run of the plan is in the store."""
        questions = [run.task.question for run in make_plan(load_config(self.config)).runs]
        with closing(Store(self.out / "runs.sqlite", create=False)) as store:
            history = store.history(dict.fromkeys(questions, 0))
        return [len(history.get(question, [])) for question in questions]

    @staticmethod
    def wait_for(condition, seconds=60):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "waited in vain"
            time.sleep(0.02)

    @staticmethod
    def all_ended(processes):
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                    return False
        return True


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lab = Lab(tmp_path)

    def outputs(*arguments, **keywords):
        if lab.draws:
            return write_outputs(*arguments, **keywords)
        summary = SimpleNamespace(caption="", headings=[], rows={})
        return SimpleNamespace(paths=[], summary=summary, verdict_lines=[])

    monkeypatch.setattr("noidle_lab.command.output_folder.write_outputs", outputs)
    yield lab
    for process in lab.processes:
        if process.poll() is None:
            process.kill()
        process.communicate()
